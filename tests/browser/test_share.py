import json

from playwright.sync_api import expect

from benchmarks.visitor import visiting
from pmcore.catalog import Study
from pmcore.study.file import read_study

NAME = "=Pump *3* <b>$5 & $6</b> [a](b)"


def name_box(screen):
    return screen.page.get_by_label("Name of the part or study")


def save(screen, name):
    screen.fill("Name of the part", name)
    screen.click("Save and get a link")
    screen.expect("Send this link")
    return screen.main.locator("code").first.inner_text()


def test_a_file_opens_again_and_a_bad_one_changes_nothing(screen, new_screen):
    screen.open("share")
    screen.expect_no("unsaved work")
    screen.fill("Name of the part", NAME)
    screen.expect("You have unsaved work")
    saved = screen.download("Download the study")
    screen.expect_no("unsaved work")
    assert (saved.name, read_study(saved, Study).name) == ("pump-3-b-5-6-b-a-b.study.json", NAME)

    screen.fill("Name of the part", "Work in hand")
    newer = json.dumps({**json.loads(saved.read_bytes()), "version": 99}).encode()
    for content, reason in [(saved.read_bytes()[:500], "cut short"), (newer, "newer pmcore")]:
        screen.upload(("bad.study.json", content))
        screen.expect(reason)
        expect(name_box(screen)).to_have_value("Work in hand")
    screen.upload(saved)
    expect(name_box(screen)).to_have_value(NAME)
    screen.expect_no("unsaved work")


def test_a_link_outlives_a_killed_server_and_only_its_saver_deletes_it(start_server, new_screen):
    server = start_server()
    saver = new_screen(server.url)
    saver.open("share")
    link = save(saver, NAME)
    server.process.kill()
    server.stop()
    start_server(port=server.port)

    colleague = new_screen(server.url)
    colleague.open(link)
    colleague.expect(NAME)
    colleague.follow("Save and report")
    colleague.fill("Name of the part", "Changed by a colleague")
    colleague.refresh()
    expect(name_box(colleague)).to_have_value(NAME)
    colleague.expect_no("Delete this link")

    saver.refresh()
    saver.expand("Delete this link")
    saver.click("Delete for good")
    saver.expect("The link is deleted")
    saver.expect("You have unsaved work")
    colleague.open(link)
    colleague.expect("No study is saved under this link")
    colleague.expect_no(NAME)


def test_the_private_link_deletes_from_another_browser_and_leaves_the_address(screen, new_screen):
    screen.open("share")
    link = save(screen, "Mine")
    screen.expand("Delete this link")
    elsewhere = new_screen()
    elsewhere.open(screen.main.locator("code").last.inner_text())
    assert "delete" not in elsewhere.page.url
    elsewhere.expand("Delete this link")
    elsewhere.click("Delete for good")
    screen.open(link)
    screen.expect("No study is saved under this link")


def test_two_browsers_at_once_never_see_each_others_data(new_screen):
    histories = {"north": range(100, 1200, 100), "south": range(7000, 7700, 100)}
    screens = {name: new_screen() for name in histories}
    contents = {name: "\n".join(["hours", *map(str, times)]).encode() for name, times in histories.items()}
    for screen in screens.values():
        screen.open("data")
    for name, screen in screens.items():
        screen.upload(("history.csv", contents[name]))
    for name, screen in screens.items():
        screen.expect(f"{len(histories[name])} failures")
        screen.follow("Save and report")
        save(screen, name)
    for name, screen in screens.items():
        study = read_study(screen.download("Download the study"), Study)
        assert (study.name, study.life.file.content) == (name, contents[name])
        assert screen.main.locator("code:visible").count() == 1

    newcomer = new_screen()
    newcomer.open("share")
    expect(name_box(newcomer)).to_have_value("")
    assert newcomer.main.locator("code").count() == 0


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
