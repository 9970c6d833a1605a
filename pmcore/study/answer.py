"""The pieces that an answer is made of. All their text is plain: whoever shows it escapes it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from pmcore.charts.base import Figure

CONFIDENCE = 0.9
"""The level of every band that a page or a report shows."""


class Fact(NamedTuple):
    """One figure under the headline. Keep `value` short; `meaning` is its help text."""

    label: str
    value: str
    meaning: str = ""


@dataclass(frozen=True)
class Answer:
    """What a manager reads first: the decision, what follows from it, a few figures, and cautions."""

    headline: str
    detail: str = ""
    facts: tuple[Fact, ...] = ()
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Chapter:
    """One subject of the report."""

    title: str
    answer: Answer
    charts: tuple[Figure, ...] = ()
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    """The first says whose data this is."""


def about_part(name: str, sentence: str) -> str:
    """A headline that starts with the part's name, if the user gave one."""
    return f"{name}: {sentence}" if name.strip() else sentence[0].upper() + sentence[1:]
