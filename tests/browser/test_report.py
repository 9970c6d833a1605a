import re
import subprocess
from pathlib import Path

from pmcore.plant.file import read_plant
from pmcore.plant.plan import plan_of
from pmcore.plant.report import report_html
from tests.browser.screen import PATIENCE

NAME = "=Pump *3* <b>$5 & $6</b> </script>"


def test_the_report_needs_no_network_and_prints_on_a4(browser, program, tmp_path):
    plant = read_plant(Path(__file__).parents[1] / "study" / "format_1" / "valves.study.json")
    report, pdf = tmp_path / "report.html", tmp_path / "report.pdf"
    report.write_text(report_html(plan_of(plant.updated(name=NAME))), encoding="utf-8")

    page, requests, errors = browser.new_context(offline=True).new_page(), [], []
    page.set_default_timeout(PATIENCE * 1000)
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(report.as_uri())
    page.wait_for_function("!document.querySelector('figure:not(:has(.main-svg .gtitle))')")
    assert (requests, errors) == ([report.as_uri()], [])
    assert page.locator("figure").count() > 4
    assert page.locator("h1").inner_text() == NAME
    assert page.evaluate("document.body.scrollWidth <= document.body.clientWidth")
    headline = page.locator(".headline").first.inner_text()
    page.pdf(path=pdf, prefer_css_page_size=True)

    printed = subprocess.check_output([program("pdftotext"), "-enc", "UTF-8", pdf, "-"]).decode()
    pages = [" ".join(text.split()) for text in printed.split("\f")]
    assert headline in pages[0]
    assert ("Signature" in pages[0], "Appendix" in pages[1]) == (True, True)
    assert "could not be worked out" not in " ".join(pages)
    width, height = map(float, re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", pdf.read_bytes()).groups())
    assert (round(width * 25.4 / 72), round(height * 25.4 / 72)) == (210, 297)
