"""What holds for each decision in the catalog, so that a new one is tested with no edit here."""

import re
from contextlib import suppress

import pytest

from pmcore.catalog import CATALOG, Study
from pmcore.errors import InputError, MissingInput
from pmcore.plant import file
from pmcore.plant.examples import examples
from pmcore.study.part.edits import with_file
from pmcore.study.stored_file import StoredFile
from tests.pages.conftest import desk_with

PARTS = [name for name, subject in CATALOG.subjects.items() if not subject.plant_wide]
EFFORT = {"shutdowns.seconds"}
"""Limits on a search, which a small example never reaches."""
LIVES = StoredFile(name="own.csv", content=b"Hours\n310\n420\n480\n530\n610\n640\n720\n810\n950\n")


def outcome(subject, study):
    try:
        chapter = subject.chapter(study)
    except InputError as problem:
        return str(problem)
    return chapter.answer, [table.to_csv() for table in chapter.tables.values()]


def figures(text):
    return {*re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", text)}


def numbers(app, study):
    """The page's open number fields, each with a stored value."""
    for field in app.main.text_input:
        with suppress(AttributeError):
            if not field.disabled and isinstance(value := study.at(field.key), int | float):
                yield field.key, value


@pytest.mark.parametrize("name", CATALOG.subjects)
def test_each_number_outlasts_a_reload_and_changes_the_answer(visit, name):
    app, subject = visit(name), CATALOG.subjects[name]
    study, desk = app.session_state["study"], app.session_state["desk"]
    before, idle = outcome(subject, study), []
    for path, value in numbers(app, study):
        other = value + 1 if isinstance(value, int) else 0.7 * value or 0.5
        tried = (other,) if isinstance(value, int) else (other, other / 10)
        if path not in EFFORT and all(
            outcome(subject, study.changed(path, each)) == before for each in tried
        ):
            idle.append(path)
        desk.keep(desk.study().entering(path, other))
        reloaded = desk_with(file.from_bytes(file.to_bytes(desk.to_hand_on())))
        reloaded.side = desk.side
        assert reloaded.study().at(path) == other, path
    assert not idle


@pytest.mark.parametrize("name", PARTS)
def test_no_figure_of_an_example_reaches_a_part_of_the_users(name):
    subject, own = CATALOG.subjects[name], with_file(Study(), LIVES)
    for example in examples().values():
        begun = with_file(example, LIVES).updated(units=own.units)
        assert subject.work(begun) == subject.work(own)
        assert not subject.work(own) or outcome(subject, begun) == outcome(subject, own)
    with suppress(MissingInput):
        if subject.answer(own).saving:
            assert not subject.work(own)
            assert "example" in subject.chapter(own).assumptions[0].lower()


@pytest.mark.parametrize("name", CATALOG.subjects)
def test_card_report_and_check_state_one_plan(visit, words, name):
    app, subject = visit(name), CATALOG.subjects[name]
    study = app.session_state["study"].changed("simulation.runs", 200)
    card, reported = subject.answer(study), subject.chapter(study).answer
    assert (reported.headline, reported.proposal, reported.saving) == (
        card.headline,
        card.proposal,
        card.saving,
    )
    # Fleet's page is the view by asset, and its card stands on the home page.
    assert card.headline in words(app) or name == "fleet"
    if subject.check:
        checked = subject.check.experiment(study).trials[0].name
        stated = [card.headline, card.detail, *(fact.value for fact in card.facts)]
        if subject.plant_wide:
            stated += [table.to_csv() for table in subject.chapter(study).tables.values()]
        assert figures(checked) <= figures(" ".join(stated))
