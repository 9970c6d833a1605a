"""Known records written in random dialects come back, and damaged files give records or an InputError."""

import csv
import datetime
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pmcore as pm
from pmcore.exports.spreadsheet import to_workbook
from pmcore.reading.question import Question

LANGUAGES = [
    ("Hours of operation", "State", "Failure", "Suspended"),
    ("time (h)", "status", "F", "S"),
    ("Age", "Failed", "1", "0"),
    ("Life", "Censored", "no", "yes"),
    ("Horas de operación", "Estado", "Avería", "Censurado"),
    ("Laufzeit [Std]", "Zustand", "Ausfall", "läuft noch"),
    ("Durée", "État", "Défaillance", "En service"),
    ("Tempo", "Situação", "Falha", "Suspensão"),
]
NUMBER_FORMATS = [(".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0"), (".", "'")]
DATE_FORMATS = {
    "%Y-%m-%d": None,
    "%Y%m%d": None,
    "%d.%m.%Y": None,
    "%d-%b-%y": None,
    "%B %d, %Y": None,
    "%d/%m/%Y %H:%M": "dmy",
    "%m/%d/%y %I:%M %p": "mdy",
}
histories = st.lists(st.tuples(st.integers(1, 10**7), st.booleans()), min_size=2, max_size=12)
dialects = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t|"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850"]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "case": st.sampled_from([str, str.upper, str.lower]),
        "titles": st.sampled_from(
            [[], [["Seals, line 2"], []], [["Exported", "2024-05-01"], ["Plant", "N"]]]
        ),
        "order": st.randoms(use_true_random=False),
        "clutter": st.booleans(),
    }
)


def saved(rows, dialect):
    if dialect["clutter"]:
        rows = [[str(number or "No."), *row, ""] for number, row in enumerate(rows)]
        rows.insert(2, [""] * len(rows[0]))
    order = dialect["order"].sample(range(len(rows[0])), len(rows[0]))
    rows = [[dialect["case"](row[at]) for at in order] for row in rows]
    text = io.StringIO()
    writer = csv.writer(
        text, delimiter=dialect["separator"], quoting=dialect["quoting"], lineterminator=dialect["line_end"]
    )
    writer.writerows([*dialect["titles"], *rows])
    return text.getvalue().encode(dialect["encoding"])


def read_answering(content, **true_answers):
    """The history, with only those of the true answers that the reader asks for."""
    try:
        return pm.read_life_data(content)
    except Question as asked:
        return pm.read_life_data(content, **{asked.option: true_answers[asked.option]})


@settings(max_examples=150)
@given(histories, dialects, st.sampled_from(LANGUAGES), st.sampled_from(NUMBER_FORMATS), st.integers(0, 2))
def test_times_and_statuses_come_back(history, dialect, language, number_format, decimals):
    decimal, thousands = number_format
    if dialect["separator"] == "," and thousands == ".":
        decimals = 1  # Between commas, a point is a decimal point.
    marks = str.maketrans({".": decimal, ",": thousands})
    times = [whole / 10**decimals for whole, _ in history]
    cells = [f"{time:,.{decimals}f}".translate(marks) for time in times]
    rows = [[cell, language[2 if failed else 3]] for cell, (_, failed) in zip(cells, history, strict=True)]
    data = read_answering(saved([language[:2], *rows], dialect), decimal=decimal)
    assert data.time.tolist() == times
    assert data.failed.tolist() == [failed for _, failed in history]


@given(histories, dialects, st.sampled_from(list(DATE_FORMATS)))
def test_dates_come_back(history, dialect, spelling):
    starts = [datetime.date(2001, 1, 1) + datetime.timedelta(whole % 5000) for whole, _ in history]
    lives = [1 + whole % 900 for whole, _ in history]
    rows = [
        [f"{start:{spelling}}", f"{start + datetime.timedelta(life):{spelling}}", "F" if failed else "S"]
        for start, life, (_, failed) in zip(starts, lives, history, strict=True)
    ]
    content = saved([["Installed", "Removed", "Status"], *rows], dialect)
    assert read_answering(content, date_order=DATE_FORMATS[spelling]).time.tolist() == lives


@settings(max_examples=15)
@given(histories)
def test_workbooks_and_frames_keep_three_decimals_without_asking(history):
    frame = pd.DataFrame([(whole % 99_999 / 1000 + 1, failed) for whole, failed in history])
    frame.columns = ["Hours", "Failed"]
    for source in (frame, to_workbook({"History": frame})):
        data = pm.read_life_data(source)
        assert data.time.tolist() == pytest.approx(frame["Hours"].tolist(), rel=1e-14)
        assert data.failed.tolist() == frame["Failed"].tolist()
