"""From a spreadsheet to a checked interval."""

import io
import re

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect
from scipy import integrate, optimize, stats

FAILED = [1210, 1490, 1675, 1820, 1950, 2080, 2190, 2310, 2440, 2560, 2700, 2890, 3110, 3420]
REPLACED = [900, 1500, 2000, 2000, 2500, 3000]


def workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    rows = [(hours, "failed") for hours in FAILED] + [(hours, "replaced") for hours in REPLACED]
    for row in [("Pump seals, line 2",), (), ("Running hours", "Outcome"), *rows]:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def figure(text):
    return float(re.search(r"[\d,.]+", text)[0].replace(",", ""))


def test_a_manager_goes_from_a_workbook_to_a_checked_interval(screen):
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(FAILED, right=REPLACED), floc=0)
    law = stats.weibull_min(shape, scale=scale)

    def cost_rate(interval):
        return (600 + (9000 - 600) * law.cdf(interval)) / integrate.quad(law.sf, 0, interval)[0]

    best = optimize.minimize_scalar(cost_rate, bounds=(100, 3000))

    screen.open()
    screen.follow("Data and Weibull fit")
    screen.upload(("seals.xlsx", workbook()))
    screen.expect("14 failures and 6 suspensions")
    screen.expect_chart("Weibull plot")
    assert figure(screen.metric("Shape")) == pytest.approx(shape, abs=0.006)

    screen.click("Next: the best interval")
    screen.fill("Failure cost", 9000)
    screen.fill("Service cost", 600)
    assert figure(screen.metric("Optimum")) == pytest.approx(best.x, abs=1)
    saving = figure(screen.text().partition("Saves about ")[2])
    assert saving == float(f"{8760 * (cost_rate(np.inf) - best.fun):.2g}")
    screen.expect_no("example's")

    screen.follow("Semi-Markov optimiser")
    screen.fill("Income while running", 10)
    seen = set()
    for slider in ("Transitions m", "Interval τ", "Transitions m"):
        screen.slide(slider, 1)
        seen.add(re.search(r"Over \d+ transitions, an interval of .*? returns [\d,.]+", screen.text())[0])
    assert len(seen) == 3
    screen.expect("Over 12 transitions")

    screen.follow("Monte Carlo check")
    screen.click("Run the simulation")
    screen.expect("The simulation agrees with the formula.")
    screen.expect("seals.xlsx")


def test_a_bad_file_names_its_row_and_costs_stay(screen):
    screen.open("interval")
    screen.pick("Two costs")
    screen.fill("Failure cost", 777)
    screen.follow("Data and Weibull fit")
    screen.upload(("bad.csv", b"Hours,Status\n100,F\n200,F\n12OO,F\n400,F\n"))
    screen.expect(re.compile("Row 4.*12OO"))
    screen.upload(("good.csv", b"Hours,Status\n100,F\n200,F\n1200,F\n400,F\n"))
    screen.click("Next: the best interval")
    assert screen.page.get_by_role("textbox", name="Failure cost").input_value() == "777"


def test_a_deep_link_works_on_a_cold_server(start_server, new_screen):
    screen = new_screen(start_server().url)
    screen.open("interval")
    assert screen.metric("Optimum") == "918 hours"
    screen.follow("Semi-Markov optimiser")
    screen.slide("Transitions m", 2)
    screen.expect("Over 12 transitions")
    screen.follow("Data and Weibull fit")
    assert screen.metric("Shape") == "2.12"


def test_entries_reach_fields_that_the_browser_makes_anew(screen):
    def shown(name):
        return screen.page.get_by_role("textbox", name=name).input_value()

    screen.open("interval")
    screen.expand("Goal and limits")
    screen.select("Goal", "end date")
    screen.fill("Months to go", 18)
    assert (shown("Months to go"), shown("hours of use")) == ("18", "13140")
    screen.follow("Monte Carlo check")
    screen.expect("13,140 hours until the end date")
    screen.click("Run the simulation")
    screen.page.get_by_role("button", name="Units and currency").click()
    expect(screen.page.get_by_role("textbox", name="Running hours a year")).to_have_value("8760")
    screen.fill("Running hours a year", 4000)
    screen.page.keyboard.press("Escape")
    screen.follow("Best interval")
    screen.expand("Goal and limits")
    assert (shown("Months to go"), shown("hours of use")) == ("18", "6000")
    screen.expect("€ by the end date")
