"""Fleet: from a work-order export to what to change first in a whole plant."""

from dataclasses import replace

import streamlit as st

from pmcore.decisions.fleet.answer import about, checked_answer
from pmcore.decisions.fleet.case import history_of, plan_of
from pmcore.decisions.fleet.inputs import Study
from pmcore.decisions.fleet.panels import inputs, reading, tabs
from pmcore.decisions.fleet.plan import units_of
from pmcore.errors import InputError
from pmcore.ui import long_work, show, visitor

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
    sending = st.container()  # always there, so that the inputs below stay open when the plan comes or goes
    inputs.log(fleet)
    inputs.costs(fleet, plan, units_of(history, currency).currency if history else currency)
    inputs.required(history)
    inputs.timing(fleet)
if plan is not None:
    units = units_of(plan.history, currency)
    card = checked_answer(plan, units)
    with top:
        show.answer(replace(card, cautions=()))
        inputs.services_renew(plan)
    with sending:
        tabs.to_send(fleet, plan, units)
    with explanation:
        tabs.first_chart(plan, units)
        show.cautions((*card.cautions, *plan.history.cautions))
tabs.draw(fleet, history, plan, currency)

show.method(r"""
**From rows to lives.** The orders of one component on one asset on one day are one event, a failure if any of
them is. Each event makes the part new. A failure ends a life as a failure; a service, or the end of the log,
ends it as a suspension (removed or still running). The time before a part's first record is left out.

**The plant teaches each group.** Some fifty forms of life law, each at many median lives, are weighed by the
group's own records and by how usual they are in this plant. Mean costs are learned in the same way.

**The interval** $\tau$ has the least expected cost per unit of time, $\big(C_s + (C_f - C_s)\,F(\tau)\big) /
U(\tau)$, averaged over those laws and costs. Here $C_f$ and $C_s$ are the costs of a failure and of a
service, $F$ is the chance of failing first and $U$ the mean running time. Today's interval is the median age
at which the log shows parts being serviced.

**A change is listed** if it is expected to save 1% of the cost, with a chance of 70% or more of saving at
all, and gains that outweigh twice its losses. Only those changes count in the total. A longer interval starts
at no more than 1.5 times today's.

**The next 12 months** follow from each part's present age by the renewal equation. The check on the last
12 months learns from the earlier log alone, and plays that year out under the services that were done.
""")
