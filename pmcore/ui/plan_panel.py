"""The inputs of the two planners for imperfect maintenance."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from pmcore.study.answers import plan_case, plans
from pmcore.study.answers.plan_schedule import daily_use, start_of
from pmcore.study.inputs.plans import EARLIEST_START, LATEST_START, MOST_CYCLES_SHOWN, FactorInput, Planner
from pmcore.study.model import Study
from pmcore.ui import fields, life_panel, places, show

_SOURCES = {
    "example": "The worked example",
    "life": "From Data and fit",
    "effect": "From Maintenance effect",
    "typed": "A law that I type",
    "alpha_beta": "Lee's α and β",
}
_COSTS = {
    "repair": ("Repair", "One failure. The repair leaves the machine as worn as it was (Cm)."),
    "service": ("Service", "One planned service or overhaul (Cp)."),
    "replacement": ("New one", "Replacing the machine, less what the old one fetches (Cr)."),
    "stoppage": (
        "Each stop also costs",
        "Lost production, added once to each repair, service and replacement.",
    ),
}
_FORMS = {
    "paper": "As in the paper",
    "constant": "The same each time",
    "list": "A list, service by service",
    "ratio": "A ratio",
}


class _FactorWords(NamedTuple):
    """A factor as the user sees it: the percentage by which it lies below or above 1."""

    title: str
    percentage: str
    symbol: str
    sign: int

    def shown(self, factor: float | None) -> float | None:
        return None if factor is None else round(100 * self.sign * (factor - 1), 8) + 0.0

    def stored(self, percentage: float | None) -> float | None:
        return (
            None if percentage is None or pd.isna(percentage) else round(1 + self.sign * percentage / 100, 12)
        )


_KEPT = {
    "failure_rate": _FactorWords(
        "What a service removes", "Failure rate removed (%)", "the share left, ρ", -1
    ),
    "reliability": _FactorWords("What a service removes", "Wear removed (%)", "the share left, a", -1),
}
_WEAR = _FactorWords("Faster wear after a service", "Wear gets faster by (%)", "the multiple, b", 1)


def _number(path: str, label: str, shown: Callable[[Any], Any], **options: Any) -> None:
    """A number that is shown otherwise than it is stored."""
    fields.bound(st.number_input, path, label, shown=shown, value=None, format="%.10g", step=1.0, **options)


def inputs(study: Study, planner: Planner) -> None:
    _law(study, planner)
    for name, column in zip(("repair", "service", "replacement"), st.columns(3, gap="xsmall"), strict=True):
        with column:
            _cost(study, planner, name)
    _factor(study, f"plans.{planner}.kept", _KEPT[planner])
    if planner == "reliability":
        _factor(study, "plans.reliability.wear", _WEAR)
    with st.expander("Today's plan"):
        _today(study, planner)
    with st.expander("Try your own plan"):
        _own_plan(study, planner)
    with st.expander("Stoppage and running costs"):
        _cost(study, planner, "stoppage")
        _running_costs(study, planner)
    with st.expander("Limits of the search"):
        _search(planner)


def _law(study: Study, planner: Planner) -> None:
    source = plan_case.law_source(study)
    fields.select(
        "plans.law_source",
        "How the machine fails",
        _SOURCES,
        shown=lambda _: _SOURCES[source],
        then=plans.without_own_plans,
        help="The life law of a new machine. Both overhaul planners use this choice and the costs below.",
    )
    if source == "typed":
        life_panel.law_fields("plans.typed", study)
    elif source == "alpha_beta":
        meaning = f"The failure rate is α·β·t^(β − 1), with t in {study.units.time}."
        for name, symbol, column in zip(("alpha", "beta"), "αβ", st.columns(2, gap="xsmall"), strict=True):
            with column:
                fields.number(f"plans.{name}", symbol, step=0.1, help=meaning)
    elif source == "effect" and not plan_case.fitted_law(study, planner):
        places.link("maintenance_effect", "Fit a log on Maintenance effect")


def _cost(study: Study, planner: Planner, name: str) -> None:
    (label, meaning), cost = _COSTS[name], plan_case.costs_of(study, planner)[name]
    _number(f"plans.costs.{name}", f"{label} ({study.units.currency})", lambda _: cost, help=meaning)


def _factor(study: Study, path: str, words: _FactorWords) -> None:
    given: FactorInput = study.at(path)
    meaning = f"The schedule lists it for each service. The papers give {words.symbol}, for the i-th service."
    fields.select(f"{path}.form", words.title, _FORMS, help=meaning)
    if given.form == "constant":
        _number(f"{path}.constant", words.percentage, words.shown, stored=words.stored)
    elif given.form == "list":
        fields.table(
            f"{path}.listed",
            pd.DataFrame({words.percentage: [words.shown(factor) for factor in given.listed]}, dtype=float),
            lambda edited: tuple(map(words.stored, edited[words.percentage])),
            num_rows="dynamic",
            placeholder="",
        )
        show.caption("A row for each service in turn. The plan has no more services than rows.")
    elif given.form == "ratio":
        show.caption(f"For the i-th service, {words.symbol} = (p·i + q)/(r·i + s)")
        for name, column in zip("pqrs", st.columns(4, gap="xsmall"), strict=True):
            with column:
                fields.number(f"{path}.ratio.{name}", name)


def _today(study: Study, planner: Planner) -> None:
    path, time = plan_case.times_path(study, planner), plan_case.units_of(study, planner).time
    interval = plan_case.times_of(study, planner).todays_interval
    _number(
        f"{path}.todays_interval", f"Today's interval ({time})", lambda _: interval, placeholder="No services"
    )
    fields.number(
        f"{path}.todays_life",
        f"Replaced today after ({time})",
        placeholder="At the cheapest stop",
        help="Left empty, today's plan is given the best time to replace.",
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
    per_year = plan_case.units_of(study, planner).per_year
    label, times = {
        "failure_rate": ("Your limit (failures a year)", per_year),
        "reliability": ("Your limit (% reliability)", 100),
    }[planner]
    fields.number(f"plans.{planner}.threshold", label, times=times, placeholder="The best")


_AS_SERVICES: dict[str, Any] = {
    "shown": lambda cycles: None if cycles is None else cycles - 1,
    "stored": lambda services: None if services is None else services + 1,
    "value": None,
    "min_value": 0,
    "max_value": MOST_CYCLES_SHOWN - 1,
}


def _running_costs(study: Study, planner: Planner) -> None:
    path, units = f"{plan_case.times_path(study, planner)}.running", plan_case.units_of(study, planner)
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


def dates(study: Study, planner: Planner) -> None:
    """What turns running time into dates."""
    label, times = daily_use(plan_case.units_of(study, planner))
    start, use = st.columns(2)
    with start:
        fields.bound(
            st.date_input,
            "plans.start",
            "The machine is new on",
            shown=lambda _: start_of(study),
            value=None,
            min_value=EARLIEST_START,
            max_value=LATEST_START,
            format="YYYY-MM-DD",
            help="For a machine that is already running, give the day on which it started.",
        )
    with use:
        fields.number(
            f"{plan_case.units_path(study, planner)}.per_year",
            label,
            times=times,
            format="%.4g",
            help="The average over all days of the year. Every figure “a year” follows it too.",
        )
