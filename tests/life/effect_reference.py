"""A machine followed one event at a time, as a check that shares no code with the fit."""

import math
from dataclasses import dataclass

import numpy as np

import pmcore as pm


@dataclass(frozen=True)
class Truth:
    service: str = "minimal"
    repair: str = "minimal"
    shape: float = 2.5
    scale: float = 1000.0
    service_kept: float = 0.3
    repair_kept: float = 0.6
    wear_factor: float = 1.0


class Machine:
    def __init__(self, truth):
        self.truth = truth
        self.renew()

    def renew(self):
        self.age = self.settled_age = self.cut = 0.0
        self.factor = 1.0

    def rate(self, later=0.0):
        shape, scale = self.truth.shape, self.truth.scale
        return self.factor * shape / scale * ((self.age + later) / scale) ** (shape - 1) - self.cut

    def run(self, time):
        """Age by `time`, and return the failures expected in it."""
        before, after = ((age / self.truth.scale) ** self.truth.shape for age in (self.age, self.age + time))
        self.age += time
        return self.factor * (after - before) - self.cut * time

    def act(self, action):
        effect, kept = getattr(self.truth, action), getattr(self.truth, f"{action}_kept")
        if effect == "perfect":
            self.renew()
        elif effect == "kijima1":
            self.age = self.settled_age = self.settled_age + kept * (self.age - self.settled_age)
        elif effect == "kijima2":
            self.age = self.settled_age = kept * self.age
        elif effect == "rate_cut":
            self.cut += (1 - kept) * self.rate()
        if action == "service":
            self.factor *= self.truth.wear_factor


def log_likelihood(log, truth):
    total, machines, clocks = 0.0, {}, {}
    order = {"failure": 0, "service": 1, "end": 2}
    for time, _, asset, event in sorted(
        zip(log.time, map(order.get, log.event), log.asset, log.event, strict=True)
    ):
        machine = machines.setdefault(asset, Machine(truth))
        total -= machine.run(time - clocks.get(asset, 0.0))
        clocks[asset] = time
        if event == "failure":
            total += math.log(machine.rate())
        if event != "end":
            machine.act("repair" if event == "failure" else "service")
    return total


def simulated_log(truth, machines, seed, services=4):
    """Failures by thinning, which needs a shape of 1 or more, between services at random times."""
    rng, rows = np.random.default_rng(seed), []
    for asset in range(machines):
        machine, now = Machine(truth), 0.0
        for event in ["service"] * services + ["end"]:
            due = now + truth.scale * rng.uniform(0.4, 1.2)
            while now < due:
                ceiling = machine.rate(due - now)
                wait = rng.exponential(1 / ceiling)
                machine.run(min(wait, due - now))
                now = min(now + wait, due)
                if now < due and rng.uniform() * ceiling < machine.rate():
                    rows.append((asset, now, "failure"))
                    machine.act("repair")
            rows.append((asset, now, event))
            machine.act("service")
    return pm.EventLog(*zip(*rows, strict=True))
