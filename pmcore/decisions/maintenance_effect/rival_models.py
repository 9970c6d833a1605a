"""The models of what services and repairs do, compared on one log."""

import math

import pandas as pd

from pmcore.charts.base import Figure
from pmcore.decisions.maintenance_effect.charts import models_chart
from pmcore.life.repairable.comparison import CLEAR_LEAD, EffectComparison
from pmcore.life.repairable.effect import MaintenanceEffect
from pmcore.life.repairable.model import Effect
from pmcore.study.machine.effect import REPAIRS_MATTER, comparison_of, log_of, units_of
from pmcore.study.machine.inputs import EffectInput
from pmcore.study.model import Study
from pmcore.units import counted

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


def _model_name(fit: MaintenanceEffect) -> str:
    faster = ", faster wear" if "wear_factor" in fit.parameters else ""
    return f"{_SHORT[fit.service]}{faster} / {_SHORT[fit.repair]}"


def rival_of(fit: MaintenanceEffect, comparison: EffectComparison) -> MaintenanceEffect | None:
    """The best model, if it is clearly better than this one.

    The comparison merges tied failures, so the fit's twin in it stands in for the fit.
    """
    service = "minimal" if all(other.service == "minimal" for other in comparison.fits) else fit.service
    twins = [other for other in comparison.fits if (other.service, other.repair) == (service, fit.repair)]
    twins = [twin for twin in twins if twin.parameters.keys() == fit.parameters.keys()]
    best = comparison.fits[0]
    return best if (twins[0] if twins else fit).aic - best.aic >= CLEAR_LEAD else None


def model_cautions(fit: MaintenanceEffect, comparison: EffectComparison) -> list[str]:
    cautions = [REPAIRS_MATTER] if comparison.repairs_matter else []
    if best := rival_of(fit, comparison):
        service, repair = (EFFECT_WORDS[effect].lower() for effect in (best.service, best.repair))
        does = f"a repair {repair}"
        if any(other.service != "minimal" for other in comparison.fits):
            faster = " but speeds up later wear" if "wear_factor" in best.parameters else ""
            does = f"a service {service}{faster}, and {does}"
        cautions.append(f"Another model fits clearly better: {does}. You can choose it under “Model”.")
    return cautions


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
