"""The forecast that the Monte Carlo check simulates."""

import math

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.charts import base
from pmcore.charts.simulation import Measure, Trial
from pmcore.decisions.remaining_life.case import outlook_of, units_of
from pmcore.decisions.remaining_life.inputs import Study
from pmcore.decisions.remaining_life.model import unstraightened
from pmcore.decisions.remaining_life.simulate import FUTURES, STEPS, simulate_futures
from pmcore.errors import InputError
from pmcore.study.experiment import Experiment, affordable_runs


def experiment(study: Study) -> Experiment:
    outlook, units = outlook_of(study), units_of(study)
    for unit in outlook.running:
        if unit.life.bounds and math.isfinite(unit.life.remaining) and np.diff(unit.life.bounds) > 0:
            break
    else:
        raise InputError("The check needs a unit with three readings or more that heads for its limit.")
    life, (low, high), power = unit.life.readings, unit.life.bounds, outlook.power
    marks = [
        ("earliest", low, base.BEST),
        ("likeliest" if unit.life.at_last_pace is None else "average pace", unit.life.remaining, base.MODEL),
        ("latest", high, base.FAILURE),
    ][: 2 + math.isfinite(high)]

    def as_reading(values: FloatArray) -> FloatArray:
        most = 10 * max(abs(life.values).max(), abs(life.threshold))
        return np.minimum(unstraightened(life.sign * values, power), most)

    walk, distance = life.walk(power), life.distance(power)
    runs = simulate_futures(
        walk.times,
        walk.values,
        walk.values[-1] + distance,
        walk.resolution,
        [horizon for _, horizon, _ in marks],
        as_reading,
        runs=affordable_runs(study.simulation.runs, FUTURES * STEPS),
        seed=study.simulation.seed,
    )
    trials = tuple(
        Trial(f"After {units.span(horizon)} ({name})", colour, walk.chance_of(distance, horizon), run)
        for (name, horizon, colour), run in zip(marks, runs, strict=True)
    )
    measures = Measure("Past the limit", "%", 100), Measure(unit.name, outlook.measured)
    return Experiment(trials, units, *measures, f"{FUTURES} futures of {unit.name}")
