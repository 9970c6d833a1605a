import icalendar


def test_a_manager_changes_a_cost_and_takes_the_dates_away(screen):
    screen.open("failure-rate-limit")
    screen.expect("replace the machine after 3.16 years")
    screen.expect_chart("When to stop servicing and replace")

    screen.fill("New machine", 9600)
    screen.expect("Stop after 5 services")  # Lee's Table 3
    screen.tab("Schedule")
    screen.expect_chart("The failure rate through the cycles")

    events = icalendar.Calendar.from_ical(screen.download("Download as a calendar").read_bytes()).events
    assert [str(event["summary"]) for event in events[-2:]] == [
        "Worked example: Service 5",
        "Worked example: Replacement",
    ]
