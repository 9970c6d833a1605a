"""The home page's lists: the parts, what is due, and what changed."""

import datetime
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from pmcore.decisions.fleet import overview as log
from pmcore.escaping import for_markdown
from pmcore.exports.calendar import CALENDAR_TYPE, Appointment, to_calendar
from pmcore.exports.spreadsheet import to_csv
from pmcore.plant import changes, overview
from pmcore.plant.desk import MOST_GROUPS
from pmcore.plant.model import Plant, has_log
from pmcore.plant.overview import Overview, Row
from pmcore.shell import visit
from pmcore.shell.panels import share
from pmcore.study.file import file_name
from pmcore.study.part.costs import FIRST_DAY, LAST_DAY
from pmcore.ui import long_work, navigation, show
from pmcore.units import day_in_words, first_few, short_day

_AT_ONCE = 12
_WIDTHS = (2.6, 6, 1.4, 2.6, 1.7, 1.6)


def gathered(*, example: bool = False) -> Overview:
    desk = visit.desk()
    plant, known = desk.plant, desk.open.known_rows()
    if example or has_log(plant.site):
        visit.wait_for_plan()
    if missing := tuple(part for part in overview.own_parts(plant) if part not in known):
        rows = long_work.result("Working out each part", overview.part_rows, missing)
        known |= dict(zip(missing, rows, strict=True))
        desk.open.keep_rows(known)
    view = overview.overview(plant, known, example=example)
    if not example:
        shown = desk.choices()
        desk.groups = {
            row.id: row.group
            for place, row in enumerate(view.rows)
            if row.group and (place < MOST_GROUPS or row.id == desk.chosen)
        }
        if desk.choices() != shown:
            st.rerun()  # The box above the menu is drawn already.
    return view


def _today(example: bool) -> datetime.date:
    """The example's log ends on a fixed day."""
    return (example and visit.desk().plant.site.fleet.observation.today) or datetime.date.today()


def card(view: Overview, *, example: bool = False) -> None:
    plant = Plant(name="Example plant (simulated)") if example else visit.desk().plant
    show.answer(replace(overview.card(plant, view, _today(example)), cautions=overview.cautions(plant)))


def listing(view: Overview, *, example: bool = False) -> None:
    rows = view.rows
    if len(rows) > _AT_ONCE and not example:
        wanted = st.text_input(
            "Find a part", placeholder="Find a part", label_visibility="collapsed", width=300
        )
        rows = [row for row in rows if wanted.casefold() in row.card.name.casefold()]
    most = 5 if example else st.session_state.setdefault("rows_shown", _AT_ONCE)
    with st.container(key="parts", gap=None):
        with st.container(key="parts_head"):
            for column, title in zip(
                st.columns(_WIDTHS), ("Part", "Decision", "Evidence", "Saving", "Next due"), strict=False
            ):
                column.caption(title)
        for row in rows[:most]:
            _line(view, row, example)
    with st.container(horizontal=True):
        if len(rows) > most and not example:
            more = partial(st.session_state.update, rows_shown=most + 4 * _AT_ONCE)
            st.button(f"Show more of the {len(rows):,}", on_click=more)
        if not example:
            content = lambda: to_csv(overview.table(view, view.rows))  # noqa: E731
            show.download("Download the list (CSV)", content, "parts.csv", "text/csv", type="tertiary")


def _line(view: Overview, row: Row, example: bool) -> None:
    card, today = row.card, _today(example)
    name, decision, evidence, saving, due, answer = st.columns(_WIDTHS, vertical_alignment="center")
    if name.button(
        f"**{for_markdown(card.name.strip())}**", key=f"part:{row.id}", type="tertiary", wrap=True
    ):
        _open(row)
    words = for_markdown(card.headline)
    decision.markdown(f":orange-badge[To do] {words}" if card.asks else words)
    if card.evidence:
        with evidence:
            show.grade(card.evidence, short=True)
    if card.saving and not card.asks:
        amount, _, band = (
            card.saving.figures.rpartition(" (") if card.saving.bounds else (card.saving.figures, "", "")
        )
        saving.markdown(f"**{for_markdown(amount)}**" + f"  \n:small[{for_markdown(band[:-1])}]" * bool(band))
    if card.due and not (card.saving and view.declined(row)):
        due.markdown(short_day(card.due) + "  \n:small[:red[overdue]]" * (card.due < today))
    label = view.status(row) or ("Manage" if card.asks else "Decide")
    if not example and answer.button(label, key=f"answer:{row.id}", width="stretch"):
        _decide(row)


def _open(row: Row) -> None:
    desk = visit.desk()
    if row.group:
        desk.open_part(log.part_study(overview.log_site(desk.plant), row.group), row.group)
    elif row.id != overview.LOG:
        desk.chosen = row.id
    desk.dropped = None
    navigation.go(row.page)


@st.dialog("Your answer", width="medium")
def _decide(row: Row) -> None:
    desk, today = visit.desk(), datetime.date.today()
    show.answer(log.group_card(overview.log_site(desk.plant), row.group) if row.group else row.card)
    given = next(
        (each for each in desk.plant.choices if each.id == row.id and each.answers(row.card.headline)), None
    )
    if not row.card.asks:
        with st.form("choice", border=False):
            with st.container(horizontal=True):
                day = st.date_input(
                    "From", given.day if given else today, FIRST_DAY, LAST_DAY, format="YYYY-MM-DD", width=140
                )
                note = st.text_input("Note", given.note if given else "", max_chars=2000)
            with st.container(horizontal=True):
                accepted, declined = (
                    st.form_submit_button("Accept", type="primary"),
                    st.form_submit_button("Decline"),
                )
        if accepted or declined:
            desk.open.change(changes.with_choice(desk.plant, row, accepted, day or today, note))
            st.rerun()
    part = None if row.group else desk.plant.part(row.id)
    if st.button("Delete this part" if part else "Delete the whole work-order log", type="tertiary"):
        desk.open.change(desk.plant.deleting(part) if part else desk.plant.without_log())
        st.rerun()


def due(view: Overview) -> None:
    plant, today = visit.desk().plant, datetime.date.today()
    wide = long_work.result("Gathering the dates", overview.site_dates, overview.site_with_equipment(plant))
    dates = view.dates(wide)
    if declined := [row.card.name for row in view.rows if view.declined(row) and row.card.saving]:
        show.caption(f"Left out, since you declined the advice: {first_few(declined, 5)}.")
    if not (coming := [each for each in dates if (each.day - today).days <= 365]):
        show.text(
            "Nothing is due in the next 12 months. A part gets a date once you say when it was last replaced."
        )
        return
    jobs = [Appointment(max(each.day, today), each.what, f"Due on {each.day}.", each.key) for each in coming]
    show.download(
        "Add to my calendar", partial(to_calendar, jobs), file_name(plant.name, ".ics"), CALENDAR_TYPE
    )
    rows = [(each.day, "Overdue" if each.day < today else "", each.what) for each in coming]
    show.table(pd.DataFrame(rows, columns=["Due", "State", "Job"]), "the dates")


def news() -> None:
    plant = visit.desk().plant
    if step := changes.last_export(plant):
        states = (
            each.updated(earlier=(), choices=()) for each in (changes.before_export(plant, step), plant)
        )
        found = long_work.result("Comparing with the earlier records", changes.what_changed, *states)
        show.text(f"{step.what}, {day_in_words(step.day)}. {found.sentence}")
        if found.changes:
            show.prose_table(
                pd.DataFrame(found.changes, columns=["Part", "Before", "Now", "Why"]), "the changes"
            )
    else:
        show.text("Add next month's export, and this says what changed and why.")


def answers() -> None:
    plant = visit.desk().plant
    if not plant.choices:
        show.text("Accept or decline a piece of advice under Parts. This then follows how it turns out.")
        return
    outcomes = long_work.result("Counting the failures since", changes.outcomes, plant.updated(earlier=()))
    rows = [
        (
            each.name,
            each.advice,
            f"{'Accepted' if each.accepted else 'Declined'} {short_day(each.day)}",
            each.note,
            outcome,
        )
        for each, outcome in zip(plant.choices, outcomes, strict=True)
    ]
    show.prose_table(
        pd.DataFrame(rows[::-1], columns=["Part", "Advice", "Answer", "Note", "Since then"]), "the answers"
    )


def last_step() -> None:
    desk = visit.desk()
    if (
        desk.plant.earlier
        and desk.plant.earlier[-1].day == datetime.date.today()
        and desk.open.role != "view"
    ):
        share.undo(desk.plant.earlier[-1])
