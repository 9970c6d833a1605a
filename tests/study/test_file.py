import base64
import json
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pmcore.catalog import Study
from pmcore.errors import InputError
from pmcore.study import file
from pmcore.study.stored_file import StoredFile


def opened(content):
    return file.from_bytes(content, Study)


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
    assert opened(file.to_bytes(study)) == study


def test_the_file_names_its_format_and_holds_the_defaults_too():
    document = json.loads(WHOLE)
    assert (document["format"], document["version"]) == ("pmcore-study", 3)
    assert document["study"]["units"] == {"time": "hours", "currency": "€", "per_year": 8760}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_notepad_opens(encoding):
    assert opened(WHOLE.decode().replace("\n", "\r\n").encode(encoding)) == Study(name="Pump")


REFUSED = {
    "it is empty": b" \n",
    "not a pmcore study": b"time,status\n5,F\n",
    "This is not a pmcore": b"PK\x03\x04\xff\xfe\x80",
    "is not a pmcore study": b"[" * 100_000,
    "not a pmcore study.": edited(format="another"),
    "cut short or garbled at line": WHOLE[: len(WHOLE) // 2],
    "cut short or garbled": WHOLE.replace(b"Pump", b"Pu\xffp"),
    "newer pmcore, in format 4": edited(version=4, study={"of": "another shape"}),
    "version number": edited(version="1"),
    "holds no study": edited(study=None),
    'lacks the entry "units"': edited(study={"name": "Pump"}),
    '"units.per_year" is wrong': with_entry("units", {"per_year": -1}),
    "finite number": with_entry("interval", {"months_left": float("nan")}),
    '"interval.transitions" is wrong': with_entry("interval", {"transitions": 10**9}),
    '"colour" that this version': with_entry("colour", "red"),
    '"name" is wrong': with_entry("name", "\ud800"),
    "data file inside it is damaged": with_packed(b"not zlib"),
    "that it names is missing": with_entry("life", {"file": {"name": "a.csv", "sha256": "0"}}),
    "more than 100 MB": with_packed(zlib.compress(bytes(101 * 2**20), 1)),
}


@pytest.mark.parametrize("reason", REFUSED)
def test_a_bad_file_is_refused_with_the_reason(reason):
    with pytest.raises(InputError, match=reason):
        opened(REFUSED[reason])


def test_an_oversized_file_is_refused(tmp_path):
    path = tmp_path / "huge.study.json"
    with path.open("wb") as huge:
        huge.truncate(file.LARGEST_MB * 2**20 + 1)
    with pytest.raises(InputError, match="too large"):
        file.read_study(path, Study)


def test_a_section_is_written_whole_or_not_at_all():
    written = json.loads(file.to_bytes(Study().changed("simulation.seed", 7)))["study"]
    assert set(written) == {"units", "simulation"}
    assert written["simulation"]["runs"] == 20_000


def test_a_data_file_is_written_once():
    data = StoredFile(name="a.csv", content=b"one and the same")
    study = Study().changed("life.file", data).changed("effect.file", data)
    assert file.to_bytes(study).count(data.content) == 1
    assert opened(file.to_bytes(study)) == study


@pytest.mark.parametrize(
    ("name", "expected"), [("", "pmcore"), ("../Pump 3: <seal>", "pump-3-seal"), ("Ölpumpe", "ölpumpe")]
)
def test_file_names_are_safe(name, expected):
    assert file.file_name(name) == f"{expected}.study.json"
