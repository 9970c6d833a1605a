import io
import re

import pandas as pd

from tests.fleet_cases import sap_export


def accept_recommendations(screen):
    while screen.page.get_by_role("button", name="(recommended)").count():
        screen.click("(recommended)")


def test_an_sap_export_gives_the_first_change_and_a_report_for_the_boss(screen):
    workbook = io.BytesIO()
    sap_export().to_excel(workbook, index=False)
    screen.open("fleet")
    screen.upload(("IW39.xlsx", workbook.getvalue()), "Work orders")
    accept_recommendations(screen)
    screen.expect(re.compile(r"Start with Mechanical seal: service it every 2\d0 days"))
    screen.expect_chart("What each change saves")

    total = re.search(r"Saves about ([\d,]+)", screen.text())[1]
    assert total in screen.download("Download the report").read_text("utf-8")
    summary = pd.read_excel(screen.download("Excel workbook"), "Summary", engine="openpyxl")
    assert summary.set_index("Maintenance plan").loc["Total saving a year", "In short"].startswith(total)

    screen.expect("2 trials could save")
    screen.expand("Required by safety")
    screen.select("Groups and order codes", "Pressure sensor")
    screen.page.keyboard.press("Escape")
    screen.expect("1 trial could save")
    screen.expect(f"Saves about {total}")
    screen.tab("What to change")
    screen.expect_chart("the history of each asset")
    screen.click("Best interval")
    screen.page.wait_for_url(re.compile("/interval"))
    screen.expect("Mechanical seal")


def test_the_two_pdm_files_go_from_upload_to_a_plan(screen, public_data):
    screen.open("fleet")
    screen.upload(public_data / "logs" / "PdM_maint.csv", "Work orders")
    screen.upload(public_data / "logs" / "PdM_failures.csv", "File of failures")
    screen.expect("Failures are taken as recorded only from 2020-01-01")
    screen.fill("Cost of a repair", 5000)
    screen.fill("Cost of a service", 1000)
    screen.expect("Start with comp")
    screen.tab("What to change")
    screen.expand("Every figure")
    assert pd.read_csv(screen.download("the plan for scripts"))["failures"].sum() == 761
