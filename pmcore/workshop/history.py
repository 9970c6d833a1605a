"""The hidden law and the simulated history that a workshop code stands for."""

import hashlib
import unicodedata
from dataclasses import dataclass
from itertools import count

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.errors import InputError
from pmcore.laws import Weibull
from pmcore.life.data import LifeData
from pmcore.renewal.economics import Economics
from pmcore.workshop.lesson import two_costs

RECORDS_SHOWN, MOST_RECORDS = 12, 1000
_FEWEST_FAILURES = 6


@dataclass(frozen=True, eq=False)
class Hidden:
    law: Weibull
    economics: Economics
    lives: FloatArray
    watched: FloatArray  # the age at which each unit is removed, if it has not failed

    def records(self, size: int = RECORDS_SHOWN) -> LifeData:
        """The first records of the history."""
        lives, watched = self.lives[:size], self.watched[:size]
        return LifeData(np.minimum(lives, watched), lives <= watched)


def plain_code(typed: str) -> str:
    """The code without the capitals and spaces in which a room's typing differs."""
    code = "".join(unicodedata.normalize("NFKC", typed).casefold().split())
    if not code:
        raise InputError("Enter the workshop code that your trainer gave you. On your own, any word will do.")
    return code


def hidden_by(code: str) -> Hidden:
    """The first draw for this code that has enough failures to reason about."""
    draws = (_draw(f"{plain_code(code)} {attempt}") for attempt in count())
    return next(hidden for hidden in draws if hidden.records().failures >= _FEWEST_FAILURES)


def _draw(text: str) -> Hidden:
    shape, scale, ratio, *rest = _uniform(text, 3 + 2 * MOST_RECORDS)
    law = Weibull(round(1.8 + 2.2 * shape, 1), round(1500 + 4500 * scale, -2))
    life_shares, watch_shares = np.reshape(rest, (2, MOST_RECORDS))
    lives, watched = law.quantile(life_shares), law.scale * (0.3 + 2 * watch_shares)
    return Hidden(law, two_costs(1000 * round(4 + 8 * ratio), 1000), np.ceil(lives), np.ceil(watched))


def _uniform(text: str, size: int) -> FloatArray:
    """Numbers between 0 and 1 from a hash, so that no server, process or library version changes them."""
    digest = hashlib.shake_256(text.encode(errors="replace")).digest(4 * size)
    return (np.frombuffer(digest, dtype="<u4").astype(np.float64) + 0.5) / 2**32
