"""Fleet: from a work-order export to what to change first in a whole plant."""

import streamlit as st

from pmcore.decisions.fleet.answer import about, answer, units_of
from pmcore.decisions.fleet.case import history_of, plan_of, reporting
from pmcore.decisions.fleet.inputs import Study
from pmcore.decisions.fleet.panels import inputs, reading, tabs
from pmcore.errors import InputError
from pmcore.ui import show, visitor

fleet, currency = visitor.study(Study).fleet, visitor.study(Study).units.currency
history, plan = None, None

show.title("Fleet", about(fleet))
reading.questions()
with st.container():
    place = st.empty()
    try:
        with st.spinner("Reading the work orders"):
            history = history_of(fleet)
        with reporting(lambda done, groups: place.progress(done / groups, f"{done:,} of {groups:,} groups")):
            plan = plan_of(fleet)
        with place.container():
            show.answer(answer(plan, units_of(history, currency)))
    except InputError as problem:
        if history is not None:
            show.error(str(problem))

left, results = st.columns([1, 2], gap="medium")
with left:
    inputs.log(fleet)
    with st.container():  # always there, so that the inputs below stay open when the plan comes or goes
        if plan is not None:
            tabs.to_send(fleet, plan, units_of(plan.history, currency))
    inputs.costs(currency, wanted=plan is not None and not plan.unpriced.empty)
    inputs.timing(fleet)
with results:
    tabs.draw(fleet, history, plan, currency)

show.method(r"""
**From rows to lives.** The orders of one component on one asset on one day are one event, a failure if any of
them is. Each event makes the part new. A failure ends a life as a failure; a service, or the end of the log,
ends it as a suspension (removed or still running). The time before a part's first record is left out.

**Each group** gets a Weibull law by maximum likelihood, and the same advice as on the Best interval page: the
interval $\tau$ with the least cost per unit of time, $\big(C_s + (C_f - C_s)\,F(\tau)\big) / U(\tau)$. Here
$C_f$ and $C_s$ are the costs of a failure and of a service, $F$ is the chance of failing first and $U$ the
mean running time. Today's interval is the median age at which the log shows parts being serviced.

**A change is listed** only if the verdict supports it and it beats today's practice with a chance of 90% or
more. Where wear is unproven, an interval below the whole band is still lengthened to the band's near end.
Only those changes count in the total. Trends are tested at 1% (Lewis and Robinson).

**The next 12 months** follow from each part's present age by the renewal equation. With fewer than five
failures, a constant failure rate stands in for the fitted law.
""")
