import pandas as pd

from pmcore.samples import SAMPLE_FOLDER


def test_a_manager_tries_the_papers_plan_and_brings_a_failure_log(screen):
    screen.open("reliability-limit")
    screen.expect("Stop after 3 services")
    screen.tab("Sensitivity")
    screen.expect_chart("Cost by limit and number of services")

    screen.expand("try your own")
    screen.fill("Your number of services", 11)
    screen.fill("Your limit", 66)
    screen.expect("replace the machine after 211 days")

    screen.tab("Subsystems")
    screen.upload(SAMPLE_FOLDER / "simulated_subsystem_log.csv")
    screen.expect("Your file: simulated_subsystem_log.csv")
    screen.expect_chart("Reliability of each subsystem")

    screen.tab("Schedule")
    schedule = pd.read_excel(screen.download("Download for Excel"), engine="openpyxl")
    assert len(schedule) == 12
    assert "Pogo system" in schedule["Subsystems"][0]
