"""Whether monitoring pays, and at which signal to service, in words and tables."""

import math

from pmcore.decisions.condition_limit import details
from pmcore.decisions.condition_limit.case import (
    band_of,
    case_of,
    limit_of,
    model_of,
    understanding_of,
    units_of,
    worth_of,
)
from pmcore.decisions.condition_limit.inputs import Study
from pmcore.decisions.condition_limit.model import SignalModel
from pmcore.decisions.condition_limit.worth import Worth
from pmcore.study.answer import CONFIDENCE, Answer, Chapter, Fact
from pmcore.study.part.law import fit_of
from pmcore.units import Units, number, percent

_CLOSE_CALL = 0.05  # a price within this share of the break-even gets no yes or no
_SAME_PART = 0.15  # how far a law's mean life may be from the units' before it is questioned


def about(study: Study) -> str:
    file = study.signal.file
    whose = "Worked example: Legát's simulated units" if file is None else f"Your file: {file.name}"
    return " · ".join(filter(None, (whose, understanding_of(study.signal).summary)))


def _rule(model: SignalModel, worth: Worth) -> str:
    verb = "rises" if model.direction > 0 else "falls"
    return f"when the signal {verb} to {details.reading(model, worth.limit)}"


def answer(study: Study) -> Answer:
    case, units, price = case_of(study), units_of(study), study.signal.monitoring_rate
    model, worth, limit = model_of(case), worth_of(case), limit_of(study)
    band = band_of(case) if math.isfinite(worth.limit) else None
    facts = [Fact(name, units.yearly(cost.by_law + paid)) for name, cost, paid in details.policies_of(study)]
    if worth.can_pay or (band is not None and band[1] > 0):
        facts.append(_break_even(worth, band, price, units))
    return Answer(
        _headline(model, worth, price, band, units),
        _consequence(model, worth, price, units),
        tuple(facts),
        (*understanding_of(study.signal).notes, *limit.notes, *_cautions(study, model, worth)),
    )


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
    return f"Monitoring is {probably}not worth {units.money_rate(price)}. It pays only below {most}."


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
        saving = f"saves {units.yearly(gain, 2)} against {rival}"
        if price is None:
            return f"Before the cost of monitoring, that {saving}, the best policy without it."
        return f"That {saving}. Monitoring pays up to {units.money_rate(worth.break_even, 2)}."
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
    price = signal.monitoring_rate or 0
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
        details.laws(study),
        details.variants(study),
    )
    charts = (details.cost_figure(study), details.units_figure(study))
    return Chapter(
        "Condition limit", answer(study), charts, {"The policies": details.policy_table(study)}, assumptions
    )
