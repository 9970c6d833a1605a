import base64
import json
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pmcore.errors import InputError
from pmcore.study import file
from pmcore.study.model import Study
from pmcore.study.stored_file import StoredFile

WHOLE = file.to_bytes(Study(name="Pump"))


def edited(**entries):
    return json.dumps({**json.loads(WHOLE), **entries}).encode()


def with_entry(section, value):
    return edited(study={**json.loads(WHOLE)["study"], section: value})


def with_packed(packed):
    return with_entry("life", {"file": {"name": "a.csv", "packed": base64.b64encode(packed).decode()}})


@given(name=st.text(max_size=120), content=st.binary(), cost=st.floats(allow_nan=False, allow_infinity=False))
def test_a_study_opens_exactly_as_it_was_saved(name, content, cost):
    study = (
        Study(name=name)
        .changed("life.file", StoredFile(name=name, content=content))
        .changed("interval.costs.repair_cost", cost)
    )
    assert file.from_bytes(file.to_bytes(study)) == study


def test_the_file_names_its_format_and_holds_the_defaults_too():
    document = json.loads(WHOLE)
    assert (document["format"], document["version"]) == ("pmcore-study", 1)
    assert document["study"]["units"] == {"time": "hours", "currency": "€", "per_year": 8760}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_notepad_opens(encoding):
    assert file.from_bytes(WHOLE.decode().replace("\n", "\r\n").encode(encoding)) == Study(name="Pump")


REFUSED = {
    "it is empty": b" \n",
    "not a pmcore study": b"time,status\n5,F\n",
    "This is not a pmcore": b"PK\x03\x04\xff\xfe\x80",
    "is not a pmcore study": b"[" * 100_000,
    "not a pmcore study.": edited(format="another"),
    "cut short or garbled at line": WHOLE[: len(WHOLE) // 2],
    "cut short or garbled": WHOLE.replace(b"Pump", b"Pu\xffp"),
    "newer pmcore, in format 2": edited(version=2, study={"of": "another shape"}),
    "version number": edited(version="1"),
    "holds no study": edited(study=None),
    'lacks the entry "units"': edited(study={"name": "Pump"}),
    '"units.per_year" is wrong': with_entry("units", {"per_year": -1}),
    "finite number": with_entry("interval", {"months_left": float("nan")}),
    '"interval.transitions" is wrong': with_entry("interval", {"transitions": 10**9}),
    '"colour" that this version': with_entry("colour", "red"),
    '"name" is wrong': with_entry("name", "\ud800"),
    "data file inside it is damaged": with_packed(b"not zlib"),
    "more than 100 MB": with_packed(zlib.compress(bytes(101 * 2**20), 1)),
}


@pytest.mark.parametrize("reason", REFUSED)
def test_a_bad_file_is_refused_with_the_reason(reason):
    with pytest.raises(InputError, match=reason):
        file.from_bytes(REFUSED[reason])


def test_an_oversized_file_is_refused(tmp_path):
    path = tmp_path / "huge.study.json"
    with path.open("wb") as huge:
        huge.truncate(file.LARGEST_MB * 2**20 + 1)
    with pytest.raises(InputError, match="too large"):
        file.read_study(path)


def test_an_older_file_passes_through_each_later_upgrade(monkeypatch):
    upgrades = [lambda fields, mark=mark: {**fields, "name": fields["name"] + mark} for mark in "23"]
    monkeypatch.setattr(file, "_UPGRADES", upgrades)
    monkeypatch.setattr(file, "VERSION", 3)
    names = [file.from_bytes(edited(version=version)).name for version in (1, 2, 3)]
    assert names == ["Pump23", "Pump3", "Pump"]


@pytest.mark.parametrize(
    ("name", "expected"), [("", "pmcore"), ("../Pump 3: <seal>", "pump-3-seal"), ("Ölpumpe", "ölpumpe")]
)
def test_file_names_are_safe(name, expected):
    assert file.file_name(Study(name=name)) == f"{expected}.study.json"
