import datetime

import pytest

from pmcore.decisions.economic_life.read import understand_costs
from pmcore.errors import InputError
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Question

NOW = datetime.date.today().year


def read(text, answers=0):
    """The history after taking the first choice of so many questions."""
    content, options = text.replace("|", "\n").encode(), ReadingOptions()
    for _ in range(answers):
        problem = understand_costs(content, "file.csv", options).problem
        assert isinstance(problem, Question)
        options = options.answered(problem.choices[0])
    return understand_costs(content, "file.csv", options).result()


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("Year,Running cost,Resale value|1,5000,9000|2,6500,8000|3,9000,5000", 0),
        ("Year,Running cost,Resale price|1,5000,9000|2,6500,8000|3,9000,5000|Total,20500,", 0),
        (
            "Jahr;Restwert;Betriebskosten|3;5.000,00 €;9.000,00 €|2;8.000,00 €;6.500,00 €"
            "|1;9.000,00 €;5.000,00 €",
            0,
        ),
        (
            "Year,Repairs,Fuel,Hours,Salvage|Year 1,1000,4000,70,9000|Year 2,2500,4000,80,8000"
            "|Year 3,5000,4000,75,5000",
            0,
        ),
        (
            "Age,Repairs,Fuel,Total,Resale|1,1000,4000,5000,9000|2,2500,4000,6500,8000|3,5000,4000,9000,5000",
            0,
        ),
        (
            "Year,Cost,Depreciation,Cost per km,Resale|1,5000,900,2,9000|2,6500,800,3,8000|3,9000,700,4,5000",
            0,
        ),
        ("Year,Repairs,Operating hours,Fuel (l),Resale|1,5000,9,7,9000|2,6500,8,7,8000|3,9000,7,6,5000", 0),
        ("Year,Book value,Cost,Market value|1,900,5000,9000|2,800,6500,8000|3,700,9000,5000", 0),
        ("Year,Repairs,Parts price,Resale|1,1000,4000,9000|2,2500,4000,8000|3,5000,4000,5000", 1),
        ("Year,Repairs per year,Fuel (€/year),Resale|1,1000,4000,9000|2,2500,4000,8000|3,5000,4000,5000", 0),
        ("Year,Cost centre,Cost,Resale|1,4711,5000,9000|2,4711,6500,8000|3,4712,9000,5000", 0),
        (
            "Year,Cost centre,Cost,Resale|1,A,1000,9000|1,B,4000,|2,A,2500,|2,B,4000,8000|3,A,9000,5000",
            1,
        ),
        ("Year,Cost,Resale|FY18,5000,9000|FY19,6500,8000|FY20,9000,5000", 1),
        ("FY,Cost,Resale|99/00,5000,9000|00/01,6500,8000|01/02,9000,5000", 1),
        ("Year,Cost,Resale|FY 2018/19,5000,9000|FY 2019/20,6500,8000|FY 2020/21,9000,5000", 1),
        ("Year,Odometer (km),Cost per 100 km,Price|1,1000,500,9000|2,2000,650,8000|3,4000,450,5000", 0),
        ("Year,Hours,Cost,Cost (€/h),Resale|1,100,5000,50,9000|2,100,6500,65,8000|3,200,9000,45,5000", 0),
        (
            "Year,Cost,Loss of value,Total,Resale|1,5000,900,5900,9000"
            "|2,6500,1000,7500,8000|3,9000,3000,12000,5000",
            0,
        ),
        ("Year,Cumulative cost,Resale|1,5000,9000|2,11500,8000|3,20500,5000", 0),
        ("Year,Cost (k€),Resale (€)|1,5,9000|2,6.5,8000|3,9,5000", 0),
        ("Year,Cost,Resale|1,-5000,9000|2,-6500,8000|3,-9000,5000", 0),
        ("Year,1,2,3,4,5|Running cost,5000,6500,9000,,|Resale value,9000,8000,5000,,", 0),
        ("Year,Age,Cost,Resale|2011,1,5000,9000|2012,2,6500,8000|2013,3,9000,5000", 0),
        ("Truck,Year,Cost,Resale|A,1,4000,9000|A,2,6000,8000|A,3,9000,5000|B,1,6000,9000|B,2,7000,8000", 0),
        ("Year,Repairs,Xyz,Resale|1,1000,4000,9000|2,2500,4000,8000|3,5000,4000,5000", 1),
        ("Year,Cost,Resale|0,5000,9000|1,6500,8000|2,9000,5000", 1),
        ("Year,Cost,Resale|2011,5000,9000|2012,6500,8000|2013,9000,5000", 1),
        (f"Year,Cost,Resale|{NOW - 3},5000,9000|{NOW - 2},6500,8000|{NOW - 1},9000,5000|{NOW},2000,4000", 2),
    ],
)
def test_every_layout_gives_the_same_years_and_only_doubts_are_asked(text, answers):
    history = read(text, answers)
    assert (history.running.tolist(), history.resale.tolist()) == ([5000, 6500, 9000], [9000, 8000, 5000])
    assert history.price is None


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("Year,Cost,Resale|0,,20000|1,5000,9000|2,6500,8000", 0),
        ("Year,Cost,Resale|0,20000,|1,5000,9000|2,6500,8000", 1),
        ("Year,Purchase price,Cost|1,20000,5000|2,,6500", 0),
    ],
)
def test_the_purchase_is_the_price_and_no_running_cost(text, answers):
    history = read(text, answers)
    assert (history.price, history.running.tolist()) == (20_000, [5000, 6500])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Year,Cost|1,5000|2,6000|4,9000", "Year 3 of the machine's life has no running cost"),
        ("Age,Cost|4,5000|5,6000", "Year 1 of the machine's life"),
        ("Year,Cost|1,5000|1,6000|2,9000", "is there twice"),
        ("Year,Cost|1,5000|2.5,6000", "is not a whole year"),
        ("Year,Cost,Resale (%)|1,5000,80|2,6000,60", "holds percentages"),
        ("Year,Cost an hour|1,5|2,6", "is not a year's cost"),
        ("Year,Remark|1,good|2,bad", "No column holds costs"),
    ],
)
def test_what_cannot_be_used_is_named(text, words):
    with pytest.raises(InputError, match=words):
        read(text)
