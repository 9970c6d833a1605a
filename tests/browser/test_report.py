import re
import subprocess
from pathlib import Path

from pmcore.catalog import CATALOG, Study
from pmcore.study.file import read_study
from pmcore.study.report import report_html
from tests.browser.screen import PATIENCE

NAME = "=Pump *3* <b>$5 & $6</b> </script>"


def test_the_report_needs_no_network_and_prints_on_a4(browser, program, tmp_path):
    study = read_study(Path(__file__).parents[1] / "study" / "format_1" / "valves.study.json", Study)
    report, pdf = tmp_path / "report.html", tmp_path / "report.pdf"
    report.write_text(report_html(study.updated(name=NAME), CATALOG), encoding="utf-8")

    page, requests, errors = browser.new_context(offline=True).new_page(), [], []
    page.set_default_timeout(PATIENCE * 1000)
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(report.as_uri())
    page.wait_for_function("!document.querySelector('figure:not(:has(.main-svg .gtitle))')")
    assert (requests, errors) == ([report.as_uri()], [])
    assert page.locator("figure").count() > 10
    assert page.locator("h1").inner_text() == f"Maintenance report: {NAME}"
    assert page.evaluate("document.body.scrollWidth <= document.body.clientWidth")
    headline = page.locator(".headline").first.inner_text()
    page.pdf(path=pdf, prefer_css_page_size=True)

    printed = subprocess.check_output([program("pdftotext"), "-enc", "UTF-8", pdf, "-"]).decode()
    pages = [" ".join(text.split()) for text in printed.split("\f")]
    assert headline in pages[0]
    assert "Monte Carlo check" in pages[0]
    assert "could not be worked out" not in " ".join(pages)
    width, height = map(float, re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", pdf.read_bytes()).groups())
    assert (round(width * 25.4 / 72), round(height * 25.4 / 72)) == (210, 297)
