"""The worked cases of caps, discounting, fixed dates, shared stops and spares, as pmcore's inputs."""

import datetime
import json
import math
from pathlib import Path

import numpy as np

import pmcore as pm
from pmcore.catalog import Study
from pmcore.study.equipment import Equipment, Register
from pmcore.units import Units

TODAY = datetime.date.today()
CASES = json.loads((Path(__file__).parent / "reference" / "decisions.json").read_text("utf-8"))["cases"]


def cases_of(model):
    return [name for name, case in CASES.items() if case["model"] == model]


def law_of(figures):
    name, *parameters = figures
    return getattr(pm, name.capitalize())(*parameters)


def economics_of(figures):
    repair, service = (np.atleast_1d(figures[name]).tolist() for name in ("repair", "service"))
    hours = {"duration": figures["hours"]} if "hours" in figures else {}
    return pm.Economics(figures.get("income", 0), pm.Stop(*repair), pm.Stop(*service, **hours))


def plain_failure_count(law, until, cells=1500, age=0.0):
    """Times and M, by a plain recursion over the renewal equation with the trapezium rule."""
    times = np.linspace(0, until, cells + 1)
    failed = law.cdf(times)
    steps, count = np.diff(failed), np.full(cells + 1, failed[0] / (1 - failed[0]))
    for i in range(1, cells + 1):
        earlier = steps[:i] @ count[i - 1 :: -1] + steps[1:i] @ count[i - 1 : 0 : -1]
        count[i] = (failed[i] + earlier / 2) / (1 - failed[0] - steps[0] / 2)
    if age:
        first = 1 - law.reliability(age + times) / law.reliability(age)
        count = first + np.append(0, np.convolve(np.diff(first), (count[1:] + count[:-1]) / 2)[:cells])
    return times, count


def equipment(name, law, ages, costs=(5000, 500), **more):
    """A part of a plant, in calendar days unless other `units` are given."""
    usual = {"units": Units(time="days", per_year=365), "interval": math.inf, "day": TODAY}
    economics = costs and pm.Economics(0, *map(pm.Stop, costs))
    return Equipment(name=name, law=law, economics=economics, ages=np.array(ages, float), **usual | more)


def plant_study(*parts):
    return Study(equipment=Register(lambda: parts))
