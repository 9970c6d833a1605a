import io
import re

import pandas as pd
import pytest

from tests.fleet_cases import sap_export


def choose(screen, **codes):
    for label, code in codes.items():
        screen.select(re.compile(f"^{label.replace('_', ' ')}"), code)
        screen.page.keyboard.press("Escape")


def test_an_sap_export_gives_the_first_change_and_a_report_for_the_boss(screen):
    workbook = io.BytesIO()
    sap_export().to_excel(workbook, index=False)
    screen.open("fleet")
    screen.upload(("IW39.xlsx", workbook.getvalue()), "Work orders")
    choose(screen, Failure="PM01", Planned_service="PM02", Installation="PM05", Nothing="PM03")
    screen.expect(re.compile(r"Start with Mechanical seal: service it every 2\d0 days"))
    screen.expect("Which codes mean what")
    screen.click("Done: show what to change")
    screen.expect_chart("What each change saves")

    total = screen.metric("Total saving")
    assert total in screen.download("Download the report").read_text("utf-8")
    summary = pd.read_excel(screen.download("Excel workbook"), "Summary", engine="calamine")
    assert total in set(summary["In short"])

    screen.tab("One group")
    screen.expect_chart("the history of each asset")
    screen.click("Best interval")
    screen.page.wait_for_url("**/interval")
    screen.expect("Mechanical seal")


@pytest.mark.parametrize(
    ("name", "headline"),
    [
        ("excavators.csv", "The log supports no change of interval"),
        ("excavators-cleaned.csv", "The cost of a service is missing"),
    ],
)
def test_the_excavator_log_goes_from_upload_to_a_plan(screen, public_data, name, headline):
    screen.open("fleet")
    screen.upload(public_data / "logs" / name, "Work orders")
    screen.expect('Which codes in column "PMType"')
    choose(screen, Failure="PM01", Planned_service="PM02")
    screen.expect(headline)
    screen.expect("The cells are shifted, probably by a separator inside a text (row 3454)")
    screen.expect('The code "PM06" is not mapped')
    screen.expect("B (since 2005-09-10)")
    screen.expect_no('The code "PM02" is not mapped')
    screen.tab("Rows")
    screen.expect("All 5,485 rows are accounted for")


def test_the_two_pdm_files_go_from_upload_to_a_plan(screen, public_data):
    screen.open("fleet")
    screen.upload(public_data / "logs" / "PdM_maint.csv", "Work orders")
    screen.upload(public_data / "logs" / "PdM_failures.csv", "File of failures")
    screen.expect("Failures are taken as recorded only from 2020-01-01")
    screen.fill("Cost of a repair", 5000)
    screen.fill("Cost of a service", 1000)
    screen.expect("Start with comp")
    screen.tab("All groups")
    assert pd.read_csv(screen.download("the plan for scripts"))["failures"].sum() == 761
