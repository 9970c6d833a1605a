"""How much a service really removes, in words and tables."""

import math

import pandas as pd

from pmcore.charts.base import Figure
from pmcore.charts.effect import models_chart, rate_chart, trend_chart
from pmcore.life.effect import MaintenanceEffect
from pmcore.life.effect_comparison import CLEAR_LEAD, EffectComparison
from pmcore.life.effect_model import Effect
from pmcore.life.events import EventLog
from pmcore.life.trend import log_trend
from pmcore.study.answers.effect_case import (
    EXAMPLE,
    bounds_of,
    comparison_of,
    fit_of,
    log_of,
    planner_fit,
    understanding_of,
    units_of,
)
from pmcore.study.answers.parts import CONFIDENCE, Answer, Chapter, Fact
from pmcore.study.inputs.effect import EffectInput
from pmcore.study.inputs.plans import Planner
from pmcore.study.model import Study
from pmcore.units import Units, counted, number, percent

EFFECT_WORDS: dict[Effect, str] = {
    "kijima1": "Removes recent wear",
    "kijima2": "Removes a share of all wear",
    "rate_cut": "Cuts the failure rate",
    "minimal": "Leaves it as worn as it was",
    "perfect": "Makes it as good as new",
}
_SHORT = {
    "kijima1": "recent wear",
    "kijima2": "all wear",
    "rate_cut": "rate cut",
    "minimal": "no effect",
    "perfect": "as new",
}
_VAGUE = 0.8  # bounds on a share that are wider than this say nothing
_SURE = f"With {percent(CONFIDENCE)} confidence"


def about(study: Study) -> str:
    file = study.effect.file
    whose = f"Worked example: {EXAMPLE}" if file is None else f"Your log: {file.name}"
    return " · ".join(filter(None, (whose, understanding_of(study.effect).summary)))


def _removed(kept: float) -> str:
    return f"{1 - kept:.0%}"


def _removed_range(kept: tuple[float, float]) -> str:
    return f"{_removed(kept[1])} to {_removed(kept[0])}"


def _model_name(fit: MaintenanceEffect) -> str:
    faster = ", faster wear" if "wear_factor" in fit.parameters else ""
    return f"{_SHORT[fit.service]}{faster} / {_SHORT[fit.repair]}"


def answer(study: Study) -> Answer:
    effect, units = study.effect, units_of(study)
    fit = fit_of(effect)
    headline, detail = _verdict(fit)
    cautions = (*effect.notes, *fit.notes, *_model_cautions(fit, comparison_of(effect)))
    return Answer(headline, f"{detail} {trend(log_of(effect))}", _facts(fit, units), cautions)


def _verdict(fit: MaintenanceEffect) -> tuple[str, str]:
    bounds = bounds_of(fit)
    flattest, steepest = bounds["shape"]
    shape = f"{_SURE}, the shape is {number(flattest)} to {number(steepest)}; above 1 means wear."
    if fit.service_kept is None or "service_kept" not in bounds:
        return _law_verdict(fit, flattest), shape
    if steepest < 1:
        return "These machines fail less as they age, so a service has no wear to remove.", shape
    if flattest <= 1:
        return "This log does not show wear, so it cannot tell what a service removes.", shape
    low, high = bounds["service_kept"]
    if high - low > _VAGUE:
        guess = f"The best guess is {_removed(fit.service_kept)}, but anything from"
        return (
            "This log cannot tell how much a service removes.",
            f"{guess} {_removed_range((low, high))} fits.",
        )
    since = "last service" if fit.repair == "minimal" else "last service or repair"
    what = {
        "kijima1": f"the wear since the {since}",
        "kijima2": "all the wear",
        "rate_cut": "the failure rate",
    }
    detail = f"{_SURE}, it removes {_removed_range((low, high))}."
    if high == 1:
        detail += " So the log does not prove that services help."
    return f"A service removes about {_removed(fit.service_kept)} of {what[fit.service]}.", detail


def _law_verdict(fit: MaintenanceEffect, flattest: float) -> str:
    """The headline when the service's effect was not fitted."""
    wear = "these machines wear with age" if flattest > 1 else "the log does not show wear"
    if fit.service_kept is None:
        return f"{wear.capitalize()}. It takes services in the log to tell what one removes."
    assumed = "makes a machine as good as new" if fit.service == "perfect" else "changes nothing"
    return f"If a service {assumed}, {wear}."


def _facts(fit: MaintenanceEffect, units: Units) -> tuple[Fact, ...]:
    bounds, estimates = bounds_of(fit), fit.parameters
    facts = [
        Fact("Shape", number(estimates["shape"]), "Above 1 a machine wears, at 1 it fails at random."),
        Fact("Scale", units.span(estimates["scale"]), "Without services, 63% have failed by this age."),
    ]
    for action in ("service", "repair"):
        if (name := f"{action}_kept") in estimates and estimates["shape"] > 1:
            value = f"{_removed(estimates[name])} ({_removed_range(bounds[name])})"
            facts.append(Fact(f"A {action} removes", value, f"{_SURE}, it is within the brackets."))
    if "wear_factor" in estimates:
        low, high = (number(bound) for bound in bounds["wear_factor"])
        meaning = "What each service multiplies the failure rate by. 1 means no faster wear."
        facts.append(Fact("Wear factor", f"{number(fit.wear_factor)} ({low} to {high})", meaning))
    return tuple(facts)


def _rival_of(fit: MaintenanceEffect, comparison: EffectComparison) -> MaintenanceEffect | None:
    """The best model, if it is clearly better than this one.

    The comparison merges tied failures, so the fit's twin in it stands in for the fit.
    """
    service = "minimal" if all(other.service == "minimal" for other in comparison.fits) else fit.service
    twins = [other for other in comparison.fits if (other.service, other.repair) == (service, fit.repair)]
    twins = [twin for twin in twins if twin.parameters.keys() == fit.parameters.keys()]
    best = comparison.fits[0]
    return best if (twins[0] if twins else fit).aic - best.aic >= CLEAR_LEAD else None


def _model_cautions(fit: MaintenanceEffect, comparison: EffectComparison) -> list[str]:
    cautions = []
    if comparison.repairs_matter:
        cautions.append(
            "Repairs are not minimal here: models in which a repair also changes the machine fit clearly "
            "better. The planners assume minimal repairs, so take their plans as rough."
        )
    if best := _rival_of(fit, comparison):
        service, repair = (EFFECT_WORDS[effect].lower() for effect in (best.service, best.repair))
        does = f"a repair {repair}"
        if any(other.service != "minimal" for other in comparison.fits):
            faster = " but speeds up later wear" if "wear_factor" in best.parameters else ""
            does = f"a service {service}{faster}, and {does}"
        cautions.append(f"Another model fits clearly better: {does}. You can choose it below.")
    return cautions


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


def models_verdict(effect: EffectInput) -> str:
    comparison = comparison_of(effect)
    others = len(comparison.plausible) - 1
    models, name = counted(len(comparison.fits), "model"), _model_name(comparison.fits[0])
    best = f"The best of {models} is “{name}” (service / repair)."
    if others:
        best += f" The log cannot tell it from {counted(others, 'other')}, within {CLEAR_LEAD:g} in AIC."
    elif len(comparison.fits) > 1:
        best += " It is clearly better than the others."
    merged = (note for note in comparison.notes if note not in log_of(effect).notes)
    return " ".join((best, "AIC weighs a model's fit against its number of parameters.", *merged))


def models_figure(effect: EffectInput) -> Figure:
    fits = comparison_of(effect).fits
    return models_chart([_model_name(fit) for fit in fits], [fit.aic for fit in fits])


def models_table(study: Study) -> pd.DataFrame:
    fits = comparison_of(study.effect).fits
    rows = [
        {
            "Service / repair": _model_name(fit),
            "AIC above the best": round(fit.aic - fits[0].aic, 2),
            "Service removes (%)": 100 * (1 - fit.parameters.get("service_kept", math.nan)),
            "Repair removes (%)": 100 * (1 - fit.parameters.get("repair_kept", math.nan)),
            "Shape": fit.law.shape,
            f"Scale ({units_of(study).time})": fit.law.scale,
            "Log-likelihood": fit.log_likelihood,
        }
        for fit in fits
    ]
    return pd.DataFrame(rows)


def bounds_table(study: Study) -> pd.DataFrame:
    fit = fit_of(study.effect)
    labels = {
        "shape": "Shape",
        "scale": f"Scale ({units_of(study).time})",
        "service_kept": "Share that a service keeps",
        "repair_kept": "Share that a repair keeps",
        "wear_factor": "Wear factor",
    }
    rows = [(labels[name], fit.parameters[name], *bounds) for name, bounds in bounds_of(fit).items()]
    level = percent(CONFIDENCE)
    return pd.DataFrame(rows, columns=["Figure", "Estimate", f"Low ({level})", f"High ({level})"])


def passed_on(study: Study, planner: Planner) -> str:
    """What a planner would be given."""
    fit, units = planner_fit(study.effect, planner), units_of(study)
    law = f"Shape {number(fit.law.shape)}, scale {units.span(fit.law.scale)}"
    if fit.service_kept is None:
        return f"{law}; you say there what a service removes."
    what = "recent wear" if planner == "reliability" else "the failure rate"
    poor = (
        " This model fits the log clearly worse than the best."
        if _rival_of(fit, comparison_of(study.effect))
        else ""
    )
    return f"{law}, {_removed(fit.service_kept)} of {what} removed.{poor}"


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
