"""Fleet: from a work-order export to what to change first in a whole plant."""

from dataclasses import replace

import streamlit as st

from pmcore.decisions.fleet.answer import MEASURES, about, checked_answer, pareto
from pmcore.decisions.fleet.case import history_of, plan_of
from pmcore.decisions.fleet.inputs import Study
from pmcore.decisions.fleet.panels import inputs, reading, tabs
from pmcore.errors import InputError
from pmcore.planning.plan import units_of
from pmcore.ui import fields, long_work, navigation, show, visitor

fleet, currency = visitor.study(Study).fleet, visitor.study(Study).units.currency
history, plan = None, None

show.title("Fleet", about(fleet))
reading.questions()
top = st.container()
with top:
    try:
        history = history_of(fleet)
        plan = long_work.result("Planning the plant", plan_of, fleet)
    except InputError as problem:
        if history is not None:
            show.error(str(problem))

explanation, right = st.columns([2, 1], gap="medium")
with right:
    navigation.button("start", "See each part", type="primary")
    inputs.costs(fleet, plan, units_of(history, currency).currency if history else currency)
    if plan is not None:
        inputs.required(plan)
    inputs.timing(fleet)
if plan is not None:
    units = units_of(plan.history, currency)
    card = checked_answer(plan, units)
    with top:
        show.answer(replace(card, cautions=()))
    with explanation, show.problems():
        fields.radio("fleet.pareto_by", "Rank the groups by", MEASURES)
        show.chart(pareto(plan.history, fleet.pareto_by, units))
        show.cautions((*card.cautions, *plan.history.cautions))
tabs.draw(fleet, history, plan, currency)

show.method(r"""
**From rows to events.** The orders of one component on one asset on one day are one event, and so is a burst
of repairs within days. Downtime is no age, and all parts age on the plant's own season.

**What a job does is learned.** Three accounts compete for each group. In *wear*, the failure rate $h(v)$
rises with a virtual age $v$, of which a service takes off the share $p$ and a repair the share $c$. In *no
effect*, the rate does not depend on the services. In *inspection*, a service finds defects before they fail.
Each is weighed by the group's records and by how usual it is in this plant. So are the mean costs.

**The interval** $\tau$ has the least expected cost per unit of time, $C_f\,f(\tau) + C_s\,s(\tau)$, averaged
over those accounts and costs. Here $f$ and $s$ are the long-run rates of failures and of services, on fixed
dates if that is how the plant works, and $C_f$ and $C_s$ are their costs.

**Advice is listed** if it is expected to save 1% of the cost, with a chance of 70% or more of saving at all,
and gains that outweigh twice its losses. Less service saves at most what the dropped services cost. A stop,
and advice on thin evidence or for a whole machine, is a *trial*, and is not in the total.

**The next 12 months** are played out from each part's present state under the same accounts. The check on
the last 12 months learns from the earlier log alone, and plays that year out under the real services.
""")
