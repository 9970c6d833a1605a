"""What the reader of an advice should know about its footing."""

import math

from pmcore.advice.verdict import Basis, Findings
from pmcore.laws import LifeLaw
from pmcore.life.result import LifeFit
from pmcore.renewal.goals import Goal, Transitions

_TAKEN_AS_GIVEN: dict[Basis, str] = {
    "known_law": "The law is taken as known, so there is no band. The advice is as sure as that law.",
    "known_shape": (
        "The shape that you fixed is taken as known: the verdict and the band hold only if it is right."
    ),
    "no_failures": "Your fixed shape is taken as known. With no failure, the band has no upper end.",
    "constant_rate": "The band and the verdict allow for wear, which the exponential law leaves out.",
    "count": "These times are assumed, not observed, so there is no band.",
}
_BEYOND_RECORDS = (
    "The interval is beyond the oldest record. No unit has been seen at that age: it rests on the law alone."
)
_FROM_LIKELIHOOD = (
    "The band and the verdict come from the records' likelihood, whichever method drew the line."
)
_KNOWN_LOCATION = "The location that you fixed is taken as known."
_OPEN_LOCATION = "The band allows for any location that the records leave open."
_TOLD = (
    "The advice weighs your range for the shape with the records, over Weibull laws, and takes the interval "
    "of least expected cost. It can differ from the fitted law's own."
)
_POOR_FIT = "The law fits these records poorly, so its band and its saving may be far off."
_PER_TRANSITION = (
    "This goal fixes the number of stops, not the time, so its interval is not the one that saves the "
    "most a year. The saving is given per unit of calendar time."
)

ON_METHOD = frozenset({_TOLD, _FROM_LIKELIHOOD, _KNOWN_LOCATION, _OPEN_LOCATION})
"""The notes that only say how the advice was computed, and are no warning."""


def notes_on(
    fit: LifeFit | LifeLaw, goal: Goal, found: Findings, reason: str, told: tuple[float, float] | None
) -> tuple[str, ...]:
    notes = [found.remark] if math.isfinite(found.interval) and found.remark not in reason else []
    if told is not None:
        notes.append(_TOLD)
    if found.basis in _TAKEN_AS_GIVEN and (told is None or found.basis == "count"):
        notes.append(_TAKEN_AS_GIVEN[found.basis])
    if isinstance(fit, LifeFit) and not fit.data.assumed:
        notes += [
            note for note in _about_records(fit, found.interval) if told is None or note != _OPEN_LOCATION
        ]
    if isinstance(goal, Transitions):
        notes.append(_PER_TRANSITION)
    return tuple(notes)


def _about_records(fit: LifeFit, interval: float) -> list[str]:
    cases = {
        _BEYOND_RECORDS: fit.data.oldest < interval < math.inf,
        _POOR_FIT: fit.doubtful and not fit.lower_bound,
        _FROM_LIKELIHOOD: fit.method != "mle",
        _KNOWN_LOCATION: "location" in fit.fixed,
        _OPEN_LOCATION: fit.law_name == "weibull3" and "location" not in fit.fixed,
    }
    return [note for note, applies in cases.items() if applies]
