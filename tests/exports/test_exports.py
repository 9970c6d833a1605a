import datetime
import io
import math
import zipfile

import icalendar
import pandas as pd
from python_calamine import CalamineWorkbook

from pmcore.exports import spreadsheet
from pmcore.exports.calendar import Due, to_calendar
from pmcore.exports.spreadsheet import to_csv, to_workbook

NAMES = ["=1+1", "{=SUM(A1)}", "@cmd", "http://localhost/x", "007", "<r>x</r>"]


def test_a_workbook_holds_names_as_text():
    content = to_workbook({"Plan: all": pd.DataFrame({"=name": NAMES})})
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    rows = book.get_sheet_by_index(0, load_merged_cells=False).to_python()
    assert rows == [["=name"], *([name] for name in NAMES)]
    sheet = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet
    assert b"<hyperlink" not in sheet


def test_a_workbook_holds_numbers_and_dates_as_such():
    day = datetime.date(2030, 1, 2)
    table = pd.DataFrame({"x": [-1.5, math.nan], "n": [3, 4], "due": [day, None], "t": [1.0, math.inf]})
    book = CalamineWorkbook.from_filelike(io.BytesIO(to_workbook({"Plan": table})))
    rows = book.get_sheet_by_index(0, load_merged_cells=False).to_python()
    assert rows[1:] == [[-1.5, 3, day, 1], ["", 4, "", "∞"]]


def test_csv_disarms_formulas_and_leaves_negative_numbers():
    content = to_csv(pd.DataFrame({"name": ["=1+1", "seal"], "saving": [-2.5, 1]}))
    assert content.decode("utf-8-sig").splitlines() == ["name,saving", "'=1+1,-2.5", "seal,1.0"]


def test_a_calendar_keeps_a_title_whole():
    title = "Seal; left, top\nEND:VEVENT"
    calendar = icalendar.Calendar.from_ical(to_calendar([Due(datetime.date(2030, 1, 2), title, "1")]))
    (event,) = calendar.walk("VEVENT")
    assert (event["summary"], event["dtstart"].dt) == (title, datetime.date(2030, 1, 2))


def test_a_job_keeps_its_id_when_its_date_moves():
    def ids(*jobs):
        return [event["uid"] for event in icalendar.Calendar.from_ical(to_calendar(jobs)).walk("VEVENT")]

    may, june = datetime.date(2030, 5, 1), datetime.date(2030, 6, 1)
    first = ids(
        Due(may, "Seal", "7/1", details="every 90 days"), Due(june, "Seal", "7/2"), Due(may, "Belt", "8/1")
    )
    assert len(set(first)) == 3
    assert ids(Due(june, "New name", "7/1", details="every 120 days")) == first[:1]


def test_backslashes_are_escaped_and_control_characters_left_out():
    content = to_calendar([Due(datetime.date(2030, 1, 2), "Hall\\North\x00\x1b1, a\rb\\", "1")])
    assert rb"SUMMARY:Hall\\North  1\, a\nb\\" in content.split(b"\r\n")


def test_a_calendar_without_dates_still_has_a_component():
    assert [each.name for each in icalendar.Calendar.from_ical(to_calendar([])).subcomponents] == [
        "VTIMEZONE"
    ]


def test_what_excel_cannot_hold_goes_on_in_another_sheet_or_is_marked_as_cut(monkeypatch):
    monkeypatch.setattr(spreadsheet, "_MOST_ROWS", 2)
    content = to_workbook({"Due": pd.DataFrame({"part": ["a", "b", "x" * 40_000]})})
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    first, (_, (long,)) = (
        book.get_sheet_by_name(name, load_merged_cells=False).to_python() for name in ("Due", "Due (2)")
    )
    assert first == [["part"], ["a"], ["b"]]
    assert (len(long), long.endswith("too long for a cell)")) == (32_767, True)
