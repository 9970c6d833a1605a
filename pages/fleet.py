"""Fleet: which assets cost most, which are getting worse, and what next year brings."""

import streamlit as st

from pmcore.catalog import Study
from pmcore.decisions.fleet import assets
from pmcore.decisions.fleet.answer import about
from pmcore.decisions.fleet.case import history_of, plan_of, review_of
from pmcore.decisions.fleet.panels import assets as view
from pmcore.decisions.fleet.panels import reading, tabs
from pmcore.errors import InputError
from pmcore.escaping import for_markdown
from pmcore.planning.plan import units_of
from pmcore.plant.budget import budget_of
from pmcore.shell import visit
from pmcore.ui import long_work, navigation, show, visitor

study = visitor.study(Study)
fleet, history, plan = study.fleet, None, None

with show.title("Fleet", about(fleet)):
    navigation.button("start", "See each part")
reading.questions()
try:
    history = history_of(fleet)
    whole = long_work.result("Reviewing the assets", review_of, fleet)
    plan, review, units = plan_of(fleet), view.filtered(whole), units_of(history, study.units.currency)
    show.answer(assets.card(review, units))
except InputError as problem:
    if history is not None:
        show.error(problem.plain)


def decide(place: int) -> None:
    """The ways from an asset, or its class, to a decision."""
    with st.container(horizontal=True):
        for name, is_class, whose in assets.subjects(whole, place):
            for page, question in ("maintenance_effect", "Overhaul"), ("economic_life", "When to replace"):
                if st.button(for_markdown(f"{question} {whose}?"), key=f"decide:{page}:{is_class}"):
                    visit.desk().open_assets(name, is_class=is_class)
                    navigation.go(page)


def by_asset() -> None:
    view.overview(whole, review, fleet.pareto_by, units, decide)


def budget() -> None:
    year = long_work.result("Forecasting the next 12 months", budget_of, study)
    show.text(year.sentence())
    show.chart(year.chart())
    with st.expander("By month"):
        show.table(year.table(), "the budget")


tabs.draw(fleet, history, plan, study.units.currency, by_asset, budget)

show.method(r"""
**Next year's failures** of an asset are $(a + k)/(a/m + e)$ a day, where $k$ and $e$ are its failures and
days in use, with the older ones counting less, and $m$ is the rate of its class. A raw count would pick last
year's bad luck. **A bad actor** has more of its class's failures than chance explains, given how many assets
were looked at. **Getting worse** means that its failures come clearly faster and faster.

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
