import datetime

import pytest

from pmcore.decisions.remaining_life.read import TEMPLATES, understand_readings
from pmcore.exports.spreadsheet import to_workbook
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Question

TWO = {"A": [12, 11.5, 11.1], "B": [9.5, 8.8, 8.2]}


def read(text, answers=0):
    """The survey after taking the first choice of so many questions."""
    content, options = text.replace("|", "\n").encode(), ReadingOptions()
    for _ in range(answers):
        problem = understand_readings(content, "file.csv", options).problem
        assert isinstance(problem, Question)
        options = options.answered(problem.choices[0])
    return understand_readings(content, "file.csv", options).result()


def readings(survey):
    return {unit.name: unit.readings.tolist() for unit in survey.units}


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("Unit,Hours,Wall|A,0,12|A,500,11.5|A,900,11.1|B,0,9.5|B,500,8.8|B,900,8.2", 0),
        ("Xyz,Hours,Abc|A,0,12|B,0,9.5|A,500,11.5|B,500,8.8|A,900,11.1|B,900,8.2", 0),
        ("Unit,Hours,Wall|A,900,11.1|A,500,11.5|A,0,12|B,900,8.2|B,500,8.8|B,0,9.5|B,950,", 0),
        (
            "Messstelle;Datum;Wanddicke (mm)|A;15.01.2021;12,0|A;15.01.2022;11,5|A;15.01.2023;11,1"
            "|B;15.01.2021;9,5|B;15.01.2022;8,8|B;15.01.2023;8,2",
            0,
        ),
        (
            "Tag,Year,Nominal thickness,Thickness,Inspector|A,2019,13,12,x|A,2021,13,11.5,y"
            "|A,2023,13,11.1,x|B,2019,10,9.5,y|B,2021,10,8.8,x|B,2023,10,8.2,y",
            0,
        ),
        (
            "No,Pipe,Hours,Thickness|1,A,0,12 mm|2,A,5,11.5 mm|3,A,9,11.1 mm|4,B,0,9.5 mm"
            "|5,B,5,8.8 mm|6,B,9,8.2 mm",
            0,
        ),
        ("Hours,A,B|0,12,9.5|500,11.5,8.8|900,11.1,8.2", 1),
        ("Point,2021-01-15,2022-01-15,2023-01-15|A,12,11.5,11.1|B,9.5,8.8,8.2", 0),
        ("Point,Limit,2019,2021,2023|A,8,12,11.5,11.1|B,6,9.5,8.8,8.2", 0),
        ("Unit,0 h,500 h,900 h|A,12,11.5,11.1|B,9.5,8.8,8.2", 0),
        ("Unit,Hours,Wear,Temperature|A,0,12,50|A,5,11.5,61|A,9,11.1,55|B,0,9.5,52|B,5,8.8,58|B,9,8.2,57", 1),
        (
            "Unit,Hours,Wall|A,0,12|A,700,9|A,990,8|A,0,12|A,500,11.5|A,900,11.1|B,0,9.5|B,500,8.8|B,900,8.2",
            1,
        ),
        (
            "Unit,Hours,Wall,Remark|A,0,12,|A,2,11.6,|A,3,12,Pipe replaced|A,5,11.5,|A,9,11.1,"
            "|B,0,9.5,new|B,5,8.8,|B,9,8.2,",
            1,
        ),
        ("Unit,Hours,Wall|A,0,12|A,3,118|A,5,11.5|A,9,11.1|B,0,9.5|B,5,8.8|B,7,0|B,9,8.2", 1),
        (
            "Unit,Hours,Wall,Status|A,0,12,|A,5,11.5,|A,9,11.1,|B,0,9.5,|B,5,8.8,|B,9,8.2,|C,0,9,"
            "|C,4,6,failed",
            1,
        ),
    ],
)
def test_every_layout_gives_the_same_readings_and_only_doubts_are_asked(text, answers):
    assert readings(read(text, answers)) == TWO


def test_units_may_be_numbered_in_the_headers():
    assert readings(read("Hours,101,102|0,12,9.5|500,11.5,8.8|900,11.1,8.2", 1)) == {
        "101": TWO["A"],
        "102": TWO["B"],
    }


def test_points_of_one_machine_are_never_averaged_unasked():
    rows = "|P,0,12,A|P,0,9.5,B|P,5,11.5,A|P,5,8.8,B|P,9,11.1,A|P,9,8.2,B"
    expected = {f"P {name}": values for name, values in TWO.items()}
    assert readings(read("Machine,Hours,Wall,Point" + rows)) == expected
    assert readings(read("Machine,Hours,Wall,Xyz" + rows, 1)) == expected


def test_hours_set_the_pace_and_dates_the_day():
    (unit,) = read("Date,Hour meter,Tread depth|2024-01-15,100,12|2024-03-15,900,11|2024-09-15,1500,10").units
    assert (unit.times.tolist(), unit.last_day) == ([100, 900, 1500], datetime.date(2024, 9, 15))


def test_a_jump_in_the_last_reading_is_kept_unless_the_user_says_otherwise():
    (unit,) = read("Hours,Vibration|0,2|1,2.1|2,2.3|3,9", 1).units
    assert unit.readings[-1] == 9


@pytest.mark.parametrize(
    "remark",
    ["not replaced", "To be replaced", "wasn't renewed", "replacement due", "new gauge", "nicht ersetzt", ""],
)
def test_a_remark_that_reports_no_renewal_changes_nothing(remark):
    assert readings(read(f"Unit,Hours,Wall,Remark|A,0,12,ok|A,5,11.5,{remark}|A,9,11.1,{remark}")) == {
        "A": TWO["A"]
    }


@pytest.mark.parametrize("remark", ["replaced due to pitting", "Replaced as planned", "new pipe. No leak"])
def test_a_renewal_counts_whatever_else_the_remark_says(remark):
    text = f"Unit,Hours,Wall,Remark|A,0,12,|A,2,11.6,|A,3,12,{remark}|A,5,11.5,|A,9,11.1,"
    assert readings(read(text, 1)) == {"A": TWO["A"]}


def test_a_meter_under_any_name_is_the_clock():
    (unit,) = read("Date,Engine hours,Tread|2025-01-01,100,12|2026-01-01,900,11").units
    assert (unit.times.tolist(), unit.per_year) == ([100, 900], 800)


def test_the_template_gives_each_unit_its_own_limit():
    survey = understand_readings(
        to_workbook(dict([next(iter(TEMPLATES.items()))])), "t.xlsx", ReadingOptions()
    )
    assert [(unit.name, unit.limit) for unit in survey.result().units] == [("Pipe 1", 8), ("Pipe 2", 6)]


def test_of_two_dates_none_is_taken_unasked():
    with pytest.raises(Question, match='Which column is "Age or date"'):
        read("Due date,Survey date,Wall|2022-01-15,2021-01-15,12|2024-01-15,2022-01-15,11")


def test_a_bad_cell_is_named():
    with pytest.raises(Question, match='Row 3, column "Wall"'):
        read("Unit,Hours,Wall|A,0,12|A,5,1l.5|A,9,11.1")
