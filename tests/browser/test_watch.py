WALLS = "Pipe;Years;Wall\nA;0;12\nA;2;11,5\nA;3;11,4\nA;5,5;10,7\nA;8;10,2\n"
COSTS = "Year,Cost,Resale\n1,5000,10000\n2,6500,8000\n3,9000,5000\n4,11000,5000\n5,15000,3000\n"


def test_a_manager_gets_a_remaining_life_an_economic_life_and_a_test_interval(screen):
    screen.open("remaining-life")
    screen.upload(("walls.csv", WALLS.encode()))
    screen.fill("Limit", 8)
    screen.expect("A reaches the limit in about 9.8 years.")

    screen.follow("Economic life")
    screen.upload(("truck.csv", COSTS.encode()))
    screen.fill("Price, new", 20_000)
    screen.expect("Replace it after 4 years.")

    screen.follow("Inspections and tests")
    screen.pick("Test for hidden failure")
    screen.fill("Required availability", 99)
    screen.expect("Test it every 73 days")
    screen.expect_chart("Misses the target")
