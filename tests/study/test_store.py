import random
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from pmcore.catalog import Study
from pmcore.errors import InputError
from pmcore.plant.snapshots import Receipt, Store, configured_store
from pmcore.samples import APP_FOLDER
from pmcore.study.stored_file import StoredFile

SAVING_FOR_EVER = """
import itertools, pathlib, random, sys
from pmcore.study.stored_file import StoredFile
from pmcore.catalog import Study
from pmcore.plant.snapshots import Store

study = Study().changed("life.file", StoredFile(name="a", content=random.randbytes(100_000)))
for number in itertools.count():
    print(Store(pathlib.Path(sys.argv[1])).save(study.updated(name=str(number))).id, flush=True)
"""


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "data")


def heavy(megabytes):
    content = random.Random(1).randbytes(int(megabytes * 2**20))
    return Study().changed("life.file", StoredFile(name="noise.xlsx", content=content))


def connecting_with(monkeypatch, pragma):
    """File permissions do not stop root, so SQLite's own switches stand in for the state of the disk."""
    connect = sqlite3.connect
    monkeypatch.setattr(
        sqlite3, "connect", lambda *args, **kw: connect(*args, **kw).execute(pragma).connection
    )


def test_each_save_is_a_snapshot_of_its_own(store):
    studies = [Study(name="a"), Study(name="b"), Study(name="a")]
    ids = [store.save(study).id for study in studies]
    assert [Store(store.folder).load(snapshot) for snapshot in ids] == studies
    assert len(set(ids)) == 3
    assert {len(bytes.fromhex(snapshot)) for snapshot in ids} == {16}


def test_nothing_is_created_before_the_first_save(store):
    with pytest.raises(InputError, match="No study is saved under this link"):
        store.load("0" * 32)
    store.delete(Receipt("0" * 32, "0" * 32))
    assert not store.folder.exists()


def test_only_the_whole_id_finds_a_snapshot(store):
    whole = store.save(Study()).id
    for wrong in ("", "%", whole[:-1], "' OR ''='"):
        with pytest.raises(InputError, match="No study is saved"):
            store.load(wrong)


def test_only_the_savers_key_deletes_and_nothing_is_left(store):
    mine, theirs = store.save(heavy(0.1)), store.save(Study(name="theirs"))
    with sqlite3.connect(store.path) as database:
        (packed,) = database.execute("SELECT packed_file FROM snapshots WHERE id = ?", [mine.id]).fetchone()
    database.close()
    for key in ("", mine.id, theirs.delete_key):
        with pytest.raises(InputError, match="whoever saved"):
            store.delete(Receipt(mine.id, key))
    assert packed[-100:-50] in store.path.read_bytes()
    assert mine.delete_key.encode() not in store.path.read_bytes()

    store.delete(mine)
    with pytest.raises(InputError, match="may have been deleted"):
        store.load(mine.id)
    assert packed[-100:-50] not in store.path.read_bytes()
    assert store.load(theirs.id).name == "theirs"


def test_a_study_over_the_cap_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"too large for a link.*limit is 0\.1 MB\. Download"):
        Store(tmp_path, study_mb=0.1).save(heavy(0.2))


def test_savers_at_once_stay_within_the_total_and_deleting_makes_room(tmp_path):
    store, study = Store(tmp_path, total_mb=0.35), heavy(0.1)
    with ThreadPoolExecutor(8) as pool:
        attempts = [pool.submit(store.save, study) for _ in range(8)]
    saved = [attempt.result() for attempt in attempts if not attempt.exception()]
    assert len(saved) == 3
    assert all("are used up" in str(attempt.exception()) for attempt in attempts if attempt.exception())
    store.delete(saved[0])
    assert store.load(store.save(study).id) == study


@pytest.mark.parametrize("pragma", ["PRAGMA max_page_count = 5", "PRAGMA query_only = ON"])
def test_a_full_or_read_only_disk_gives_a_message_and_old_links_still_open(store, monkeypatch, pragma):
    earlier = store.save(Study(name="earlier"))
    connecting_with(monkeypatch, pragma)
    with pytest.raises(InputError, match=r"not saved.*full, read-only.*Download the study") as refusal:
        store.save(heavy(0.1))
    assert str(store.folder) not in str(refusal.value)
    assert store.load(earlier.id).name == "earlier"


def test_a_folder_that_cannot_be_made_gives_a_message(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="data folder"):
        Store(tmp_path / "file" / "data").save(Study())


def test_a_damaged_store_is_reported_and_left_alone(tmp_path):
    store = Store(tmp_path)
    store.path.write_bytes(b"not a database" * 100)
    for action in (lambda: store.save(Study()), lambda: store.load("0" * 32)):
        with pytest.raises(InputError, match="store of studies is damaged"):
            action()
    assert store.path.read_bytes() == b"not a database" * 100


def test_killing_two_processes_in_mid_save_loses_no_study_whose_id_was_given_out(store):
    command = [sys.executable, "-c", SAVING_FOR_EVER, store.folder]
    savers = [subprocess.Popen(command, cwd=APP_FOLDER, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    given_out = []
    for saver in savers:
        with saver:
            ids = [saver.stdout.readline() for _ in range(5)]
            while saver.poll() is None and not store.path.with_suffix(".sqlite3-journal").exists():
                pass
            saver.kill()
            given_out.append("".join([*ids, saver.stdout.read()]).split())
    for ids in given_out:
        assert len(ids) >= 5
        assert [store.load(snapshot).name for snapshot in ids] == [str(number) for number in range(len(ids))]
    assert store.load(store.save(Study(name="after")).id).name == "after"


def test_the_operator_sets_the_folder_and_the_caps(monkeypatch, tmp_path):
    monkeypatch.setenv("PMCORE_DATA", str(tmp_path))
    monkeypatch.setenv("PMCORE_STUDY_MB", "2")
    monkeypatch.setenv("PMCORE_STORE_MB", "0.5")
    assert configured_store() == Store(tmp_path, study_mb=2, total_mb=0.5)
