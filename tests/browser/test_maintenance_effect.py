import re

from benchmarks.compressor_log import compressor_log


def test_a_log_is_uploaded_and_its_fit_goes_to_a_planner(screen):
    screen.open("maintenance-effect")
    screen.expect("Worked example: simulated compressors")
    screen.upload(("blowers.csv", compressor_log(machines=20, seed=7).to_csv(index=False, sep=";").encode()))
    screen.expect("on 20 machines")
    screen.expect(re.compile(r"A service removes about [67]\d%"))
    screen.expect_chart("What services do to the failure rate")
    screen.tab("Trend")
    screen.expect_chart("Failures so far")
    screen.tab("Models compared")
    screen.expect_chart("Which model fits best")
    screen.click("Plan with a reliability limit")
    screen.page.wait_for_url(re.compile("/reliability-limit"))
    screen.expect("Your log: blowers.csv")
    for label, cost in {"Failure cost": 4000, "Service cost": 3000, "New machine": 45_000}.items():
        screen.fill(label, cost)
    screen.expect(re.compile(r"Stop after \d+ services"))
    screen.expect(re.compile(r"Saves about [\d,]+ € a year \("))
    screen.click("Check by simulation")
    screen.page.wait_for_url(re.compile("/monte-carlo"))
    screen.expect("Your log: blowers.csv")
