"""Whether monitoring pays, and at which signal to service, in words and tables."""

import datetime
import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy import special

from pmcore.advice.evidence import FAIR_CHANCE, EvidenceGrade, grade_evidence
from pmcore.advice.steps import UNSEEN_BENEFIT
from pmcore.charts.base import Figure
from pmcore.decisions.condition_limit.best_limit import time_left
from pmcore.decisions.condition_limit.case import (
    band_of,
    case_of,
    limit_of,
    model_of,
    understanding_of,
    units_of,
    worth_of,
)
from pmcore.decisions.condition_limit.charts import cost_chart, policies_chart, units_chart
from pmcore.decisions.condition_limit.inputs import Study
from pmcore.decisions.condition_limit.model import POOR_FIT, SignalModel
from pmcore.decisions.condition_limit.worth import Cost, Worth
from pmcore.errors import InputError
from pmcore.study.answer import CONFIDENCE, Answer, Chapter, Fact, Proposal, Saving
from pmcore.study.decision import Due, Policy, recurring
from pmcore.study.part.law import described, fit_of
from pmcore.units import Units, number, percent

_CLOSE_CALL = 0.05  # a price within this share of the break-even gets no yes or no
_SAME_PART = 0.15  # how far a law's mean life may be from the units' before it is questioned


def about(study: Study) -> str:
    file = study.signal.file
    whose = "Worked example: Legát's simulated units" if file is None else f"Your file: {file.name}"
    return " · ".join(filter(None, (whose, understanding_of(study.signal).summary)))


def _rule(model: SignalModel, worth: Worth) -> str:
    verb = "rises" if model.direction > 0 else "falls"
    return f"when the signal {verb} to {reading(model, worth.limit)}"


def answer(study: Study) -> Answer:
    case, units, price = case_of(study), units_of(study), study.signal.monitoring_rate
    model, worth, limit = model_of(case), worth_of(case), limit_of(study)
    band = band_of(case) if math.isfinite(worth.limit) else None
    facts = [Fact(name, units.yearly(cost.by_law + paid)) for name, cost, paid in policies_of(study)]
    if worth.can_pay or (band is not None and band[1] > 0):
        facts.append(_break_even(worth, band, price, units))
    gain, saving = worth.break_even - (price or 0), None
    if price is not None and _pays(worth, price):
        bounds = band and ((band[0] - price) * units.per_year, (band[1] - price) * units.per_year)
        saving = Saving(gain * units.per_year, bounds, units.currency)
    return Answer(
        _headline(model, worth, price, band, units),
        _consequence(model, worth, price, units),
        tuple(facts),
        (*limit.notes, *_cautions(study, model, worth)),
        name=study.name if study.signal.file else "Legát's simulated units",
        evidence=_evidence(model, worth, price, band),
        saving=saving,
        due=next((due.day for due in dates(study)), None),
        unless=_unless(worth, price, units),
        proposal=_proposal(model, worth, price),
    )


def _proposal(model: SignalModel, worth: Worth, price: float | None) -> Proposal | None:
    """A limit counts by its distance from a new unit's signal too, since a gauge's zero is arbitrary."""
    if _pays(worth, price):
        return Proposal("monitor", (float(worth.limit), float(model.travel(worth.limit))))
    if worth.can_pay and _is_close(worth, price):
        return None
    return Proposal("do not monitor", (float(worth.interval),) * math.isfinite(worth.interval))


def _pays(worth: Worth, price: float | None) -> bool:
    return worth.can_pay and (price or 0) < worth.break_even and not _is_close(worth, price)


def _evidence(
    model: SignalModel, worth: Worth, price: float | None, band: tuple[float, float] | None
) -> EvidenceGrade:
    """By the chance that the true break-even lies on the same side of the price."""
    chance, gain = 0.0, worth.break_even - (price or 0)
    if band is not None:
        spread = abs(worth.break_even - band[gain <= 0]) / special.ndtri((1 + CONFIDENCE) / 2)
        chance = float(special.ndtr(abs(gain) / spread)) if spread else 1.0
    elif math.isinf(worth.limit):
        chance = FAIR_CHANCE
    return grade_evidence(len(model.times), chance=chance, rejected=POOR_FIT in model.notes)


def _unless(worth: Worth, price: float | None, units: Units) -> str:
    if not worth.can_pay:
        return "This would change if a failure cost much more, or the signal warned more surely."
    side = "under" if (price or 0) > worth.break_even else "over"
    digits = 4 if _is_close(worth, price) else 2
    return f"This would change if monitoring cost {side} {units.money_rate(worth.break_even, digits)}."


def dates(study: Study) -> list[Due]:
    """The service of the unit in use, and then those of successors that last as long as the average."""
    case = case_of(study)
    if _pays(worth := worth_of(case), study.signal.monitoring_rate) and (day := reaches_limit_on(study)):
        days = 365 * float(model_of(case).mean_time(worth.limit)) / units_of(study).per_year
        first, *later = recurring(day, days, "Service: the signal reaches its limit", "signal")
        return [first, *(due._replace(what=f"{due.what} (provisional)") for due in later)]
    return []


def policies(study: Study) -> Iterator[Policy]:
    name, price = "By condition", study.signal.monitoring_rate
    if study.signal.file is None:
        yield Policy(name, needs="each failed unit's last signal, on Condition limit.")
        return
    case = case_of(study)
    if not (worth := worth_of(case)).can_pay:
        yield Policy(name, how="It does not pay.")
    elif price is None:
        yield Policy(name, needs="the cost of monitoring, on Condition limit.")
    else:
        how = f"Service {_rule(model_of(case), worth)}."
        yield Policy(name, (worth.at_limit.by_law + price) * units_of(study).per_year, how)


def _is_close(worth: Worth, price: float | None) -> bool:
    return price is not None and math.isclose(price, worth.break_even, rel_tol=_CLOSE_CALL)


def _headline(
    model: SignalModel, worth: Worth, price: float | None, band: tuple[float, float] | None, units: Units
) -> str:
    most = units.money_rate(worth.break_even, 2)
    if not worth.can_pay:
        probably = "probably " if band is not None and band[1] > 0 else ""
        return f"Monitoring this signal {probably}does not pay, even if it is free."
    if price is None:
        return f"Monitoring is worth up to {most}, if you service {_rule(model, worth)}."
    if _is_close(worth, price):
        even = units.money_rate(worth.break_even, 3 + (number(worth.break_even) == number(price)))
        return f"Too close to call: monitoring costs {units.money_rate(price, 6)} and is worth about {even}."
    probably = "probably " if band is None or band[0] < price < band[1] else ""
    if price < worth.break_even:
        return f"Monitoring {probably}pays at {units.money_rate(price)}: service {_rule(model, worth)}."
    return f"Monitoring is {probably}not worth {units.money_rate(price)}."


def _consequence(model: SignalModel, worth: Worth, price: float | None, units: Units) -> str:
    fixed = math.isfinite(worth.interval)
    rival = f"a service every {units.span(worth.interval)}" if fixed else "running to failure"
    if not worth.can_pay:
        return f"The cheapest policy is {rival}."
    gain = worth.break_even - (price or 0)
    if _is_close(worth, price):
        gap = f"{units.yearly(abs(gain), 2)} {'less' if gain > 0 else 'more'}"
        return f"Servicing {_rule(model, worth)} would cost only {gap} than {rival}."
    if gain > 0:
        if price is None:
            return f"If it were free, it would save {units.yearly(gain, 2)} against {rival}."
        return f"The saving is for one unit, against {rival}, the best policy without monitoring."
    return f"Servicing {_rule(model, worth)} would cost {units.yearly(-gain, 2)} more than {rival}."


def _break_even(worth: Worth, band: tuple[float, float] | None, price: float | None, units: Units) -> Fact:
    meaning = "The most that monitoring is worth: above it, a policy without monitoring is cheaper."
    if band is None:
        doubt = "The units are too few or too alike to say how sure it is."
        return Fact("Break-even, a rough guess", units.money_rate(worth.break_even, 2), f"{meaning} {doubt}")
    low, high = (max(end, 0) for end in band)
    digits = 3 if price and number(price, 2) in (number(low, 2), number(high, 2)) else 2
    value = f"{number(low, digits)} to {units.money_rate(high, digits)}"
    return Fact(f"Break-even, {percent(CONFIDENCE)} sure", value, f"{meaning} More units narrow the range.")


def _cautions(study: Study, model: SignalModel, worth: Worth) -> list[str]:
    signal, units = study.signal, units_of(study)
    notes = [units.reminder()] if units.reminder() else []
    law_mean, own_mean = float(case_of(study).life_law().mean()), float(model.times.mean())
    if abs(law_mean / own_mean - 1) > _SAME_PART:
        notes.append(
            f"The life law gives a mean life of {units.span(law_mean)}, but these units lasted "
            f"{units.span(own_mean)}. Unless both describe the same part, the comparison is wrong."
        )
    if signal.law_source == "life":
        if study.life.example:
            notes.append(f"The life law is that of a worked example: {study.life.example}.")
        elif (fit := fit_of(study.life)) is not None:
            notes += [f"On the life law: {note}" for note in fit.notes]
    price, today = signal.monitoring_rate or 0, study.interval.current if signal.file else None
    advised = model.times.max() if _pays(worth, price) else worth.interval
    if today and (units.time != study.units.time or advised > today):
        notes.append(f"This may service less often than today. {UNSEEN_BENEFIT} Keep any required interval.")
    if worth.can_pay and (price < worth.break_even) != (price < worth.observed_break_even):
        observed = worth.observed_break_even
        value = f"up to {units.money_rate(observed, 2)}" if observed > 0 else "nothing"
        notes.append(f"Replayed on these units, without the laws, monitoring is worth {value}: a close call.")
    return notes


def chapter(study: Study) -> Chapter:
    economics, units = case_of(study).economics, units_of(study)
    assumptions = (
        f"{about(study)}.",
        f"Each signal moves in a straight line from {study.signal.start:g} and is always watched.",
        f"A failure costs {units.money(economics.repair.cost, 6)} and a service "
        f"{units.money(economics.service.cost, 6)}; either makes the unit new. Lost income is added.",
        laws(study),
        variants(study),
    )
    charts = (cost_figure(study), units_figure(study))
    return Chapter(
        "Condition limit", answer(study), charts, {"The policies": policy_table(study)}, assumptions
    )


def reading(model: SignalModel, signal: float) -> str:
    """A signal, with enough digits to place it among the readings."""
    spread = float(np.ptp(model.signals))
    return number(signal, max(3, math.ceil(math.log10(max(abs(signal), spread) / spread) + 1.8)))


def policies_of(study: Study) -> list[tuple[str, Cost, float]]:
    """Each policy's name, its cost, and what it pays for monitoring."""
    case = case_of(study)
    worth = worth_of(case)
    policies = [("Run to failure", worth.run_to_failure, 0.0)]
    if math.isfinite(worth.interval):
        policies.append((f"Every {units_of(study).span(worth.interval)}", worth.at_interval, 0.0))
    if math.isfinite(worth.limit):
        name = f"Limit of {reading(model_of(case), worth.limit)}"
        policies.append((name, worth.at_limit, study.signal.monitoring_rate or 0.0))
    return policies


def policy_table(study: Study) -> pd.DataFrame:
    units = units_of(study)
    yearly = f"{units.currency} a year"
    rows = [
        {
            "Policy": name,
            f"By the laws ({yearly})": (cost.by_law + paid) * units.per_year,
            f"On these units ({yearly})": (cost.observed + paid) * units.per_year,
            f"By the laws ({units.rate})": cost.by_law + paid,
        }
        for name, cost, paid in policies_of(study)
    ]
    return pd.DataFrame(rows)


def variants(study: Study) -> str:
    """What the two ways of working out a cost are."""
    case, units = case_of(study), units_of(study)
    model, limit = model_of(case), worth_of(case).limit
    text = (
        f"For one unit, and a year of {units.span(units.per_year, 6)}. “By the laws” uses curves fitted to "
        "the units; “on these units” replays each policy on them."
    )
    if math.isinf(limit):
        return text
    shares = (percent(float(share(limit))) for share in (model.failure_share, model.observed_share))
    return text + " Before the best limit, {} fail by the laws, and {} of these units did.".format(*shares)


def laws(study: Study) -> str:
    case = case_of(study)
    return (
        f"The life law is {described(case.life_law())}. The law of the signal's distance from its start is "
        f"{described(model_of(case).law)}."
    )


def outlook(study: Study) -> str:
    """The time left for a unit in service."""
    age, signal, units = study.signal.unit_age, study.signal.unit_signal, units_of(study)
    limit, model = limit_of(study), model_of(case_of(study))
    if math.isinf(limit.limit):
        return "No limit pays, so there is no time to count down to."
    if age is None or signal is None:
        return "Enter a unit's age and its signal now, to see how long it has until the limit."
    left, level = time_left(limit, age, signal), reading(model, limit.limit)
    if left == 0:
        return f"This unit has reached the limit of {level}. Service it now."
    if math.isinf(left):
        return "This unit's signal has not moved yet, so it gives no date. Read it again later."
    return (
        f"At its pace so far, this unit reaches the limit of {level} in about {units.span(left, 2)}, "
        f"at an age of {units.span(age + left)}."
    )


def reaches_limit_on(study: Study) -> datetime.date | None:
    """The day on which the unit in service is due, if that is this century."""
    signal, limit = study.signal, limit_of(study)
    if (
        signal.read_on is None
        or signal.unit_age is None
        or signal.unit_signal is None
        or math.isinf(limit.limit)
    ):
        return None
    with suppress(InputError):
        years = time_left(limit, signal.unit_age, signal.unit_signal) / units_of(study).per_year
        return signal.read_on + datetime.timedelta(365 * years) if years < 100 else None
    return None


def cost_figure(study: Study) -> Figure:
    case = case_of(study)
    return cost_chart(model_of(case), limit_of(study), worth_of(case), units_of(study))


def policies_figure(study: Study) -> Figure:
    units, policies = units_of(study), policies_of(study)
    stops = [cost.by_law * units.per_year for _, cost, _ in policies]
    monitoring = [paid * units.per_year for _, _, paid in policies]
    return policies_chart([name for name, _, _ in policies], stops, monitoring, units)


def units_figure(study: Study) -> Figure:
    case, age, signal = case_of(study), study.signal.unit_age, study.signal.unit_signal
    in_service = None if age is None or signal is None else (age, signal)
    return units_chart(model_of(case), worth_of(case).limit, units_of(study), in_service)
