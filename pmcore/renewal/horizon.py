"""What a fixed interval loses from new until an end date, for one asset.

The asset is renewed at each failure, so the mean count of failures solves a renewal equation over the time
to the first failure, which an FFT solves on a grid. Services follow each renewal at known times, and are
summed off the grid, which keeps the jumps of the saw-tooth sharp.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from pmcore.arrays import FloatArray
from pmcore.laws import LifeLaw
from pmcore.renewal.economics import Economics, Stop
from pmcore.renewal.first_failure import FirstFailure
from pmcore.renewal.goals import last_start
from pmcore.renewal.model import loss_rate

TOLERANCE = 5e-5
"""The grid is refined until the result moves by less than this share."""

_FEWEST_CELLS, _MOST_ROUGH_CELLS, _MOST_CELLS = 400, 3200, 2**18
_COUNTLESS_CYCLES = 2000
"""Over more cycles than this, one stop more or less is within the accuracy."""
_WRAP_AROUND = 1e-10
"""What is left, after damping, of the terms that the FFT wraps around."""
_SHORTEST = 1e-100
"""The share of the horizon that stands for an interval of zero."""
_ENDLESS = 1e8
"""So many lives away, the end date has less effect on the loss than rounding has on the FFT."""
_MOST_TEETH = 40


def horizon_loss(law: LifeLaw, economics: Economics, time: float, interval: float) -> float:
    """What costs and stops take from the full income until `time`."""
    first = _first_failure(law, economics, time, interval)
    cells = _cells_to_resolve(first, time, _MOST_CELLS // 4)
    loss = _loss(first, economics, time, cells)
    while cells * 4 <= _MOST_CELLS:
        cells *= 4
        coarse, loss = loss, _loss(first, economics, time, cells)
        if abs(loss - coarse) <= TOLERANCE * error_scale(economics, time, loss):
            break
    return loss


def rough_losses(law: LifeLaw, economics: Economics, time: float, intervals: ArrayLike) -> FloatArray:
    """The loss at each interval, from one coarse grid."""
    firsts = (_first_failure(law, economics, time, float(interval)) for interval in np.ravel(intervals))
    return np.array(
        [_loss(f, economics, time, _cells_to_resolve(f, time, _MOST_ROUGH_CELLS)) for f in firsts]
    )


def error_scale(economics: Economics, time: float, loss: float) -> float:
    """What an error is measured against: the loss, or the value where that is smaller."""
    return min(loss, abs(float(economics.income_rate) * time - loss))


def next_teeth(economics: Economics, time: float, intervals: FloatArray) -> FloatArray:
    """For each interval, the next at which a service falls due just at the end date and so is saved."""
    pause = economics.service.duration
    periods = np.maximum(np.floor((time + pause) / (intervals + pause)), 1)
    return (time + pause) / periods - pause


def with_teeth(economics: Economics, time: float, intervals: ArrayLike) -> FloatArray:
    """The intervals in order, and both sides of the largest jumps among them."""
    given = np.asarray(intervals, dtype=np.float64)
    teeth = np.unique(next_teeth(economics, time, given[given > 0]))
    teeth = teeth[teeth <= given.max()][-_MOST_TEETH:]
    return np.unique(np.concatenate([given, teeth, teeth * (1 - 1e-6)]))


def _first_failure(law: LifeLaw, economics: Economics, time: float, interval: float) -> FirstFailure:
    interval = min(max(interval, _SHORTEST * time), 2 * time)
    return FirstFailure(law, interval, float(economics.service.duration))


def _cells_to_resolve(first: FirstFailure, time: float, most: int) -> int:
    """Cells narrower than the spread of the ages at failure. Wider ones would blur a regular rhythm."""
    early, late = first.law.quantile(np.array([0.25, 0.75]) * -math.expm1(-first.rate_per_period))
    if late <= early or time > _COUNTLESS_CYCLES * first.time_survived(first.period):
        return _FEWEST_CELLS
    return max(int(2 * time / max(late - early, 2 * time / most)), _FEWEST_CELLS)


@dataclass(frozen=True)
class _Failures:
    """The mean count of failures since new: the first one exactly, the later ones on a grid."""

    first: FirstFailure
    step: float
    later: FloatArray

    def count(self, time: FloatArray) -> FloatArray:
        inside = np.maximum(time, 0.0)
        later = np.interp(inside / self.step, np.arange(len(self.later)), self.later)
        return np.where(time > 0, later - np.expm1(-self.first.cumulative_rate(inside)), 0.0)

    def integral(self, time: FloatArray) -> FloatArray:
        """The count, integrated from new until `time`."""
        time = np.maximum(time, 0.0)
        node = (time / self.step).astype(np.intp)
        left, right, part = self.later[node], self.later[node + 1], time / self.step - node
        before = np.cumsum(self.later)[node] - (self.later[0] + left) / 2
        later: FloatArray = self.step * (before + part * (left + part * (right - left) / 2))
        return later + time - self.first.time_survived(time)


def _failures(first: FirstFailure, repair_time: float, time: float, cells: int) -> _Failures:
    step = time / cells
    if step < first.period < time:
        # The count bends sharply where a period begins, so put a node there.
        step = first.period / round(first.period / step)
    size = int(time / step) + 2
    times = step * np.arange(-1, size + 1)
    first_count = -np.expm1(-first.cumulative_rate(times[1:-1]))
    # Share each renewal between the nodes on either side. That keeps the mean time between failures
    # exact, and with it the long-run rate, however coarse the grid is.
    since_repair = times - repair_time
    survived = np.minimum(since_repair, 0.0) + first.time_survived(np.maximum(since_repair, 0.0))
    renewals = -np.diff(survived, 2) / step
    length = fft.next_fast_len(2 * size, real=True)
    damping = np.exp(math.log(_WRAP_AROUND) / length * np.arange(size))
    firsts, kernel = fft.rfft(np.array([first_count, renewals]) * damping, length)
    return _Failures(first, step, fft.irfft(firsts * kernel / (1 - kernel), length)[:size] / damping)


def _services(first: FirstFailure, end: float, most: int) -> tuple[FloatArray, FloatArray]:
    """When the services after a renewal are due, and the chance of each; in groups if there are very many."""
    due = max(math.ceil((end - first.interval) / first.period), 0)
    likely = math.ceil(min(due, 40 / max(first.rate_per_period, 1e-300)))
    edges = np.round(np.linspace(0, float(likely), min(likely, most) + 1))
    chances = math.exp(-first.rate_per_period) * np.diff(first.periods_begun(edges))
    return first.interval + first.period * (edges[:-1] + edges[1:] - 1) / 2, chances


def _loss(first: FirstFailure, economics: Economics, time: float, cells: int) -> float:
    end, income, repair, service = (
        last_start(time),
        economics.income_rate,
        economics.repair,
        economics.service,
    )
    if time > _ENDLESS * (first.law.mean() + repair.duration + service.duration):
        return time * float(loss_rate(first.law, economics, first.interval))
    failures = _failures(first, float(repair.duration), end, cells)

    def after_failures(stop: Stop, by: FloatArray) -> FloatArray:
        """The loss until the time `by`, if such a stop began at every failure."""
        cost = stop.cost * failures.count(by)
        if income * stop.duration == 0:
            return cost
        downtime = np.diff(failures.integral(np.array([by - stop.duration, by])), axis=0)[0]
        return np.asarray(cost + income * downtime)

    due, chances = _services(first, end, cells)
    from_new = service.cost + income * np.minimum(service.duration, end - due)
    services = chances @ (from_new + after_failures(service, end - due - repair.duration))
    return max(float(after_failures(repair, np.asarray(end)) + services), 0.0)
