"""The inputs of the Condition limit page."""

from functools import partial

import streamlit as st

from pmcore.reading.signals import SIGNAL_TEMPLATES
from pmcore.study.answers.signal_case import MOST_UNITS, units_of, with_new_file
from pmcore.study.model import Study
from pmcore.ui import fields, interval_panel, life_panel, reading_panel

_LAW_SOURCES = {
    "lives": "Fitted to these lives",
    "life": "From Data and fit",
    "typed": "A law that I type",
    "alpha_beta": "Lee's α and β",
}


def units_and_costs(study: Study) -> None:
    units = units_of(study)
    price, start = st.columns(2, gap="xsmall", vertical_alignment="bottom")
    with price:
        fields.number(
            "signal.monitoring_rate",
            f"Monitoring ({units.currency}/{units.one})",
            step=0.1,
            placeholder="Unknown",
            help="What monitoring one unit costs: sensors, rounds and analysis; the paper's c_d.",
        )
    with start:
        meaning = "What a new unit reads. The signal may rise or fall from it; the paper's S_pz."
        fields.number("signal.start", "Signal when new", step=0.1, help=meaning)
    fields.upload(
        "signal.file",
        "Lives and signals (CSV or Excel)",
        then=partial(with_new_file, study),
        help=f"A row for each failed unit: its life and its last signal. Up to {MOST_UNITS:,}.",
    )
    if study.signal.file is not None:
        interval_panel.costs(study)
        return
    for name, stop in (("repair_cost", "failure"), ("service_cost", "planned service")):
        fields.number(f"signal.example_costs.{name}", f"Cost of a {stop} ({units.currency})")


def laws(study: Study) -> None:
    source, time = study.signal.law_source, units_of(study).time
    with st.expander("The laws"):
        fields.number(
            "signal.signal_location",
            "Signal before which nothing fails",
            step=0.1,
            placeholder="Unknown",
            help="The location of the signal's Weibull law. Leave it empty unless you know it.",
        )
        meaning = "The fixed interval and run to failure go by this law."
        fields.select("signal.law_source", "Life law", _LAW_SOURCES, help=meaning)
        if source == "lives":
            fields.number(
                "signal.life_location", f"Age before which nothing fails ({time})", placeholder="Unknown"
            )
        elif source == "typed":
            life_panel.law_fields("signal.typed", study.updated(units=units_of(study)))
        elif source == "alpha_beta":
            meaning = f"The failure rate is α·β·t^(β − 1), with t in {time}."
            fields.number("signal.alpha", "α", help=meaning)
            fields.number("signal.beta", "β", step=0.1, help=meaning)
    with st.expander("Template to fill in"):
        reading_panel.templates(SIGNAL_TEMPLATES, "lives and signals")


def unit_in_service(study: Study) -> None:
    age, signal = st.columns(2)
    with age:
        fields.number("signal.unit_age", f"Age of the unit now ({units_of(study).time})")
    with signal:
        fields.number("signal.unit_signal", "Its signal now", step=0.1)
