"""The inspections or tests that the Monte Carlo check simulates."""

import math

from pmcore.charts import base
from pmcore.charts.simulation import Measure, Trial
from pmcore.decisions.inspections import defects, hidden
from pmcore.decisions.inspections.inputs import Study
from pmcore.decisions.inspections.plan import Plan, spoken
from pmcore.decisions.inspections.simulate import LIVES, simulate_inspections, simulate_tests
from pmcore.errors import InputError
from pmcore.renewal.economics import Stop
from pmcore.study.experiment import Experiment, affordable_runs, cost_measures

_DEFECTS = 20
"""About so many arise in one history."""


def experiment(study: Study) -> Experiment:
    return _inspections(study) if study.inspections.topic == "defects" else _tests(study)


def _intervals(plan: Plan) -> list[tuple[str, str, float]]:
    advised = [(f"Every {spoken(plan.days)}", base.BEST, plan.days)] * plan.has_interval
    if plan.today is None or plan.today == plan.days:
        return advised
    return [*advised, (f"Today: every {spoken(plan.today)}", base.TODAY, plan.today)]


def _inspections(study: Study) -> Experiment:
    model, choices = defects.case_of(study).model, study.simulation
    if not model.defect_rate:
        raise InputError("No defects arise, so there is nothing to simulate.")
    intervals, length = _intervals(defects.plan_of(study)), _DEFECTS / model.defect_rate
    longest = max([1.5 * length, *(days for _, _, days in intervals)])
    runs = affordable_runs(choices.runs, 4 * model.defect_rate * longest)
    figures = model.delay, model.defect_rate, model.detection
    costs = model.inspection_cost, model.service_cost, model.repair_cost
    trials = tuple(
        Trial(
            name,
            colour,
            float(model.cost_rate(days)) if math.isfinite(days) else model.defect_rate * model.repair_cost,
            simulate_inspections(*figures, costs, days, length=length, runs=runs, seed=choices.seed),
        )
        for name, colour, days in (*intervals, ("No inspections", base.FAILURE, math.inf))
    )
    units = hidden.DAYS.updated(currency=study.units.currency)
    return Experiment(trials, units, *cost_measures(units), f"about {spoken(length, 2)}")


def _tests(study: Study) -> Experiment:
    case, intervals, choices = hidden.case_of(study), _intervals(hidden.plan_of(study)), study.simulation
    if not intervals:
        raise InputError("No test is advised, so there is nothing to simulate. Enter today's interval.")
    device, units = case.device, case.life.units.updated(currency=study.units.currency)
    if case.yearly_risk:
        measures, test, repair, rate = (
            cost_measures(units),
            device.test,
            device.repair,
            device.unprotected_rate,
        )
    else:
        measures = Measure("Unprotected", "%", 100), Measure("Unprotected so far", units.time)
        test, repair, rate = Stop(duration=device.test.duration), Stop(duration=device.repair.duration), 1.0
    trials = []
    for name, colour, days in intervals:
        every = days * case.per_day
        formula = device.cost_rate(every) if case.yearly_risk else 1 - device.availability(every)
        run = simulate_tests(device.law, test, repair, rate, every, runs=choices.runs, seed=choices.seed)
        trials.append(Trial(name, colour, float(formula), run))
    return Experiment(tuple(trials), units, *measures, f"{LIVES} devices in a row")
