import datetime
import math
import re

import pytest
from scipy import integrate, stats

from pmcore.catalog import Study
from pmcore.decisions.best_interval.answer import answer, dates
from pmcore.plant.examples import examples, first_example
from pmcore.study.part import edits
from pmcore.study.part.inputs import LawInput, LifeInput
from pmcore.study.part.recommendation import equipment_of
from pmcore.study.stored_file import StoredFile, sample_file
from tests.interval_cases import with_costs

NEW_YEAR = datetime.date(2030, 1, 1)


def part(shape=2.5, failure=5000, service=1000, **choices):
    life = LifeInput(source="law", known=LawInput(shape=shape, scale=1000))
    study = with_costs(Study(name="Seal", life=life), repair_cost=failure, service_cost=service)
    return study.updated(interval=study.interval.updated(**choices))


def yearly_cost(interval, shape=2.5, failure=5000, service=1000):
    law = stats.weibull_min(shape, scale=1000)
    running = integrate.quad(law.sf, 0, min(interval, 1e5), points=[min(interval, 3000) / 2])[0]
    return 8760 * (failure * law.cdf(interval) + service * law.sf(interval)) / running


def figures(sentence):
    return [float(each.replace(",", "")) for each in re.findall(r"\d[\d,.]*\d", sentence)]


def uploaded(text, study):
    return edits.with_file(study, StoredFile(name="lives.csv", content=text.encode()))


def test_the_card_of_a_wearing_part():
    card = answer(part(installed=4, renewed=NEW_YEAR))
    assert (card.name, card.headline) == ("Seal", "Replace it every 500 hours, not on failure.")
    assert card.saving.amount == pytest.approx(4 * (yearly_cost(math.inf) - yearly_cost(500)))
    assert card.due == datetime.date(2030, 1, 21)
    (turn,) = figures(card.unless)
    assert "cost under" in card.unless
    assert yearly_cost(500, failure=turn) == pytest.approx(yearly_cost(math.inf, failure=turn), rel=0.02)


def test_a_kept_interval_names_the_costs_between_which_it_holds():
    card = answer(part(current=490))
    assert card.saving is None
    for turn in (turns := figures(card.unless)):
        least = min(yearly_cost(interval, failure=turn) for interval in range(380, 640, 10))
        assert yearly_cost(490, failure=turn) / least == pytest.approx(1.01, abs=0.003)
    assert len(turns) == 2


def test_the_band_of_the_saving_is_for_all_units():
    one, five = (answer(first_example().changed("interval.installed", count)) for count in (1, 5))
    assert five.saving.bounds == pytest.approx([5 * end for end in one.saving.bounds])
    assert str(one.evidence) == "fair (16 failures)"


@pytest.mark.parametrize(("shape", "words"), [(2.5, "from 200 hours to 500 hours"), (1.0, "Stop")])
def test_less_service_comes_in_steps_with_a_date(shape, words):
    study = part(shape, current=200, renewed=NEW_YEAR)
    card = answer(study)
    assert words in card.headline
    assert "cannot show what the service prevents. So try 300 hours" in card.detail
    assert [due.day for due in dates(study)] == [datetime.date(2030, 1, 13), datetime.date(2030, 4, 3)]


@pytest.mark.parametrize("shape", [1.0, 2.5])
def test_a_required_service_is_never_lengthened(shape):
    study = part(shape, current=200, required=True)
    assert answer(study).headline == "Keep the required interval of 200 hours."
    assert answer(study).saving is None
    assert equipment_of(study, NEW_YEAR).interval == 200
    assert answer(part(shape, required=True)).asks


def test_a_required_service_may_be_shortened():
    assert "every 500 hours" in answer(part(current=900, required=True)).headline


@pytest.mark.parametrize("name", list(examples()))
def test_no_figure_of_an_example_reaches_the_users_data(name):
    study = edits.with_file(examples()[name], sample_file("bypass_valves.csv"))
    assert (answer(study).asks, answer(study).saving) == (True, None)
    assert equipment_of(study, NEW_YEAR).economics is None
    assert (study.interval.costs.income_rate, study.interval.current) == (0, None)


def test_200_days_stay_200_days():
    days = uploaded("Days\n100\n250\n310\n", part()).entering("interval.current", 200)
    days = days.entering("interval.costs.income_rate", 48)
    hours = uploaded("Hours\n1000\n2500\n3100\n", days)
    assert (hours.units.time, hours.interval.current, hours.interval.costs.income_rate) == ("hours", 4800, 2)
    kilometres = uploaded("Km\n1000\n2500\n3100\n", days)
    assert answer(kilometres).headline == "Today's interval was 200 days. Enter it in km."
    assert not answer(edits.with_current(kilometres)).asks


def test_a_part_as_equipment():
    study = first_example().changed("interval.installed", 2).changed("interval.renewed", NEW_YEAR)
    equipment = equipment_of(study, datetime.date(2030, 1, 11))
    assert equipment.ages == pytest.approx([240, math.nan], nan_ok=True)
    short, long = equipment.law_bounds()
    assert short.mean() < equipment.law.mean() < long.mean()
