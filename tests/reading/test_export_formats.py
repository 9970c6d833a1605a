"""What systems, scripts and spreadsheets do to a table on the way out."""

import datetime
import io

import numpy as np
import pytest
import xlsxwriter

import pmcore as pm
from pmcore.reading.cells.dates import default_dates
from pmcore.reading.question import Question


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
    return content.getvalue()


PAGE = "<table><tr><th>Hours<th>Status<tr><td>920<td rowspan=2>F<tr><td>610<tr><td>1480&nbsp;<td><b>S"
XML = "".join(
    f'<Row><Cell ss:Index="2"><Data ss:Type="{kind}">{time}</Data></Cell><Cell>{word}</Cell></Row>'
    for kind, time, word in [("String", "Hours", "Status")]
    + [("Number", *row) for row in (("920.000", "F"), ("610.000", "F"), ("1480.000", "S"))]
)


@pytest.mark.parametrize(
    "text",
    [
        f"<html><body><table><tr><td>Report</td></tr></table>{PAGE}",
        f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="A"><Table>{XML}</Table></Worksheet></Workbook>',
        "MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
        + PAGE.replace("=", "=3D"),
        'Hours,Note,Status\n920,"2\\" pipe, bent",F\n610,"\\"loud\\"",F\n1480,,S',
        'Hours,Note,Status\n920,"C:\\",F\n610,"a\\""b",F\n1480,,S',
        'Hours,Status,Note\n920,F,"loud\n610,F,worn\n1480,S,pipe 2"',
        'Hours,Status,Note\n920,F,"loud\n610,F,worn\n1480,S,"fine',
        'Hours,Status,Note\n920,F,"loud,\nthen hot, then, stuck"\n610,F,worn\n1480,S,fine',
    ],
)
def test_no_row_is_lost_to_markup_or_quotes(text):
    data = pm.read_life_data(text.encode())
    assert (data.time.tolist(), data.failed.tolist()) == ([920, 610, 1480], [True, True, False])


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d-%H.%M.%S.000000",
        "%Y-%m-%d %H:%M:%S AEST",
        "%Y-%m-%d %I:%M %p PST",
        "%Y-%m-%dT%H:%M:%S+01:00[Europe/Paris]",
        "%a %b %d %H:%M:%S CET %Y",
        "%a %b %d %Y %H:%M:%S GMT+0100 (Central European Standard Time)",
        "%d%b%Y:%H:%M:%S",
    ],
)
def test_timestamps_as_systems_write_them(spelling):
    start, end = datetime.datetime(2023, 3, 4, 2), datetime.datetime(2023, 3, 14, 14)
    assert pm.read_life_data(f"Installed;Removed\n{start:{spelling}};{end:{spelling}}").time.tolist() == [
        10.5
    ]


def test_durations_in_several_units():
    data = pm.read_life_data("Life;Status\n1h30;F\n2 h 15 min;F\n1d 6h;S\n3h 6m;F\n4h;F")
    assert (data.time.tolist(), data.unit) == (pytest.approx([1.5, 2.25, 30, 3.1, 4]), "hours")


def test_formulas_that_a_script_left_at_zero_are_refused():
    rows = [["Failures", "Suspensions"], [900, "=A2*2"], [700, 1500], [800, 1600]]
    with pytest.raises(pm.InputError, match=r"Row 2.*formula that has never been computed"):
        pm.read_life_data(workbook(Lives=rows))


def test_days_and_months_that_a_spreadsheet_swapped():
    starts = [datetime.date(2022, 1, 3) + datetime.timedelta(17 * step) for step in range(20)]

    def opened(day):
        return datetime.date(day.year, day.day, day.month) if day.day <= 12 else f"{day:%d/%m/%Y}"

    content = workbook(Lives=[["Installed", "Removed"], *([opened(day), "2023-01-01"] for day in starts)])
    assert pm.read_life_data(content).time.tolist() == [(datetime.date(2023, 1, 1) - d).days for d in starts]
    assert pm.read_life_data(content, answers={"swapped:Installed": "keep"}).time[0] == 306


def test_only_dates_far_from_the_rest_are_defaults():
    usual = np.datetime64("2021-01-01") + np.arange(0, 900, 100)
    odd = np.array(["1970-01-01", "2099-12-31", "2002-05-06", "2017-03-02", "NaT"], "datetime64[D]")
    assert default_dates(np.r_[odd, usual]).tolist() == [True] * 3 + [False] * 11
    assert not default_dates(np.datetime64("1970-01-01") + np.arange(0, 9000, 900)).any()


def test_sheets_can_be_read_together():
    content = workbook(North=[["Hours"], [5], [7]], South=[["Life (h)"], [6], ["x"], [9]])
    assert pm.read_life_data(content, sheet="North + South", where="Sheet=North").time.tolist() == [5, 7]
    pooled = {"sheet": "North + South", "status": "none", "answers": "pool:Sheet=pool"}
    with pytest.raises(Question, match="Row 1003"):
        pm.read_life_data(content, **pooled)
    assert pm.read_life_data(content, **pooled, skip_rows=1003).time.tolist() == [5, 7, 6, 9]
