"""The verdict, and its reason in a manager's words."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

Verdict: TypeAlias = Literal["service", "run_to_failure", "too_little_evidence"]

WEAR_PROVEN = 0.955
"""A one-sided 5% test, with half a point in hand for records on which it is not exact."""

Basis: TypeAlias = Literal[
    "records", "told", "known_law", "known_shape", "constant_rate", "count", "no_failures"
]

_GROUNDS_FOR_SERVICE: dict[Basis, str] = {
    "records": "The records show wear that chance is unlikely to explain, and a planned service pays.",
    "told": "By the records and what you know of it, the part wears and a planned service pays.",
    "known_law": "Under the law that you gave, a planned service pays.",
    "known_shape": "With the shape that you gave, the part wears and a planned service pays.",
}
_ONLY_A_COUNT = (
    "A count of failures cannot show whether the part wears. The interval holds only if it wears as assumed; "
    "record the age at each failure to find out."
)
_NO_FAILURES = (
    "Nothing has failed yet, so the records only set a lower limit on the life. The best interval may be far "
    "longer than the one shown."
)
_POOR_FIT = (
    "The law does not describe these records, so no interval should rest on it. Try another law, or look "
    "for two kinds of part or of failure and fit each alone."
)
_WEAR_IGNORED = (
    "The exponential law assumes that there is no wear, but the records show wear. Fit a Weibull law instead."
)
_WEAR_NOT_EXCLUDED = (
    "The exponential law assumes that there is no wear. The records do not prove that: they leave room for "
    "enough wear to make a service pay."
)
_WEAR_UNPROVEN = (
    "The records do not prove wear: failures that strike at random could look like this. Nor do they rule it "
    "out, so keep recording the age at each failure."
)
_SAVING_UNPROVEN = (
    "On the best guess there is too little wear to repay a service, but more records could change that."
)
_WITHIN_CAP = "Your cap on the chance of failure calls for a service. This is the best interval within it."
_EVEN_AT_WORST = "Even the most wear that the records allow would not repay a service."


@dataclass(frozen=True)
class Findings:
    """What the verdict on one group rests on."""

    basis: Basis
    interval: float  # the best guess
    remark: str  # why that is no ordinary optimum, if it is not
    pays: bool  # on the best guess
    could_pay: bool  # under any law that the records leave open
    wear: float = 1.0  # the chance that the failure rate rises with age
    doubtful: bool = False  # the law does not fit
    capped: bool = False  # a cap on the chance of failure rules out run to failure


def verdict_on(found: Findings) -> tuple[Verdict, str]:
    verdict, reason = _verdict_on_money(found)
    if not found.capped or found.basis == "count":
        return verdict, reason
    obstacle = _obstacle(replace(found, pays=True, wear=1.0))
    if obstacle and found.basis != "constant_rate":
        return "too_little_evidence", obstacle
    return "service", found.remark or (reason if verdict == "service" else _WITHIN_CAP)


def _verdict_on_money(found: Findings) -> tuple[Verdict, str]:
    if found.basis == "count":
        return "too_little_evidence", _ONLY_A_COUNT
    if not (found.pays or found.could_pay):
        if found.basis in ("records", "constant_rate"):
            remark = found.remark if found.basis == "records" else ""
            return "run_to_failure", f"{remark} {_EVEN_AT_WORST}".lstrip()
        return "run_to_failure", found.remark or _EVEN_AT_WORST
    if obstacle := _obstacle(found):
        return "too_little_evidence", obstacle
    return "service", _GROUNDS_FOR_SERVICE[found.basis]


def _obstacle(found: Findings) -> str:
    """Why a service that might pay cannot be advised; empty if it can."""
    proven = found.wear >= WEAR_PROVEN
    obstacles = (
        (found.interval == 0, found.remark),
        (found.basis == "no_failures", _NO_FAILURES),
        (found.basis == "constant_rate", _WEAR_IGNORED if proven else _WEAR_NOT_EXCLUDED),
        (not proven, _WEAR_UNPROVEN),
        (found.doubtful, _POOR_FIT),
        (not found.pays, _SAVING_UNPROVEN),
    )
    return next((words for applies, words in obstacles if applies), "")
