"""The lesson on many machines: bad actors and bad luck."""

import numpy as np
from scipy import special

from pmcore.arrays import FloatArray
from pmcore.charts import base
from pmcore.units import chance, counted
from pmcore.workshop.lesson import Control, Lesson, View

_PUMPS, _TIMES_AS_OFTEN, _MANY_YEARS = 30, 3, 5
_COUNTS = np.arange(100)


def _at_most(years: float) -> tuple[FloatArray, FloatArray]:
    """The chance of at most each count of failures, for a sound pump and for the bad actor."""
    sound, bad = special.pdtr(_COUNTS, np.array([[years], [_TIMES_AS_OFTEN * years]]))
    return sound, bad


def _found(years: float) -> float:
    """The chance that the bad actor heads the list, where a tie is settled by lot."""
    sound, bad = _at_most(years)
    fewer, place = np.r_[0, sound[:-1]], np.arange(_PUMPS)[:, None]
    first = (fewer**place * sound ** (_PUMPS - 1 - place)).mean(axis=0)
    return float(np.diff(bad, prepend=0) @ first)


def bad_actors() -> Lesson:
    options = ("Nearly always", "About 7 times in 10", f"About {round(10 * _found(1))} times in 10")
    unluckiest = (1 - _at_most(1)[0] ** (_PUMPS - 1)).sum()
    return Lesson(
        question=(
            f"Your {_PUMPS} pumps fail about once a year each, but for one bad actor that fails "
            f"{_TIMES_AS_OFTEN} times as often. You rebuild the pump that had the most failures last year. "
            "How often is that the bad actor?"
        ),
        options=options,
        right=options[2],
        explanation=(
            f"Some sound pump always has a bad year: the unluckiest averages {unluckiest:.1f} failures. "
            "It will do better next year, rebuilt or not. So one year's list finds the bad actor in "
            f"{chance(_found(1))} of the cases, and one of {_MANY_YEARS} years in "
            f"{chance(_found(_MANY_YEARS))}. Fleet names an asset only if luck cannot explain its failures."
        ),
        control=Control(
            "Years watched", 1.0, 10.0, 1.0, 1.0, "Watch for longer, until the two colours part."
        ),
        view=_view,
    )


def _view(years: float) -> View:
    sound, bad = _at_most(years)
    shown = np.searchsorted(bad, 0.999) + 1
    chart = base.figure(
        [
            base.bars(_COUNTS[:shown], 100 * np.diff(at_most, prepend=0)[:shown], name, colour, opacity=0.7)
            for at_most, name, colour in (
                (sound ** (_PUMPS - 1), "The unluckiest sound pump", base.MODEL),
                (bad, "The bad actor", base.FAILURE),
            )
        ],
        "A bad actor beside bad luck",
        "Failures",
        "Chance (%)",
        barmode="overlay",
    )
    watched = counted(round(years), "year")
    return View(
        chart, f"Over {watched}, the bad actor heads the list in {chance(_found(years))} of the cases."
    )
