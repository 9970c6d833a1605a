import pytest

from pmcore.catalog import Study
from pmcore.plant.snapshots import Store

MINE = Study(name="My *pump* $1 $2")


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("PMCORE_DATA", str(tmp_path / "data"))
    return Store(tmp_path / "data")


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()


def test_nothing_is_stored_until_the_user_asks(visit, words, store):
    app = visit("share", MINE)
    app.text_input("name").set_value("Renamed").run()
    assert "unsaved work" in words(app, "warning")
    assert not store.folder.exists()

    press(app, "Save and get a link")
    assert store.load(app.code[0].value.partition("study=")[2]) == MINE.entering("name", "Renamed")
    assert not app.warning


def test_a_link_to_an_earlier_state_is_marked_so(visit, words):
    app = visit("share", MINE)
    press(app, "Save and get a link")
    app.text_input("name").set_value("Renamed").run()
    assert f"An earlier link, to “{MINE.name}”" in words(app)
    assert "Send this link" not in words(app)


def test_a_data_folder_that_cannot_be_written_leaves_the_download(visit, words, store):
    store.folder.touch()
    app = visit("share", MINE)
    app.text_input("name").set_value("Renamed").run()
    press(app, "Save and get a link")
    assert "Download the study as a file instead" in words(app, "error")
    assert "unsaved work" in words(app, "warning")
    assert not app.code
    assert "Download the study" in [button.label for button in app.get("download_button") if button.proto.url]


def test_a_link_opens_where_the_user_worked(visit):
    mine = Study().changed("life.example", "An example").changed("signal.monitoring_rate", 7.5)
    for study, address in [(mine, "condition-limit"), (mine.changed("life", {"source": "law"}), "interval")]:
        app = visit("share", study)
        press(app, "Save and get a link")
        assert app.code[0].value.startswith(f"{address}?study=")
