"""What to do with a part from now on, given the advice on it and today's practice."""

import datetime
import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from pmcore.advice.advise import Saving
from pmcore.advice.evidence import EvidenceGrade
from pmcore.advice.steps import first_step
from pmcore.errors import InputError, MissingInput
from pmcore.laws import LifeLaw
from pmcore.life.result import LifeFit, has_bounds
from pmcore.renewal.assets import one_of
from pmcore.study.answer import CONFIDENCE
from pmcore.study.cache import cached
from pmcore.study.equipment import Equipment
from pmcore.study.model import Study
from pmcore.study.part.interval import Case, advice_for
from pmcore.study.part.law import evidence_of, fit_of, law_of
from pmcore.units import rounded

Action: TypeAlias = Literal["undecided", "keep", "required", "shorten", "lengthen"]


@dataclass(frozen=True)
class Recommendation:
    """Run to failure is the infinite interval: to start a service shortens it, and to stop lengthens it."""

    action: Action
    goal: float
    """The interval to end up at."""
    interval: float
    """The one to follow now, which may be a first step."""
    saving: Saving | None
    """Of the goal against today's interval, for one unit; None if nothing changes."""
    evidence: EvidenceGrade


@cached
def recommendation(case: Case) -> Recommendation:
    advice, fit, today = advice_for(case), case.fit, case.today
    if (fit is not None and fit.doubtful) or advice.interval == 0:
        return Recommendation("undecided", today, today, None, evidence_of(fit))
    failing = advice.verdict == "run_to_failure" or math.isinf(advice.interval)
    goal = math.inf if failing else advice.round_interval
    saving = advice.run_to_failure_saving if failing else advice.round_saving
    unsure = advice.verdict == "too_little_evidence"
    if goal == today or (not failing and advice.flat_range[0] <= today <= advice.flat_range[1]):
        return Recommendation("keep", today, today, None, evidence_of(fit, 0.0 if unsure else None))
    # What a cap demands is right whether or not it saves money.
    evidence = evidence_of(fit, 0.0 if unsure else None if advice.cap_cost else saving.chance)
    if goal < today:
        return Recommendation("shorten", goal, goal, saving, evidence)
    if case.required:
        return Recommendation("required", today, today, None, evidence)
    return Recommendation("lengthen", goal, rounded(first_step(today, goal), 6), saving, evidence)


def next_due(study: Study) -> datetime.date | None:
    """When the unit that has been in longest reaches the recommended interval, if that is this century."""
    renewed, years = study.interval.renewed, recommendation(Case.of(study)).interval / study.units.per_year
    return None if renewed is None or years > 100 else renewed + datetime.timedelta(round(365 * years, 6))


def equipment_of(study: Study, day: datetime.date) -> Equipment:
    """The part as the plant's decisions see it. Until it has costs, its interval is today's."""
    fit, choices = fit_of(study.life), study.interval
    if fit is not None and fit.doubtful:
        raise InputError("The records support no life law yet. See the Data and Weibull fit page.")
    try:
        case = Case.of(study)
        economics, interval = case.economics, recommendation(case).interval
    except MissingInput:
        economics, interval = None, choices.current or math.inf
    ages = np.full(choices.installed, math.nan)
    if choices.renewed is not None:
        ages[0] = max((day - choices.renewed).days, 0) / 365 * study.units.per_year
    return Equipment(
        name=study.part_name,
        units=study.units,
        law=law_of(study.life),
        economics=economics,
        interval=interval,
        ages=ages,
        day=day,
        required=choices.required,
        law_bounds=lambda: _law_bounds(fit),
    )


def _law_bounds(fit: LifeFit | None) -> tuple[LifeLaw, LifeLaw] | None:
    if fit is None or not has_bounds(fit):
        return None
    laws = fit._likely_laws(CONFIDENCE)
    lives = laws.quantile(0.5)
    return one_of(laws, lives.shape, (int(lives.argmin()),)), one_of(
        laws, lives.shape, (int(lives.argmax()),)
    )
