WALLS = (
    "Hours;Wall thickness\n900;4,1\n5200;3,8\n2100;4,4\n8800;3,9\n400;4,2\n3300;3,6\n12500;4,0\n1700;4,3\n"
)


def test_a_manager_learns_whether_monitoring_is_worth_two_an_hour(screen):
    screen.open("condition-limit")
    screen.fill("Monitoring (", 2)
    screen.expect("Monitoring is not worth 2 € per hour.")
    screen.expect("This would change if monitoring cost under 0.37 € per hour.")
    screen.expect_chart("Cost against the limit")

    screen.upload(("walls.csv", WALLS.encode()))
    screen.expect("enter the signal of a new unit")
    screen.fill("Signal when new", 12)
    screen.fill("Failure cost", 90_000)
    screen.fill("Service cost", 5000)
    screen.expect("pays at 2 € per hour: service when the signal falls to")
    screen.tab("Time left")
    screen.fill("Age of the unit now", 1000)
    screen.fill("Its signal now", 10)
    screen.expect("this unit reaches the limit")
