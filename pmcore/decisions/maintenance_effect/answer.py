"""How much a service really removes, in words and tables."""

import math

import pandas as pd

from pmcore.advice.evidence import grade_evidence
from pmcore.decisions.maintenance_effect.charts import rate_chart, trend_chart
from pmcore.decisions.maintenance_effect.rival_models import (
    EFFECT_WORDS,
    model_cautions,
    models_table,
    models_verdict,
    rival_of,
)
from pmcore.life.repairable.effect import MaintenanceEffect
from pmcore.life.repairable.events import EventLog
from pmcore.life.repairable.trend import log_trend
from pmcore.study.answer import CONFIDENCE, Answer, Chapter, Fact
from pmcore.study.machine.effect import (
    EXAMPLE,
    bounds_of,
    comparison_of,
    doubt,
    fit_of,
    log_of,
    own_notes,
    removed,
    removed_range,
    shows_wear,
    understanding_of,
    units_of,
)
from pmcore.study.model import Study
from pmcore.units import Units, number, percent

_SURE = f"{percent(CONFIDENCE)} sure"


def about(study: Study) -> str:
    file = study.effect.file
    whose = f"Worked example: {EXAMPLE}" if file is None else f"Your log: {file.name}"
    return " · ".join(filter(None, (whose, understanding_of(study.effect).summary)))


def answer(study: Study) -> Answer:
    effect, units = study.effect, units_of(study)
    fit = fit_of(effect)
    headline, detail = _verdict(fit)
    log, comparison, kept = log_of(effect), comparison_of(effect), bounds_of(fit).get("service_kept")
    unless = "This would change if failures came clearly faster with age."
    if shows_wear(fit):
        unless = "This would change if the machines are unlike, or services are missing from the log."
    if kept and not doubt(fit):
        detail = f"The log allows {removed_range(kept)}. {detail}"
    sure = not doubt(fit) and not (kept and kept[1] == 1)
    return Answer(
        headline,
        detail.strip() or trend(log),
        _facts(fit, units),
        (*own_notes(fit, log), *model_cautions(fit, comparison)),
        name=study.name if effect.file else EXAMPLE.capitalize(),
        evidence=grade_evidence(log.failures, chance=float(sure), rejected=bool(rival_of(fit, comparison))),
        unless=unless,
    )


def _verdict(fit: MaintenanceEffect) -> tuple[str, str]:
    bounds = bounds_of(fit)
    if fit.service_kept is None or "service_kept" not in bounds:
        return _law_verdict(fit), ""
    share, shares = removed(fit.service_kept), removed_range(bounds["service_kept"])
    if reason := doubt(fit):
        return reason, f"The best guess is {share}, but anything from {shares} fits." if shows_wear(
            fit
        ) else ""
    since = "last service" if fit.repair == "minimal" else "last service or repair"
    what, rest = {
        "kijima1": (f"the wear since the {since}", "What it leaves stays for good, and adds up."),
        "kijima2": ("all the wear", ""),
        "rate_cut": ("the failure rate", ""),
    }[fit.service]
    if bounds["service_kept"][1] == 1:
        rest = "But the log does not prove that services help at all."
    return f"A service removes about {share} of {what}.", rest if fit.service_kept > 0.005 else ""


def _law_verdict(fit: MaintenanceEffect) -> str:
    """The headline when the service's effect was not fitted."""
    wear = "these machines wear with age" if shows_wear(fit) else "the log does not show wear"
    if fit.service_kept is None:
        return f"{wear.capitalize()}. It takes services in the log to tell what one removes."
    assumed = "makes a machine as good as new" if fit.service == "perfect" else "changes nothing"
    return f"If a service {assumed}, {wear}."


def _facts(fit: MaintenanceEffect, units: Units) -> tuple[Fact, ...]:
    bounds, facts = bounds_of(fit), []
    for action in ("service", "repair"):
        if (name := f"{action}_kept") in bounds and shows_wear(fit):
            meaning = f"The best guess is {removed(fit.parameters[name])}. A longer log narrows the range."
            facts.append(Fact(f"A {action} removes, {_SURE}", removed_range(bounds[name]), meaning))
    if "wear_factor" in bounds:
        faster = " to ".join(
            f"{bound - 1:.0%}" if bound < math.inf else "any" for bound in bounds["wear_factor"]
        )
        meaning = f"After each service. The best guess is {fit.wear_factor - 1:.0%}."
        facts.append(Fact(f"Wear gets faster by, {_SURE}", faster, meaning))
    shapes = " to ".join(map(number, bounds["shape"]))
    return (
        *facts,
        Fact("Shape", number(fit.law.shape), f"Above 1 a machine wears. It is {shapes}, {_SURE}."),
        Fact("Scale", units.span(fit.law.scale), "Without services, 63% have had a failure by this age."),
    )


def trend(log: EventLog) -> str:
    test = log_trend(log)
    if math.isnan(test.p_value[0]):
        return "Too few machines failed more than once to test for a trend."
    return {
        1: "Failures come faster as the machines age.",
        0: "The time between failures shows no clear trend.",
        -1: "Failures come more slowly as the machines age.",
    }[int(test.direction[0])]


def trend_details(log: EventLog) -> str:
    p_value = float(log_trend(log).p_value[0])
    shown = "p < 0.001" if p_value < 0.001 else f"p = {number(p_value, 2)}"
    test = "" if math.isnan(p_value) else f" Trend test: {shown}; below 0.05 means a real trend."
    return f"A curve that bends upwards means more failures with age. {trend(log)}{test}"


def bounds_table(study: Study) -> pd.DataFrame:
    fit = fit_of(study.effect)
    labels = {
        "shape": ("Shape", 0, 1),
        "scale": (f"Scale ({units_of(study).time})", 0, 1),
        "service_kept": ("A service removes (%)", 1, -100),
        "repair_kept": ("A repair removes (%)", 1, -100),
        "wear_factor": ("Wear gets faster by (%)", 1, 100),
    }
    rows = []
    for name, bounds in bounds_of(fit).items():
        label, origin, times = labels[name]
        guess, *ends = (abs((value - origin) * times) for value in (fit.parameters[name], *bounds))
        rows.append((label, guess, *sorted(ends)))
    return pd.DataFrame(rows, columns=["Figure", "Best guess", f"From ({_SURE})", "To"])


def chapter(study: Study) -> Chapter:
    effect, units = study.effect, units_of(study)
    fit, log = fit_of(effect), log_of(effect)
    assumptions = (
        f"{about(study)}.",
        "The machines are alike, and each one's record runs from new.",
        f"A service {EFFECT_WORDS[fit.service].lower()}; a repair {EFFECT_WORDS[fit.repair].lower()}.",
        models_verdict(effect),
    )
    charts = (rate_chart(fit, log, units), trend_chart(log, units))
    tables = {"How sure the fit is": bounds_table(study), "The models compared": models_table(study)}
    return Chapter("Maintenance effect", answer(study), charts, tables, assumptions)
