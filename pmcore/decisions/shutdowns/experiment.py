"""The plan that the Monte Carlo check simulates."""

import math
from dataclasses import replace

from pmcore.charts import base
from pmcore.charts.simulation import Trial
from pmcore.decisions.shutdowns.case import posed
from pmcore.decisions.shutdowns.inputs import Study
from pmcore.decisions.shutdowns.plans import cost_of, planned, rhythm_of
from pmcore.errors import InputError
from pmcore.simulation.block import Rota, simulate_rotas
from pmcore.study.experiment import Experiment, affordable_runs, cost_measures
from pmcore.units import Units, counted, day_in_words

_DAYS_WITHOUT_STOPS = 5 * 365.0


def experiment(study: Study) -> Experiment:
    case, found, _ = posed(study)
    if case.shutdowns:
        plan = planned(case)
        if math.isinf(cost := plan.best.cost - plan.best.wear_left):
            raise InputError("There is no plan to simulate.")
        services, setups = plan.services, plan.setups
        span = f"the time until {day_in_words(case.date(case.end))}"
    else:
        rhythm = rhythm_of(case)
        stops = rhythm.stops.tolist()
        new = tuple(kind._replace(ages=(0.0,) * len(kind.ages)) for kind in case.kinds)
        case = replace(case, kinds=new, end=stops[-1] if stops else _DAYS_WITHOUT_STOPS)
        services = [stops[each - 1 :: each] if each else [] for each in rhythm.best.multiples]
        setups = [(time, case.setup_cost) for time in stops]
        cost = cost_of(case, services) + case.setup_cost * len(stops)
        span = f"the first {counted(len(stops), 'stop') if stops else 'five years'}, from new parts"
    rotas = [
        Rota(kind.law, kind.economics, times, kind.ages[place])
        for (kind, place), times in zip(case.units, services, strict=True)
    ]
    draws = sum(len(kind.ages) * case.end / float(kind.law.mean()) for kind in case.kinds)
    runs = affordable_runs(study.simulation.runs, draws + sum(len(times) + 1 for times in services))
    run = simulate_rotas(rotas, case.end, setups, runs=runs, seed=study.simulation.seed, as_rate=True)
    units = Units(time="days", per_year=365, currency=found.currency)
    return Experiment(
        (Trial("The plan", base.BEST, cost / case.end, run),), units, *cost_measures(units), span
    )
