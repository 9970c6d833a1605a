"""The inputs of the Inspections and tests page."""

from contextlib import suppress
from functools import partial

import streamlit as st

from pmcore.decisions.inspections import defects, hidden
from pmcore.decisions.inspections.figures import Figures, given_for, is_own, with_new_log, with_own_figures
from pmcore.decisions.inspections.inputs import Study, Topic
from pmcore.decisions.inspections.read import TEMPLATES
from pmcore.errors import InputError
from pmcore.study.part.costs import FIRST_DAY, LAST_DAY
from pmcore.ui import fields, reading_panel, visitor
from pmcore.ui.planner_fields import known_number, row
from pmcore.units import number


def inputs(study: Study, topic: Topic) -> None:
    figures = Figures(study, topic, {})
    with suppress(InputError):
        figures = (defects if topic == "defects" else hidden).figures_of(study)
    (_defects if topic == "defects" else _device)(figures, study.units.currency)
    path, given = f"inspections.{topic}", given_for(study, topic)
    with st.expander("From your log"):
        fields.upload(
            f"{path}.file",
            f"{next(iter(TEMPLATES[topic]))} (CSV or Excel)",
            then=partial(with_new_log, topic=topic),
            help="A row for each time that you looked, and for each breakdown: the asset, the date, the "
            "result.",
        )
        if given.file:
            st.button("Do without this log", on_click=lambda: visitor.change(f"{path}.file", None))
        reading_panel.templates(TEMPLATES[topic], "template")
    if not is_own(study, topic):
        st.button(
            "Start with my own figures",
            help="You can try one figure on the example. A second one also starts your own.",
            on_click=lambda: visitor.keep(with_own_figures(visitor.study(Study), topic)),
        )


def _figure(figures: Figures, name: str, label: str, meaning: str, empty: str = "Needed") -> None:
    """A field that shows the example's figure, or in grey what the user's records give."""
    supplied = figures.supplied.get(name)
    shown = figures.typed(name) if is_own(figures.study, figures.topic) else figures.get(name)
    known_number(
        f"inspections.{figures.topic}.{name}",
        label,
        None if shown is None else float(shown),
        placeholder=empty if supplied is None else f"{number(supplied)} (records)",
        help=meaning,
    )


def _today(figures: Figures) -> None:
    with row():
        _figure(
            figures, "current_days", "Today, every (days)", "The saving is against this interval.", "No rule"
        )
        fields.bound(
            st.date_input,
            f"inspections.{figures.topic}.last_done",
            "Last done",
            value=None,
            min_value=FIRST_DAY,
            max_value=LAST_DAY,
            format="YYYY-MM-DD",
            help="It gives the next date.",
        )


def _defects(figures: Figures, currency: str) -> None:
    with row():
        _figure(
            figures,
            "per_year",
            "Defects a year",
            "On one machine: those found in time, plus the failures; λ.",
        )
        meaning = "From when a defect can first be found until it fails, on average: the P-F interval."
        worked_out = "Needed" if figures.get("caught") is None else "Worked out"
        _figure(figures, "warning_days", "Warning (days)", meaning, worked_out)
    with row():
        _figure(
            figures, "repair_cost", f"A failure ({currency})", "All in: repair, damage and lost production."
        )
        _figure(
            figures,
            "service_cost",
            f"Mended in time ({currency})",
            "The planned repair of a defect that was found.",
        )
    _figure(
        figures,
        "inspection_cost",
        f"One inspection ({currency})",
        "For one machine, with any lost production.",
    )
    with st.expander("Today, and how well you find defects"):
        _today(figures)
        fields.number(
            "inspections.defects.caught",
            "Found in time today (%)",
            times=100,
            placeholder=number(100 * figures.supplied["caught"])
            if "caught" in figures.supplied
            else "Unknown",
            help="If you leave the warning time empty, it is worked out from this share and today's "
            "interval.",
        )
        meaning = "The chance that one inspection finds a defect that is there; r."
        fields.number("inspections.defects.detection", "One inspection finds (%)", times=100, help=meaning)
        meaning = (
            "Widely is the exponential law, and the cautious choice. Moderately is a Weibull of shape 2."
        )
        fields.select("inspections.defects.spread", "The warning time", defects.SPREADS, help=meaning)


def _device(figures: Figures, currency: str) -> None:
    with row():
        _figure(
            figures, "mean_years", "Mean life (years)", "The device's average time until it fails unseen."
        )
        _figure(
            figures,
            "test_cost",
            f"One test ({currency})",
            "For one device, with any lost production.",
            "Unknown",
        )
    with row():
        meaning = "How often it has to act. Once in ten years is 0.1."
        _figure(figures, "demands_per_year", "Demands a year", meaning, "Unknown")
        _figure(
            figures, "loss", f"Loss ({currency})", "What it costs if a demand meets a dead device.", "Unknown"
        )
    meaning = "The least share of the time in which it must be able to act. It is enough without any cost."
    fields.number(
        "inspections.device.target",
        "Required availability (%)",
        times=100,
        placeholder="No rule",
        help=meaning,
    )
    with st.expander("Today, repairs and time off line"):
        _today(figures)
        with row():
            fields.number(
                "inspections.device.test_hours", "A test takes (hours)", help="With the device off line."
            )
            fields.number("inspections.device.repair_hours", "A repair takes (hours)")
        _figure(
            figures,
            "repair_cost",
            f"One repair ({currency})",
            "Of a device that failed its test.",
            "Not counted",
        )
        meaning = "With the demands a year, this sets the availability that is required."
        _figure(figures, "accident_years", "At most one accident in (years)", meaning, "No rule")
