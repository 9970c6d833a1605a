"""The Subsystems tab of the reliability planner."""

import pandas as pd
import streamlit as st

from pmcore.decisions.overhauls import case, subsystems_answer
from pmcore.decisions.overhauls.inputs import MOST_SUBSYSTEMS, Study
from pmcore.reading.options import ReadingOptions
from pmcore.study.stored_file import sample_file
from pmcore.ui import fields, reading_panel, show

_PATH = "plans.reliability.subsystems"


def draw(study: Study) -> None:
    show.caption(subsystems_answer.about(study))
    understanding = subsystems_answer.understanding_of(study)
    unread = understanding is not None and reading_panel.question(f"{_PATH}.reading", understanding)
    results = st.container()
    _choices()
    _source(study)
    if understanding is not None:
        reading_panel.details(f"{_PATH}.reading", understanding)
    if not unread:
        with results, show.problems():
            _results(study)


def _results(study: Study) -> None:
    show.cautions(subsystems_answer.cautions(study))
    show.text(subsystems_answer.summary(study))
    show.chart(subsystems_answer.schedule_chart(study))
    show.table(subsystems_answer.reliability_table(study), "the subsystems' reliability", digits=3)
    show.chart(subsystems_answer.pareto(study))


def _choices() -> None:
    rank, share, count = st.columns(3)
    with rank:
        fields.select(
            f"{_PATH}.rank_by", "Rank subsystems by", {"failures": "Failures", "downtime": "Downtime"}
        )
    with share:
        fields.whole(f"{_PATH}.share", "Plan for those that cause (%)", 50, 100)
    with count:
        fields.whole(f"{_PATH}.at_each_stop", "Subsystems at each service", 1, 50)


def _source(study: Study) -> None:
    fields.upload(
        f"{_PATH}.file",
        f"A failure log or a table of laws, for up to {MOST_SUBSYSTEMS} subsystems",
        then=lambda changed: changed.changed(f"{_PATH}.reading", ReadingOptions()),
        help="A log has a row for each failure: its subsystem, and a date or a running time.",
    )
    with st.container(horizontal=True):
        for label, name in (
            ("a sample log", subsystems_answer.SAMPLE_LOG),
            ("a sample table", subsystems_answer.SAMPLE_LAWS),
        ):
            content = sample_file(name).content
            show.download(f"Download {label}", content.__bytes__, name, "text/csv", type="tertiary")
    column, time = st.column_config, case.units_of(study, "reliability").time
    columns = {
        "name": column.TextColumn("Subsystem", max_chars=120),
        "shape": column.NumberColumn("Shape"),
        "scale": column.NumberColumn(f"Scale ({time})"),
        "failures": column.NumberColumn("Failures", help="For the Pareto chart. May be left empty."),
        "downtime": column.NumberColumn("Downtime", help="In any one unit. May be left empty."),
    }
    rows = pd.DataFrame([dict(row) for row in subsystems_answer.rows_of(study)], columns=list(columns))
    fields.table(
        f"{_PATH}.rows",
        rows.astype({name: "string" if name == "name" else float for name in columns}),
        lambda edited: tuple(row.dropna().to_dict() for _, row in edited.iterrows()),
        then=lambda changed: changed.changed(f"{_PATH}.file", None),
        column_config=columns,
        num_rows="dynamic",
        placeholder="",
    )
