from pmcore.samples import SAMPLE_FOLDER

VALVE_COSTS = {
    "Income while running": 5,
    "Failure fixed cost": 3270,
    "Service fixed cost": 1,
    "Failure parts": 360,
    "Service parts": 360,
    "Failure labour": 95,
    "Service labour": 82,
    "Failure duration": 8,
    "Service duration": 5,
}


def test_the_o_rings_run_to_a_checked_interval(screen):
    screen.open("semi-markov")
    assert screen.metric("Paper's answer") == "1,095 hours"
    assert screen.metric("Per calendar time") == "642 hours"
    chart = screen.expect_chart("Return over m = 10").bounding_box()
    assert chart["y"] + chart["height"] <= 768
    screen.click("Check by simulation")
    screen.expect("The simulation agrees with the formula.")
    screen.expect("Paper's answer (1,095 hours)")
    assert screen.metric("Formula") == "10,380 €"


def test_the_valves_run_from_their_upload_to_a_checked_interval(screen, published):
    expected = published["bypass_valves"]["recomputed"]["real_times"]["with_rank_y_3p"]["transitions_10"]
    screen.open("data")
    screen.upload(SAMPLE_FOLDER / "bypass_valves.csv")
    screen.expand("Law and method")
    screen.page.get_by_text("Examples and templates").scroll_into_view_if_needed()
    screen.select("Law", "with a location")
    screen.select("Method", "y on x")
    screen.follow("Semi-Markov optimiser")
    screen.expect("Enter the cost of a failure")
    screen.pick("Income, costs and durations")
    for label, value in VALVE_COSTS.items():
        screen.fill(label, value)
    assert screen.metric("Paper's answer") == f"{expected['interval']:,.0f} hours"
    screen.click("Check by simulation")
    screen.expect("The simulation agrees with the formula.")
    screen.expect("bypass_valves.csv")
