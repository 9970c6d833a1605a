"""M, the mean number of failures in a time, when each failure gets a new part and nothing is serviced.

Lives are moved onto a grid in a way that keeps their mean, and an FFT adds them up. The error falls with
the square of the step, so two grids give a result that is far better than either.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, special

from pmcore.arrays import FloatArray
from pmcore.laws import LifeLaw

_CELLS_IN_SPREAD = 24
_FEWEST_CELLS, _MOST_CELLS = 256, 2**15
_WRAP_AROUND = 1e-11
"""What is left, after damping, of the terms that the FFT wraps around."""
_SETTLED = 400
"""After so many mean lives, failures come at their long-run rate."""
_NODES, _WEIGHTS = special.roots_sh_legendre(48)
# Crowded towards both ends, where a quantile is steep.
_SHARES, _SHARE_WEIGHTS = _NODES**2 * (3 - 2 * _NODES), _WEIGHTS * 6 * _NODES * (1 - _NODES)


def cells_for(law: LifeLaw, time: float, interval: float = math.inf) -> int:
    """An even number of cells in `time`, each far narrower than the spread of the ages at failure."""
    early, late = law.quantile(np.array([0.25, 0.75]) * law.cdf(interval))
    needed = _CELLS_IN_SPREAD * time / max(late - early, time / _MOST_CELLS)
    return 2 * fft.next_fast_len(int(min(max(needed, _FEWEST_CELLS), _MOST_CELLS)) // 2, real=True)


def on_grid(uptime: FloatArray, step: float) -> FloatArray:
    """The chance of a life at each node but the last, from the mean running time up to each node."""
    outlasts = (uptime[1:] - uptime[:-1]) / step
    return np.concatenate([[1 - outlasts[0]], outlasts[:-1] - outlasts[1:]])


def damping(size: int) -> tuple[FloatArray, int]:
    """Factors for a series of that `size`, and an FFT length at which its powers then do not wrap around."""
    length = fft.next_fast_len(3 * size, real=True)
    return np.exp(math.log(_WRAP_AROUND) / length * np.arange(size)), length


class FailureCount:
    """M of one law, at any times up to `until`. Beyond that it goes on at the long-run rate."""

    def __init__(self, law: LifeLaw, until: float) -> None:
        self.law, self.mean_life = law, float(law.mean())
        self.until = min(until, _SETTLED * self.mean_life)
        cells = cells_for(law, self.until)
        step = self.until / cells
        uptime = law.uptime(step * np.arange(cells + 3))
        fine, coarse = _later_failures(uptime[:-1], step), _later_failures(uptime[::2], 2 * step)
        later = (4 * fine[::2] - coarse) / 3
        at_once = float(law.cdf(0.0))
        later[0] = at_once**2 / (1 - at_once)
        self._later = _cubic(later, 2 * step)

    def __call__(self, time: ArrayLike) -> FloatArray:
        """From a new part."""
        inside = np.minimum(time, self.until)
        first = self.law.cdf(inside)
        # Each further failure is at most as likely as the first, which keeps a small M exact.
        most = first**2 / np.maximum(1 - first, 1e-300)
        later = np.minimum(np.maximum(self._later(inside), 0.0), most)
        return np.asarray(first + later + (time - inside) / self.mean_life)

    @np.errstate(invalid="ignore")
    def from_age(self, age: ArrayLike, time: ArrayLike) -> FloatArray:
        """From a part that is running at `age`: its own failure, and those of the parts that follow it."""
        age, time = np.asarray(age)[..., None], np.asarray(time)[..., None]
        spent = self.law.cumulative_rate(age)
        added = np.nan_to_num(self.law.cumulative_rate(age + time) - spent, nan=math.inf)
        first = np.where(time > 0, -np.expm1(-added), 0.0)
        lasted = self.law.age_at(spent - np.log1p(-first * _SHARES)) - age
        left = time - np.clip(np.nan_to_num(lasted, posinf=0.0), 0.0, time)
        return np.asarray(first[..., 0] * (1 + self(left) @ _SHARE_WEIGHTS))


def _later_failures(uptime: FloatArray, step: float) -> FloatArray:
    """M − F at each node but the last. Of what falls on a node, half counts as before it."""
    lives = on_grid(uptime, step)
    factors, length = damping(len(lives))
    spectrum = fft.rfft(lives * factors, length)
    later = fft.irfft(spectrum**2 / (1 - spectrum), length)[: len(lives)] / factors
    return np.asarray(later.cumsum() - later / 2)


def _cubic(values: FloatArray, step: float) -> Callable[[FloatArray], FloatArray]:
    """The cubic through the four nearest of evenly spaced `values`."""
    first = values[1:] - values[:-1]
    second = first[1:] - first[:-1]
    third = second[1:] - second[:-1]

    def at(time: FloatArray) -> FloatArray:
        place = time / step
        node = np.minimum(np.maximum(place - 1, 0), len(third) - 1).astype(np.intp)
        x = place - node
        return np.asarray(
            values[node] + x * (first[node] + (x - 1) / 2 * (second[node] + (x - 2) / 3 * third[node]))
        )

    return at
