"""How often to test a protective device: from a study's figures to the card."""

import datetime
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pmcore.advice.evidence import grade_evidence
from pmcore.arrays import FloatArray
from pmcore.decisions.inspections.figures import (
    Figures,
    Life,
    fitted_life,
    is_own,
    life_of_part,
    log_in_days,
    understanding_of,
)
from pmcore.decisions.inspections.inputs import Study
from pmcore.decisions.inspections.model.hidden import BestTestInterval, Device
from pmcore.decisions.inspections.plan import (
    Plan,
    proposal_of,
    rounded_down,
    saving_of,
    spoken,
    within_the_records,
)
from pmcore.errors import InputError, MissingInput
from pmcore.laws import Exponential
from pmcore.life.data import LifeData
from pmcore.life.fit import fit_life
from pmcore.renewal.economics import Stop
from pmcore.study.answer import Answer
from pmcore.study.part.law import described
from pmcore.units import Units, counted, day_after, number, percent

DAYS = Units(time="days", per_year=365)
_RARE_DEMANDS = 0.2
"""The most demands in one interval for which it is the tests, not the demands, that find the failures."""


@dataclass(frozen=True, eq=False)
class Case:
    life: Life
    test: Stop
    repair: Stop
    """Both with their durations in days."""
    yearly_risk: float
    """What a year without protection would cost."""
    target: float | None

    @property
    def per_day(self) -> float:
        return self.life.units.per_year / 365

    @property
    def device(self) -> Device:
        """In the units of its law."""
        stops = (Stop(stop.cost, duration=stop.duration * self.per_day) for stop in (self.test, self.repair))
        return Device(self.life.law, next(stops), next(stops), self.yearly_risk / self.life.units.per_year)

    def stretched(self, factor: float) -> "Case":
        """With lives so many times as long, which is the same as less use in a year."""
        units = self.life.units.updated(per_year=self.life.units.per_year / factor)
        return replace(self, life=self.life._replace(units=units))

    def best(self) -> BestTestInterval:
        """With its interval in days."""
        best = self.device.best(self.target)
        return replace(best, interval=best.interval / self.per_day)

    def availability(self, days: ArrayLike) -> FloatArray:
        return self.device.availability(np.multiply(days, self.per_day))

    def yearly_cost(self, days: ArrayLike) -> FloatArray:
        return self.life.units.per_year * self.device.cost_rate(np.multiply(days, self.per_day))


def _logged(study: Study) -> tuple[Life, float, datetime.date | None] | None:
    """A log's law, mean interval and last day. With no ages known, the failure rate is steady."""
    if (understanding := understanding_of(study, "device")) is None:
        return None
    log, notes = log_in_days(study, understanding)
    # A failed test and the retest after its repair are one failed test.
    tests = log.rows.assign(failed=log.rows["result"] == "failed")
    tests = tests.groupby(["asset", "time"], as_index=False)[["failed"]].any()
    tests = tests.assign(gap=tests.groupby("asset")["time"].diff())
    if uncounted := int(tests["failed"][tests["gap"].isna()].sum()):
        notes += (
            f"Not counted: {counted(uncounted, 'failure')} at a device's first test, with no start known.",
        )
    tests = tests.dropna()
    gaps, failed = tests["gap"].to_numpy(), tests["failed"].to_numpy()
    if failed.all():
        raise InputError(
            "Every test in the log failed, so it cannot show how long a device lasts. Add those that passed."
        )
    data = LifeData(np.where(failed, 0, gaps), failed, time_to=np.where(failed, gaps, np.nan))
    fit = fit_life(data, "exponential") if failed.any() else fit_life(data, shape=1.0)
    if fit.lower_bound:
        notes += ("No test failed, so the mean life is taken as if one had: a cautious guess.",)
    return fitted_life(fit.law, fit, DAYS, notes), float(np.median(gaps)), log.last_day


def figures_of(study: Study) -> Figures:
    if logged := _logged(study):
        return Figures(study, "device", {"mean_years": logged[0].mean_years, "current_days": logged[1]})
    life = life_of_part(study)
    return Figures(study, "device", {"mean_years": life.mean_years} if life else {})


def case_of(study: Study) -> Case:
    given, figures, logged = study.inspections.device, figures_of(study), _logged(study)
    (mean_years,) = figures.need(mean_years="the device's mean life, or upload its test log")
    life = None if given.mean_years else logged[0] if logged else life_of_part(study)
    life = life or Life(Exponential(365 * mean_years), DAYS, (), grade_evidence(None))
    target, risk = _target(figures), 0.0
    if figures.get("loss") is not None:
        demands, loss, _ = figures.need(
            demands_per_year="the demands a year", loss="", test_cost="the cost of a test"
        )
        risk = demands * loss
    elif target is None:
        raise MissingInput("Enter the availability that is required, or the demands a year and the loss.")
    test = Stop(figures.get("test_cost") or 0, duration=given.test_hours / 24)
    return Case(
        life, test, Stop(figures.get("repair_cost") or 0, duration=given.repair_hours / 24), risk, target
    )


def _target(figures: Figures) -> float | None:
    """The stricter of the required availability and of what a tolerable rate of accidents asks."""
    targets = [figures.get("target") or 0.0]
    if years := figures.get("accident_years"):
        (demands,) = figures.need(demands_per_year="the demands a year")
        targets.append(1 - 1 / (years * demands))
        if max(targets) <= 0 and figures.get("loss") is None:
            raise MissingInput(
                "Demands are rarer than you tolerate accidents, so only money can decide. Enter the loss."
            )
    return max(targets) or None


def plan_of(study: Study) -> Plan:
    case, figures, units = case_of(study), figures_of(study), study.units
    best, today, logged = case.best(), figures.get("current_days"), _logged(study)
    days = rounded_down(best.interval)
    if best.meets_target and case.target and case.availability(days) < case.target:
        days = best.interval
    rivals = [case.stretched(factor) for factor in case.life.stretches]
    priced, saving = bool(case.test.cost), None
    if today and priced and best.meets_target:
        savings = [
            float(each.yearly_cost(today) - (each.yearly_cost(days) if days < math.inf else each.yearly_risk))
            for each in (case, *rivals)
        ]
        saving = saving_of(savings, float(case.yearly_cost(today)), units.currency)
    last_done = study.inspections.device.last_done or (logged[2] if logged else None)
    answer = Answer(
        *_words(case, best, days, today, units),
        cautions=(
            *case.life.notes,
            *(best.notes if best.meets_target else ()),
            *_cautions(case, figures, days),
        ),
        name=study.name if is_own(study, "device") else "",
        evidence=case.life.evidence,
        saving=saving,
        due=day_after(last_done, days / 365) if best.meets_target else None,
        unless=_unless(case, rivals) if best.meets_target else "",
        proposal=proposal_of("test", days) if best.meets_target else None,
    )
    return Plan(
        answer=answer,
        days=days,
        typical_days=365 * case.life.mean_years / (2 if days else 100),
        today=today,
        yearly_cost=case.yearly_cost if priced else None,
        share=case.availability,
        share_name="Time protected",
        never_cost=case.yearly_risk or None,
        target=case.target,
        assumptions=_assumptions(case, units),
    )


def _words(
    case: Case, best: BestTestInterval, days: float, today: float | None, units: Units
) -> tuple[str, str]:
    if not best.meets_target:
        nearest = f" A test every {spoken(days)} comes nearest." if days else ""
        return "No test interval meets the target.", best.reason + nearest
    if math.isinf(days):
        return "Testing does not pay.", f"{best.reason} Safety rules may demand tests all the same."
    other = f", not every {spoken(today)}" if today and abs(today / days - 1) > 0.05 else ""
    detail = f"It then protects {percent(case.availability(days), 3)} of the time"
    detail += f", against {percent(case.availability(today), 3)} today." if today and other else "."
    if case.test.cost:
        what = "Tests, repairs and the risk" if case.yearly_risk else "Tests and repairs"
        detail += f" {what} cost {units.money(case.yearly_cost(days))} a year."
    if best.limited_by_target and case.target:
        detail += f" The target of {percent(case.target, 6)} sets this interval."
    return f"Test it every {spoken(days)}{other}.", detail


def _unless(case: Case, rivals: list[Case]) -> str:
    found = [rival.best() for rival in rivals or [case.stretched(0.5)]]
    shorter = "At the shortest life that the records allow" if rivals else "With half the mean life"
    if not all(best.meets_target for best in found):
        return f"{shorter}, no interval would meet the target."
    if rivals:
        return within_the_records([best.interval for best in found])
    days = rounded_down(found[0].interval)
    return f"{shorter}, the best would be every {spoken(days)}." if math.isfinite(days) else ""


def _cautions(case: Case, figures: Figures, days: float) -> tuple[str, ...]:
    if math.isinf(days) or (figures.get("demands_per_year") or 0) * days / 365 <= _RARE_DEMANDS:
        return ()
    return (
        "Demands are not rare between two tests, so a demand will often find the failure first. The model "
        "does not suit that: it overstates the risk, and a better device may do more than tests.",
    )


def _assumptions(case: Case, units: Units) -> tuple[str, ...]:
    law = case.life.law
    form = (
        "a steady failure rate"
        if isinstance(law, Exponential)
        else f"{described(law)}, in {case.life.units.time}"
    )
    stops = [
        f"{name} costs {units.money(stop.cost, 6)} and takes it off line for {number(24 * stop.duration)} "
        "hours"
        for name, stop in (("A test", case.test), ("a repair", case.repair))
    ]
    return (
        f"The device lasts {number(case.life.mean_years)} years on average, by {form}.",
        f"{'; '.join(stops)}. A test finds every failure and renews nothing.",
        "This covers one device, with no backup. It is no SIL study, and does not replace a required "
        "interval.",
    )
