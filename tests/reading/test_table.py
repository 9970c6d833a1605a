"""Sources, encodings, workbooks, limits and the account of rows."""

import datetime
import io
import pickle
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

import pmcore as pm
from pmcore.exports.spreadsheet import to_csv, to_workbook
from pmcore.reading.files import limits
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Question
from pmcore.reading.tables.table import read_table
from pmcore.reading.templates import LIFE_TEMPLATES

HISTORY = "time,status\n5,F\n7,S\n"
ROWS = [["Hours", "Status"], [5, "F"], [7, "S"]]


def table(content, **options):
    return read_table(content, "", ReadingOptions(**options))


def workbook(change=None, **sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
        if change:
            change(book, sheet)
    return buffer.getvalue()


def open_document(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table")
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><table:table table:name="A">{rows}</table:table>'
            "</office:document-content>",
        )
    return buffer.getvalue()


def test_every_kind_of_source(tmp_path):
    path = tmp_path / "history.csv"
    path.write_text(HISTORY)
    for source in (
        path,
        str(path),
        HISTORY,
        HISTORY.encode(),
        io.StringIO(HISTORY),
        io.BytesIO(HISTORY.encode()),
    ):
        assert pm.read_life_data(source).time.tolist() == [5, 7]


@pytest.mark.parametrize(
    ("source", "keywords", "message"),
    [
        ("no such file.csv", {}, "cannot be opened"),
        ([5, 7], {}, "not a list"),
        (HISTORY, {"colour": "red"}, 'no reading option "colour"'),
        (HISTORY, {"decimal": ";"}, "decimal cannot be ';'"),
        (HISTORY, {"separator": "::"}, "one character"),
        (HISTORY, {"encoding": "klingon"}, "not an encoding"),
        (HISTORY, {"header_row": 9}, "last row is 3"),
        (HISTORY, {"time": "Hours"}, 'No column is called "Hours"'),
        (HISTORY, {"skip_rows": [2, 3]}, "no rows of data"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", {}, "damaged"),
        (bytes(range(256)), {}, "not text"),
    ],
)
def test_bad_sources_and_options(source, keywords, message):
    with pytest.raises(pm.InputError, match=message):
        pm.read_life_data(source, **keywords)


@pytest.mark.parametrize(
    ("encoding", "word"),
    [
        ("utf-32", "Dichtung groß"),
        ("utf-16-be", "Válvula"),
        ("cp1252", "Vedação"),
        ("cp850", "Válvula pequeña"),
        ("mac_roman", "Étanchéité"),
        ("cp1250", "Łożysko pęknięte"),
        ("cp1254", "Rulman arızası değişti"),
        ("cp932", "軸受の故障"),
        ("cp1251", "Износ уплотнения главного насоса после ремонта"),
    ],
)
def test_encodings(encoding, word):
    assert table(f"time;mode\n5;{word}\n".encode(encoding)).column("mode").cell(0) == word


def test_the_only_accent_may_come_late_in_a_long_file():
    content = "time;mode\n" + "5;Motor\n" * 40_000 + "6;Подшипник насоса\n"
    assert table(content.encode("cp1251")).column("mode").cell(40_000) == "Подшипник насоса"


def test_a_stray_byte_and_separate_accents_in_utf8():
    content = "time;mode\n5;Vedação\n6;Vedac\u0327a\u0303o\n7;V".encode() + b"\xe1lvula\n"
    assert table(content).column("mode").text().tolist() == ["Vedação", "Vedação", "Válvula"]


def test_every_row_is_accounted_for_under_the_files_own_number():
    read = table(b'Title\n\na,b,c\n1,"two\nlines",3\n4\n\n5,6,7,8\na,b,c\n9,NA,1,\nTotal,,11\n')
    assert (read.header_row, read.rows.tolist()) == (3, [4, 5, 7, 9])
    assert read.column("b").text().tolist() == ["two\nlines", "", "6", "NA"]
    assert read.overlong.tolist() == [False, False, True, False]
    assert {part.reason: part.rows.tolist() for part in read.left_out} == {
        "above the table": [1],
        "empty": [6],
        "a repeat of the header": [8],
        "totals": [10],
    }


def test_a_row_like_a_total_can_be_kept():
    content = "Hours\n10\n20\n30\n40\n100\n"
    assert pm.read_life_data(content).failures == 4
    assert pm.read_life_data(content, keep_rows=[6]).failures == 5


def test_a_question_survives_a_pickle():
    with pytest.raises(Question) as asked:
        pm.read_life_data("time,status\n5,0\n7,1\n")
    assert pickle.loads(pickle.dumps(asked.value)).choices == asked.value.choices


def test_several_sheets_with_data_are_asked_about():
    content = workbook(Notes=[["Read me"]], North=ROWS, South=[*ROWS, [9, "F"]])
    with pytest.raises(Question) as asked:
        pm.read_life_data(content)
    assert [choice.value for choice in asked.value.choices] == ["North", "South", "North + South"]
    assert pm.read_life_data(content, sheet="south").failures == 2
    assert pm.read_life_data(content, sheet=2).failures == 1


def test_the_sheet_with_a_history_is_found_and_the_others_are_noted():
    data = pm.read_life_data(workbook(Prices=[["Seal", 12], ["Belt", 30]], History=ROWS))
    assert data.notes == ('Only the sheet "History" was read, not "Prices".',)


def test_a_workbooks_numbers_are_exact_beside_its_text():
    content = workbook(A=[["Hours"], [1.274], ["1.274,5"], ["2.000"]])
    assert pm.read_life_data(content).time.tolist() == [1.274, 1274.5, 2000]


def test_a_workbooks_dates_durations_and_merged_cells():
    start, end = datetime.date(2024, 4, 3), datetime.datetime(2024, 4, 5, 12)
    assert pm.read_life_data(workbook(A=[["Start", "End"], [start, end]])).time.tolist() == [2.5]

    def change(book, sheet):
        sheet.write_column(1, 0, [1451.5 / 24, 0.25], book.add_format({"num_format": "[h]:mm"}))
        sheet.merge_range(1, 1, 2, 1, "F")

    data = pm.read_life_data(workbook(change, A=ROWS[:1]))
    assert (data.time.tolist(), data.failures, data.unit) == ([1451.5, 6], 2, "hours")


def test_an_old_excel_workbook():
    data = pm.read_life_data(Path(__file__).with_name("old_excel.xls"))
    assert (data.time.tolist(), data.failed.tolist(), data.unit) == ([5, 7], [True, False], "days")


def test_open_document_spreadsheets():
    row = (
        '<table:table-row{}><table:table-cell office:value-type="float" office:value="{}"/></table:table-row>'
    )
    assert pm.read_life_data(open_document(row.format("", 5.125) + row.format("", 7))).time.tolist() == [
        5.125,
        7,
    ]
    with pytest.raises(pm.InputError, match="limit is 2,000,000"):
        pm.read_life_data(open_document(row.format(' table:number-rows-repeated="900000000"', 5)))


def test_the_limits(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(pm.InputError, match="100 MB"):
        pm.read_life_data(path)
    with pytest.raises(pm.InputError, match="limit is 2,000,000"):
        pm.read_life_data(b"time\n" + b"5\n" * 2_000_001)
    assert pm.read_life_data(b"time\n" + b"5\n" * 2_000_000).failures == 2_000_000


def test_a_workbook_that_would_not_fit_in_memory_is_refused_unopened():
    with pytest.raises(pm.InputError, match="stray cells"):
        pm.read_life_data(workbook(lambda _, sheet: sheet.write("XFD1048576", 1), A=ROWS))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "")
        archive.infolist()[0].file_size = limits.MOST_UNPACKED_BYTES + 2**20
    with pytest.raises(pm.InputError, match="unpacks to 301 MB"):
        pm.read_life_data(buffer.getvalue())


@pytest.mark.parametrize("title", LIFE_TEMPLATES)
def test_templates_are_read_without_a_question_or_a_note(title):
    counts = {"Two columns": (3, 2), "Counts": (7, 30), "Inspections": (12, 20)}.get(title, (3, 1))
    for content in (to_csv(LIFE_TEMPLATES[title]), to_workbook({title: LIFE_TEMPLATES[title]})):
        data = pm.read_life_data(content)
        assert (data.failures, data.suspensions, data.notes) == (*counts, ())
        assert data.unit == ("days" if title == "Dates" else "hours")
