"""A plant, from the first visit to the next month."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.visitor import visiting
from pmcore.plant.file import read_plant
from pmcore.units import number
from tests.plant_cases import SIX, events, sample_log, sheets, six_parts, small_log

NAME = "=Works *3* <b>$5 & $6</b> [a](b)"
FORMAT_1 = Path(__file__).parents[1] / "study" / "format_1"
SEALS = ("seals.csv", "\n".join(["Days", *map(str, range(150, 400, 20))]).encode())


def drop(screen, file):
    screen.upload((file.name, file.content))


def counting_clicks(screen):
    """Choosing a file takes two that the test does not make."""
    screen.page.add_init_script(
        "window.clicks = 2; addEventListener('click', (e) => { clicks += e.isTrusted }, true)"
    )
    return lambda: screen.page.evaluate("clicks")


def printed(screen, program, report):
    page = screen.page.context.new_page()
    page.goto(report.as_uri())
    page.pdf(path=report.with_suffix(".pdf"), prefer_css_page_size=True)
    page.close()
    text = subprocess.check_output([program("pdftotext"), "-enc", "UTF-8", report.with_suffix(".pdf"), "-"])
    return [" ".join(sheet.split()) for sheet in text.decode().split("\f")[:-1]]


def choose(screen, part):
    box = screen.page.get_by_test_id("stSidebar").get_by_role("combobox")
    box.click()
    with screen.running():
        screen.page.get_by_role("option", name=part).first.click()


def entered(screen, label):
    return screen.main.get_by_test_id("stTextInput").filter(has_text=label).locator("input")


def test_six_parts_go_from_the_first_visit_to_a_page_to_sign_and_on_to_next_month(screen, program):
    clicks = counting_clicks(screen)
    screen.open()
    screen.expect("Example plant (simulated)")
    screen.click("Add your data")
    drop(screen, six_parts(10))
    screen.expect("Read 6 parts with 60 failures")
    screen.fill("Failure cost", 9000)
    screen.fill("Service cost", 800)
    screen.click("See the decisions")
    screen.expect("Change the maintenance of 6 of 6 parts.")
    total = re.search(r"Saves about .*?\)", screen.text())[0]
    (sheet,) = printed(screen, program, screen.download("Download the report"))
    assert clicks() <= 10
    assert all(words in sheet for words in (*SIX, total, "Assumptions", "Signature"))

    screen.click("Decide")
    screen.page.get_by_label("Note").fill(NAME)
    screen.click("Accept")
    screen.refresh()
    screen.expect(total)
    screen.expect("1 part accepted")
    screen.click("Add data")
    drop(screen, six_parts(30, "next month.csv"))
    screen.click("See the decisions")
    screen.expect("of 6 parts")
    screen.tab("What changed")
    screen.expect("Its records went from 10 failures to 30 failures.")
    screen.tab("Your answers")
    screen.expect(NAME)
    screen.expect("20 failures since then")
    screen.click("Undo")
    screen.expect(total)


def test_the_sample_log_in_two_exports_gives_the_plan_of_the_whole(new_screen, program):
    def add(screen, log):
        screen.open()
        screen.click("Add your data")
        drop(screen, log)
        screen.click("Confirm")
        screen.click("See the decisions")
        screen.expect("Change the maintenance of")

    whole, monthly = new_screen(), new_screen()
    clicks = counting_clicks(whole)
    add(whole, sample_log())
    (sheet,) = printed(whole, program, whole.download("Download the report"))
    assert clicks() <= 10
    assert whole.headline() in sheet
    add(monthly, sample_log(0, 0.8))
    monthly.click("Add data")
    drop(monthly, sample_log(0.6, 1, "later.csv"))
    monthly.click("See the decisions")
    lists = [each.download("Download the list").read_bytes() for each in (whole, monthly)]
    assert lists[0] == lists[1]
    monthly.tab("Due")
    booked = monthly.download("Add to my calendar").read_bytes()
    assert (b"Valve plate" in booked, b"Mechanical seal" in booked) == (True, False)

    whole.click("Mechanical seal")
    whole.refresh()
    expect(whole.card()).to_contain_text("Mechanical seal")


def test_what_was_entered_outlasts_an_update_a_rename_an_undo_and_a_reload(screen):
    def add(file):
        screen.open("add-data")
        drop(screen, file)
        screen.click("See the decisions")

    def decide(name, answer):
        row = screen.main.get_by_test_id("stHorizontalBlock").filter(has_text=name).last
        with screen.running():
            row.get_by_role("button", name="Decide").click()
        screen.click(re.compile(f"^{answer}$"))

    add(small_log(1470))
    decide("Rotor", "Accept")
    decide("Vane", "Decline")
    add(small_log())
    screen.follow("Fleet")
    screen.tab("Costs")
    screen.fill("Lost production", 250)
    screen.expand("Required by safety")
    screen.select("Groups and order codes", "Screen")
    screen.page.keyboard.press("Escape")
    screen.tab("Your log")
    screen.expand("Components")
    screen.select("Choose components", "Screen")
    screen.page.keyboard.press("Escape")
    screen.fill("New name", "Sieve")
    screen.click("Rename")
    screen.follow("Parts and decisions")
    screen.click("Undo")
    screen.refresh()

    screen.expect("1 part accepted. 1 part declined")
    book = sheets(screen.download("Excel workbook").read_bytes())
    figures = book["Figures"].set_index("part")
    assert figures["answer"].to_dict() == {"Rotor": "accepted", "Vane": "declined", "Sieve": "", "Damper": ""}
    assert figures.loc["Sieve", "action"] == "keep"
    total = f"Saves about {number(figures.query('not trial')['saving_per_year'].sum(), 2)} €"
    screen.expect(total)
    assert total in screen.download("Download the report").read_text("utf-8")
    screen.tab("Due")
    booked = events(screen.download("Add to my calendar").read_bytes())
    assert sorted(title for _, title in booked.values()) == sorted(book["Due"]["Job"])
    screen.tab("Parts")
    screen.click("Vane")
    screen.expect("You declined this")
    screen.follow("Save and report")
    fleet = read_plant(screen.download("Download the plant")).site.fleet
    assert (fleet.later_files, fleet.planning.lost_production) == ((), 250)


def test_each_part_keeps_its_own_inputs_and_no_example_mixes_with_them(screen):
    screen.open("data")
    screen.upload(SEALS)
    screen.follow("Best interval")
    screen.expect_no("Saves")
    for label, value in (("Failure cost", 9000), ("Service cost", 800), ("Today's interval (days)", 200)):
        screen.fill(label, value)
    screen.follow("Data and Weibull fit")
    screen.upload(("belts.csv", b"Hours\n900\n1200\n1300\n1700\n2100\n"))
    screen.follow("Best interval")
    screen.expect_no("Saves")
    expect(entered(screen, "Today's interval (hours)")).to_have_value("")
    expect(entered(screen, "Failure cost")).to_have_value("")
    choose(screen, "Example: O-rings")
    screen.expect("Worked example: O-rings")
    choose(screen, "seals")
    expect(entered(screen, "Today's interval (days)")).to_have_value("200")


def test_an_upload_outlives_a_killed_server_and_only_its_links_share_it(start_server, new_screen, tmp_path):
    server = start_server()
    owner, other = new_screen(server.url), new_screen(server.url)
    owner.open("interval")
    owner.fill("Today's interval", 500)
    assert not (tmp_path / "data").exists()
    owner.open("data")
    owner.upload(SEALS)
    owner.refresh()
    owner.expect("seals.csv")
    server.process.kill()
    server.stop()
    start_server(port=server.port)
    owner.open("data")
    owner.expect("seals.csv")
    other.open(owner.page.url)
    other.expect("Worked example")
    other.expect_no("seals")

    owner.follow("Save and report")
    owner.click("Make a link to view")
    other.open(link := owner.main.locator("code").first.inner_text())
    other.follow("Data and Weibull fit")
    other.fill("Name of the part", "Changed by a viewer")
    other.expect("stays on your screen")
    other.refresh()
    other.expect("seals.csv")
    other.expect_no("Changed by a viewer")
    owner.click("Withdraw the link to view")
    other.open(link)
    other.expect("This link opens no plant")


def test_editors_on_two_replicas_see_each_other_and_a_full_store_is_never_called_saved(
    start_server, new_screen, tmp_path
):
    one, two = start_server(), start_server()
    owner, editor = new_screen(one.url), new_screen(two.url)
    owner.open("data")
    owner.upload(SEALS)
    owner.follow("Save and report")
    owner.click("Make a link to edit")
    editor.open("interval?" + owner.main.locator("code").first.inner_text().partition("?")[2])
    owner.follow("Best interval")
    owner.fill("Failure cost", 9000)
    editor.fill("Service cost", 800)
    editor.expect("Someone else changed this plant")
    editor.fill("Failure cost", 7000)
    owner.fill("Failure cost", 5000)
    owner.expect("Their entry stands")
    expect(entered(owner, "Failure cost")).to_have_value("7000")
    expect(entered(owner, "Service cost")).to_have_value("800")

    # SQLite cannot make its journal, as on a full disk.
    (blocked := tmp_path / "data" / "studies.sqlite3-journal").mkdir()
    owner.fill("Service cost", 600)
    owner.expect("Not saved: the server's data folder is full")
    asked = []
    owner.page.once("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    owner.page.evaluate("location.reload()")
    blocked.rmdir()
    owner.follow("Monte Carlo check")
    owner.expect_no("Not saved")
    editor.refresh()
    expect(entered(editor, "Service cost")).to_have_value("600")
    assert asked == ["beforeunload"]


def test_a_plant_file_opens_again_and_a_bad_one_changes_nothing(screen, new_screen):
    screen.open("data")
    screen.upload(SEALS)
    screen.follow("Save and report")
    screen.fill("Name of the plant", NAME)
    saved = screen.download("Download the plant")
    assert (saved.name, read_plant(saved).name) == ("works-3-b-5-6-b-a-b.study.json", NAME)
    newer = json.dumps({**json.loads(saved.read_bytes()), "version": 99}).encode()
    for content, reason in [(saved.read_bytes()[:500], "cut short"), (newer, "newer pmcore")]:
        screen.upload(("bad.study.json", content))
        screen.expect(reason)
    screen.expand("Your plants")
    screen.click(re.compile("^Delete$"))
    screen.click("Bring it back")
    expect(screen.page.get_by_label("Name of the plant")).to_have_value(NAME)

    elsewhere = new_screen()
    elsewhere.open("add-data")
    elsewhere.upload(saved)
    elsewhere.expect(NAME)
    elsewhere.expect("seals")


@pytest.fixture
def released_store(tmp_path):
    shutil.copytree(FORMAT_1, tmp_path / "data")
    return json.loads((FORMAT_1 / "recorded.json").read_text(encoding="utf-8"))["receipt"]


def test_a_released_link_opens_as_a_plant_and_its_private_link_still_deletes_it(
    released_store, start_server, new_screen
):
    screen, link = new_screen(start_server().url), f"?study={released_store['id']}"
    screen.open(f"interval{link}")
    screen.expect_chart()
    screen.follow("Parts and decisions")
    screen.expect(read_plant(FORMAT_1 / "valves.study.json").parts[0].name)
    screen.open(f"share{link}&delete={released_store['delete_key']}")
    assert "delete" not in screen.page.url
    screen.expand("Delete this link")
    screen.click("Delete for good")
    screen.open(f"interval{link}")
    screen.expect("No study is saved under this link")


def test_a_download_is_still_there_after_other_visitors_pages_have_run(screen, server):
    def fetch_after_other_runs(route):
        with visiting(server.port) as other:
            for _ in range(3):
                other.open("share")
        statuses.append(route.fetch().status)
        route.abort()

    statuses = []
    screen.open("share")
    screen.page.route("**/media/*.html", fetch_after_other_runs, times=1)
    with screen.page.expect_event("requestfailed", lambda request: "/media/" in request.url):
        screen.page.get_by_role("button", name="Download the report").click()
    assert statuses == [200]
