"""The evidence grade: how far a piece of advice can be trusted, in one word, for every decision alike."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Grade: TypeAlias = Literal["strong", "fair", "thin", "none"]

# An interval fitted to 10 failures costs about 2% more than the true best one, and to 20 about 1%.
FAIR_COUNT, STRONG_COUNT = 10, 20
FAIR_CHANCE, STRONG_CHANCE = 0.8, 0.95

MEANINGS: dict[Grade, str] = {
    "strong": "Many records, and they agree. Act on it.",
    "fair": "Enough records to act on. Look again as more come in.",
    "thin": "A best bet. A few more records could change it.",
    "none": "No failure is on record. It rests on what was typed, assumed or usual elsewhere.",
}


@dataclass(frozen=True)
class EvidenceGrade:
    grade: Grade
    basis: str
    """What it rests on, such as "11 failures"."""

    def __str__(self) -> str:
        return f"{self.grade} ({self.basis})"


def grade_evidence(
    count: float | None,
    *,
    chance: float | None = None,
    rejected: bool = False,
    assumed: bool = False,
    noun: str = "failure",
) -> EvidenceGrade:
    """Grade advice that rests on `count` failures, or on as many of another `noun`; None is typed figures.

    `chance` is the chance that the advice is the right way to go, where that is known. Many records earn no
    good grade if they leave it open, if the fit's own test `rejected` it, or if the wear was only `assumed`.
    """
    if count is None:
        return EvidenceGrade("none", "typed figures")
    if count < 1:
        return EvidenceGrade("none", f"no {noun}s")
    counted = f"{round(count):,} {noun}{'' if round(count) == 1 else 's'}"
    if rejected or assumed:
        return EvidenceGrade("thin", f"{counted}, {'poor fit' if rejected else 'wear assumed'}")
    sure = 1.0 if chance is None else chance
    if count >= STRONG_COUNT and sure >= STRONG_CHANCE:
        return EvidenceGrade("strong", counted)
    if count >= FAIR_COUNT and sure >= FAIR_CHANCE:
        return EvidenceGrade("fair", counted)
    return EvidenceGrade("thin", counted if count < FAIR_COUNT else f"{counted}, a close call")
