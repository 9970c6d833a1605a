"""The papers' view of one interval: the return over m transitions, and the chain behind it."""

import math

import numpy as np
import pandas as pd

from pmcore.charts.base import Figure
from pmcore.decisions.semi_markov import charts
from pmcore.decisions.semi_markov.chain import STATES, intervals_by_count, semi_markov_chain
from pmcore.decisions.semi_markov.charts import state_diagram
from pmcore.renewal.model import transitions_return, transitions_slope
from pmcore.study.cache import cached
from pmcore.study.part.costs import MAX_TRANSITIONS_SHOWN
from pmcore.study.part.interval import Case, best_for
from pmcore.units import counted, rounded


@cached
def _optima(case: Case) -> tuple[float, ...]:
    """τ₀ for m = 1, 2, ...; infinite when there is no income, for which the model has no optimum."""
    if not case.economics.income_rate:
        return (math.inf,) * MAX_TRANSITIONS_SHOWN
    counts = np.arange(1, MAX_TRANSITIONS_SHOWN + 1)
    return tuple(intervals_by_count(case.law, case.economics, counts).tolist())


@cached
def slider_range(case: Case) -> tuple[float, float]:
    """The step of the interval slider, and its end."""
    life = float(case.law.quantile(0.99))
    end = rounded(max(life, 1.3 * min(_optima(case)[0], 3 * life) if case.economics.income_rate else 0), 2)
    return 10.0 ** (math.floor(math.log10(end)) - 3 + (f"{end:e}" >= "5")), end


def tried_interval(case: Case, count: int, trial: float | None) -> float:
    """Where the slider stands: at the user's value, or else at the optimum."""
    step, end = slider_range(case)
    if trial is None:
        best = _optima(case)[count - 1]
        trial = rounded(step * round((best if best <= end else end / 2) / step), 6)
    return min(max(trial, step), end)


def returns(case: Case, count: int, interval: float) -> tuple[str, Figure, Figure]:
    law, economics, units = case.law, case.economics, case.units
    best, end = _optima(case)[count - 1], slider_range(case)[1]
    intervals = np.append(np.linspace(end / 200, end, 120), interval)
    values = transitions_return(law, economics, count, intervals)
    slopes = transitions_slope(law, economics, count, intervals)
    most = float(transitions_return(law, economics, count, best))
    sentence = (
        f"Over {counted(count, 'transition')}, an interval of {units.span(interval, 6)} returns "
        f"{units.money(values[-1], 5)}."
    )
    if economics.income_rate:
        sentence += f" The best is {units.interval(best, 4)}, which returns {units.money(most, 5)}."
    tried = interval, float(values[-1]), float(slopes[-1])
    return sentence, *charts.return_charts(
        intervals[:-1], values[:-1], slopes[:-1], units, best=(best, most), tried=tried
    )


def optimum_by_count(case: Case, count: int) -> Figure | None:
    optima = np.array(_optima(case)[: max(count, 20)])
    if np.isinf(optima).all():
        return None
    return charts.best_by_count_chart(np.arange(1.0, len(optima) + 1), optima, count, case.units)


def return_table(case: Case, count: int, interval: float) -> pd.DataFrame:
    """v₁ for the intervals and the numbers of transitions around those of the sliders."""
    first = max(count - 5, 1)
    counts = np.arange(first, first + 11)
    intervals = interval + slider_range(case)[0] * np.arange(-10, 11)
    intervals = intervals[intervals > 0]
    values = transitions_return(case.law, case.economics, counts[None, :], intervals[:, None])
    table = pd.DataFrame(values, columns=[f"m = {each}" for each in counts])
    table.insert(0, f"τ ({case.units.time})", intervals)
    return table


@cached
def states(case: Case) -> tuple[str, Figure, pd.DataFrame]:
    """The chain at the best interval for the chosen goal."""
    interval, units = float(best_for(case).interval), case.units
    chain = semi_markov_chain(case.law, case.economics, interval)
    table = pd.DataFrame(
        {
            "State": STATES,
            **{
                f"P to {name.lower()}": column
                for name, column in zip(STATES, chain.transitions.T, strict=True)
            },
            "Share of visits": chain.stationary,
            "Share of time": chain.time_shares,
            f"Stay ({units.time})": chain.stay_times,
            f"Return ({units.currency})": chain.returns,
        }
    )
    sentence = (
        f"At the optimum ({case.exact(interval)}). P is the chance of the next move, and the share of "
        "visits is its stationary distribution. As in the papers, a stop's fixed cost counts against the run "
        "that it ends, and only its parts and labour against the stop."
    )
    return sentence, state_diagram(chain, units), table
