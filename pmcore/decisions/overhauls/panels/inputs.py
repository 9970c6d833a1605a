"""The inputs of the two planners for imperfect maintenance."""

from functools import partial
from typing import Any

import streamlit as st

from pmcore.decisions.overhauls import case, edits
from pmcore.decisions.overhauls.inputs import MOST_CYCLES_SHOWN, Planner, Study
from pmcore.decisions.overhauls.panels import factor
from pmcore.ui import fields, navigation, planner_fields

_SOURCES = {
    "example": "The worked example",
    "rough": "From memory (rough)",
    "effect": "From Maintenance effect",
} | planner_fields.LAW_SOURCES
_ROUGH = {
    "first": ("Failures in first year", "Of one machine, from new. 0.2 means one machine in five."),
    "later": (
        "Failures in later year",
        "Of one machine in a later year, with repairs but before any overhaul.",
    ),
    "year": (
        "Which later year",
        "Which year of the machine's life that is, such as the last before an overhaul.",
    ),
}
_COSTS = {
    "repair": ("Failure cost", "All in. The repair leaves the machine as worn as it was; the papers' Cm."),
    "service": ("Service cost", "One planned service or overhaul, all in; the papers' Cp."),
    "replacement": ("New machine", "Its price, less what the old one fetches; the papers' Cr."),
    "stoppage": ("Each stop also costs", "Lost production, added to each failure, service and replacement."),
}
_AS_SERVICES: dict[str, Any] = {
    "shown": lambda cycles: None if cycles is None else cycles - 1,
    "stored": lambda services: None if services is None else services + 1,
    "value": None,
    "min_value": 0,
    "max_value": MOST_CYCLES_SHOWN - 1,
}


def draw(study: Study, planner: Planner) -> None:
    _law(study, planner)
    path, time = case.times_path(study, planner), case.units_of(study, planner).time
    with planner_fields.row():
        _cost(study, planner, "repair")
        _cost(study, planner, "service")
        _cost(study, planner, "replacement")
    with planner_fields.row():
        today = case.times_of(study, planner).todays_interval
        planner_fields.known_number(
            f"{path}.todays_interval", f"Today's interval ({time})", today, placeholder="None"
        )
        fields.number(
            f"{path}.todays_life",
            f"Today's life ({time})",
            placeholder="The cheapest",
            help="The age at which you replace today. Left empty, the cheapest age is assumed.",
        )
    factor.draw(study, planner, "kept")
    if planner == "reliability":
        factor.draw(study, planner, "wear")
    with st.expander("Or try your own plan"):
        _own_plan(study, planner)
    with st.expander("Stoppage and running costs"):
        _cost(study, planner, "stoppage")
        _running_costs(study, planner)
    with st.expander("Limits of the search"):
        _search(planner)


def _law(study: Study, planner: Planner) -> None:
    source = case.law_source(study)
    fields.select(
        "plans.law_source",
        "How the machine fails",
        _SOURCES,
        shown=lambda _: _SOURCES[source],
        then=partial(edits.with_law_source, planner=planner),
        help="Without records, choose “From memory”. Both overhaul planners use this choice and the costs.",
    )
    planner_fields.typed_law("plans", source, study, case.units_of(study, planner))
    if source == "rough":
        columns = st.columns(len(_ROUGH), gap="xsmall", vertical_alignment="bottom")
        for column, (name, (label, meaning)) in zip(columns, _ROUGH.items(), strict=True):
            with column:
                fields.number(f"plans.rough.{name}", label, placeholder="Needed", help=meaning)
    fitted = case.fitted_law(study, planner)
    if source in ("example", "life", "effect") and not (fitted and fitted.file_name):
        navigation.link("maintenance_effect", "Have a log of overhauls? Start from it")


def _cost(study: Study, planner: Planner, name: str) -> None:
    label, meaning = _COSTS[name]
    planner_fields.known_number(
        f"plans.costs.{name}",
        f"{label} ({study.units.currency})",
        case.costs_of(study, planner).get(name),
        then=partial(edits.with_shared_costs, planner=planner),
        placeholder="Needed",
        help=meaning,
    )


def _own_plan(study: Study, planner: Planner) -> None:
    fields.bound(
        st.number_input,
        f"plans.{planner}.cycles",
        f"Your number of services (up to {MOST_CYCLES_SHOWN - 1})",
        **_AS_SERVICES,
        placeholder="The best",
        help="Services before the replacement: one less than the papers' number of cycles, N.",
    )
    per_year = case.units_of(study, planner).per_year
    label, times = {
        "failure_rate": ("Your limit (failures a year)", per_year),
        "reliability": ("Your limit (% reliability)", 100),
    }[planner]
    fields.number(f"plans.{planner}.threshold", label, times=times, placeholder="The best")


def _running_costs(study: Study, planner: Planner) -> None:
    path, units = f"{case.times_path(study, planner)}.running", case.units_of(study, planner)
    by_rate = planner == "failure_rate"
    meaning = "Energy, scrap and the like, which grow as the machine wears."
    fields.toggle(f"{path}.counted", "Count running costs" + " (Lee's Policy 2)" * by_rate, help=meaning)
    if study.at(path).counted:
        since = "new" if by_rate else "the last stop"
        fields.number(f"{path}.base", f"Basic running cost ({units.rate})", help="c₀")
        fields.number(f"{path}.per_cycle", f"More for each cycle begun ({units.rate})", help="c₁")
        fields.number(
            f"{path}.per_time", f"More for each {units.one} since {since} ({units.rate})", help="c₂"
        )


def _search(planner: Planner) -> None:
    label = f"Cap on the number of services (up to {MOST_CYCLES_SHOWN - 1})"
    fields.bound(st.number_input, f"plans.{planner}.max_cycles", label, **_AS_SERVICES)
    if planner == "reliability":
        meaning = (
            "The paper searches from 50% to 99%. So does this page where an open range has no best limit."
        )
        for end in "lowest", "highest":
            label = f"{end.capitalize()} reliability allowed (%)"
            fields.number(f"plans.reliability.{end}", label, times=100, placeholder="Open", help=meaning)
        fields.radio(
            "plans.reliability.accounting",
            "Repairs are counted",
            {"expected": "All of them", "published": "As in the paper"},
            help="The paper multiplies the repairs by the reliability, and leaves out their stoppages.",
        )
