"""What holds on all pages: they fit the screen, work by keyboard, pass axe-core and keep names as typed."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from pmcore.catalog import CATALOG
from pmcore.shell.menu import PAGES

# Streamlit draws the menu, and nests its list wrongly.
NOT_OURS = {"exclude": [["[data-testid=stSidebarNav]"]]}
SCREENS = {
    "projector": {},
    "dark phone": {"viewport": {"width": 390, "height": 844}, "color_scheme": "dark"},
}
NAME = "=*a* _b_ `c` [d](e) <b>$5 & $6</b> :smile: --> %{x}"


@pytest.mark.parametrize("device", SCREENS)
def test_pages_fit_and_have_no_serious_fault_of_accessibility(new_screen, device):
    screen, faults = new_screen(**SCREENS[device]), []
    for place in PAGES.values():
        # A phone's menu is closed. Elsewhere it is quicker than a new visit.
        if device == "projector" and place.name != "start":
            screen.follow(place.title)
        else:
            screen.open(place.address.removeprefix("start"))
        assert screen.main.evaluate("main => main.scrollWidth <= main.clientWidth"), place.title
        if place.name in CATALOG.subjects:
            expect(screen.card().locator("h2")).to_be_in_viewport(ratio=1)
        faults += [
            (place.title, fault["id"], node["html"][:200], node["failureSummary"])
            for fault in Axe().run(screen.page, NOT_OURS).response["violations"]
            if fault["impact"] in ("serious", "critical")
            for node in fault["nodes"]
        ]
    assert faults == []


def tab_to(screen, label):
    for _ in range(60):
        screen.page.keyboard.press("Tab")
        focused = screen.page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.innerText")
        if focused.replace("\\", "").startswith(label):
            return
    pytest.fail(f"the Tab key does not reach {label}")


def test_a_count_and_its_interval_by_keyboard_alone(screen):
    screen.open()
    steps = [
        ("Add your data", ""),
        ("Only a count of failures", ""),
        ("Number of failures", "9"),
        ("Total running time", "40000"),
        ("Next: the best interval", ""),
        ("Failure cost", "9000"),
    ]
    for label, typed in steps:
        tab_to(screen, label)
        with screen.running():
            screen.page.keyboard.type(typed)
            screen.page.keyboard.press("Enter")
    screen.expect("9 failures at assumed times")
    screen.expect("planned service")
    screen.expect_no("Saves")


def test_names_appear_as_typed(screen):
    rows = [f'{100 * row},F,"{NAME if row % 2 else "Leak"}"' for row in range(1, 13)]
    screen.open("data")
    screen.upload(("<i>_a_ $1 $2.csv", "\n".join(["Hours,Status,Failure mode", *rows]).encode()))
    screen.fill("Name of the part", NAME)
    screen.expect("Your file: <i>_a_ $1 $2.csv")
    expect(screen.card()).to_contain_text(NAME)
    screen.tab("Other laws")
    assert f"'{NAME}" in screen.download("Download the fit of each mode").read_text(encoding="utf-8-sig")

    screen.click("Units and currency")
    screen.fill("Currency", "<b>$*x*$")
    screen.page.keyboard.press("Escape")
    screen.follow("Best interval")
    screen.expect("Failure cost (<b>$*x*$)")
    screen.fill("Failure cost", 9000)
    screen.fill("Service cost", 500)
    screen.expect_chart("<b>$*x*$ a year")
    expect(screen.card()).to_contain_text(NAME)
    screen.follow("Parts and decisions")
    screen.expect(NAME)
    screen.expect("<b>$*x*$ a year")
