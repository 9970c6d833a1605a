import io
import math
import re
import subprocess

import numpy as np
import pandas as pd

from benchmarks.plant_log import PUMPS, Component, work_orders
from pmcore.catalog import Study
from pmcore.plant.model import Plant
from pmcore.plant.plan import plan_of
from pmcore.plant.report import report_html
from tests.fleet_cases import fleet_of, sap_export


def test_an_sap_export_gives_the_first_change_and_a_report_for_the_boss(screen):
    workbook = io.BytesIO()
    sap_export().to_excel(workbook, index=False)
    screen.open("add-data")
    screen.upload(("IW39.xlsx", workbook.getvalue()))
    screen.click("Confirm")
    screen.click("See the decisions")
    screen.expect(re.compile(r"Mechanical seal\s+Service it every 2\d0 days"))
    screen.expect_chart("What each change saves")

    total = re.search(r"Saves about ([\d,]+)", screen.text())[1]
    assert total in screen.download("Download the report").read_text("utf-8")
    summary = pd.read_excel(screen.download("Excel workbook"), "Summary", engine="openpyxl")
    assert summary.iloc[1, 0].startswith(f"Saves about {total}")

    screen.expect("2 trials could save")
    screen.follow("Fleet")
    screen.expect_chart("Assets by failures")
    screen.expect_chart("failures, added up")
    screen.tab("Costs")
    screen.expand("Required by safety")
    screen.select("Groups and order codes", "Pressure sensor")
    screen.page.keyboard.press("Escape")
    screen.click("See each part")
    screen.expect("1 trial could save")
    screen.expect(f"Saves about {total}")
    screen.click("Mechanical seal")
    screen.page.wait_for_url(re.compile("/interval"))
    screen.expect("Mechanical seal")


def test_the_two_pdm_files_go_from_upload_to_a_plan(screen, public_data):
    screen.open("add-data")
    screen.upload(public_data / "logs" / "PdM_maint.csv")
    screen.expand("How the log was read")
    screen.upload(public_data / "logs" / "PdM_failures.csv", "File of failures")
    screen.fill("Usual cost of a repair", 5000)
    screen.fill("Usual cost of a service", 1000)
    screen.click("See the decisions")
    screen.expect("Change the maintenance of")
    screen.follow("Fleet")
    assert pd.read_csv(screen.download("the assets"))["failures"].sum() == 761
    screen.tab("Your log")
    screen.expect("Failures are taken as recorded only from 2020-01-01")


def test_ten_changes_the_bad_actors_and_the_budget_fit_the_page_to_sign(browser, program, tmp_path):
    parts = [
        Component(f"Mechanical seal, drive end, type {n}", PUMPS[:8], 2.8, 420, math.inf, 4800, 1100)
        for n in range(11)
    ]
    parts += [Component(f"Impeller {pump}", [pump], 1, 20, math.inf, 900, 900) for pump in PUMPS[:4]]
    fleet = fleet_of(work_orders(parts, np.random.default_rng(0)))
    report, pdf = tmp_path / "report.html", tmp_path / "report.pdf"
    report.write_text(report_html(plan_of(Plant(site=Study(fleet=fleet))), appendix=False), encoding="utf-8")
    page = browser.new_page()
    page.goto(report.as_uri())
    page.pdf(path=pdf, prefer_css_page_size=True)
    printed = subprocess.check_output([program("pdftotext"), "-enc", "UTF-8", pdf, "-"]).decode()
    assert printed.count("\f") == 1
    for words in ("The first 10 changes", "Bad actors: PUMP-10", "In the 12 months from", "Signature"):
        assert words in " ".join(printed.split())
