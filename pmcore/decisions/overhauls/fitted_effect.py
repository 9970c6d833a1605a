"""What Maintenance effect passes on to the two overhaul planners."""

from contextlib import suppress

from pmcore.decisions.overhauls.inputs import OTHER, FittedInput, Planner, Study
from pmcore.errors import InputError
from pmcore.life.repairable.comparison import CLEAR_LEAD
from pmcore.life.repairable.curve import usual_services
from pmcore.life.repairable.effect import MaintenanceEffect
from pmcore.life.repairable.model import Effect
from pmcore.study.machine import effect as effect_case
from pmcore.study.machine.effect import REPAIRS_MATTER, doubt, removed
from pmcore.study.machine.inputs import EffectInput
from pmcore.study.part.inputs import LawInput
from pmcore.units import rounded

_SERVICES: dict[Planner, Effect] = {"reliability": "kijima1", "failure_rate": "rate_cut"}


def planner_fit(effect: EffectInput, planner: Planner) -> MaintenanceEffect:
    """The fit under a planner's own assumptions, whichever model the page shows.

    Faster wear is included without being asked for where the log clearly shows it.
    """
    fit = effect_case.fit_with(effect, _SERVICES[planner], "minimal")
    with suppress(InputError):
        faster = effect_case.fit_with(effect.updated(faster_wear=True), _SERVICES[planner], "minimal")
        fit = faster if fit.aic - faster.aic >= CLEAR_LEAD else fit
    if fit.law.shape <= 1:
        raise InputError("The failure rate does not grow with age here, so there are no services to plan.")
    return fit


def _aic_behind(effect: EffectInput, planner: Planner) -> float:
    with suppress(InputError):
        return planner_fit(effect, planner).aic - planner_fit(effect, OTHER[planner]).aic
    return 0.0


def _fits_worse(effect: EffectInput, planner: Planner) -> bool:
    return _aic_behind(effect, planner) >= CLEAR_LEAD


def planners_in_order(effect: EffectInput) -> tuple[Planner, Planner]:
    """The reliability limit comes first, unless the log clearly prefers the other planner's model."""
    first: Planner = "failure_rate" if _fits_worse(effect, "reliability") else "reliability"
    return first, OTHER[first]


def offer(effect: EffectInput, planner: Planner) -> str:
    """What a planner would do with this log."""
    fit = planner_fit(effect, planner)
    if (kept := fit.service_kept) is None:
        return "Takes the law. You say there what a service removes."
    what = "recent wear" if planner == "reliability" else "the failure rate"
    if fit.wear_factor > 1:
        what += f", and to speed up later wear by {fit.wear_factor - 1:.0%}"
    worse = " That fits this log clearly worse." if _fits_worse(effect, planner) else ""
    return f"Takes a service to remove {removed(kept)} of {what}.{worse}"


def fitted_for(study: Study, planner: Planner) -> FittedInput:
    """The law and the effect, with all that the log says against trusting them."""
    effect = study.effect
    fit, log = planner_fit(effect, planner), effect_case.log_of(effect)
    services = usual_services(log)
    notes = (
        doubt(fit),
        *effect.notes,
        *fit.notes,
        REPAIRS_MATTER * effect_case.comparison_of(effect).repairs_matter,
    )
    return FittedInput(
        law=LawInput(shape=float(fit.law.shape), scale=float(fit.law.scale)),
        example=effect_case.EXAMPLE if effect.file is None else "",
        file_name="" if effect.file is None else effect.file.name,
        units=effect_case.units_of(study) if log.unit else None,
        dated=effect_case.understanding_of(effect).dated,
        kept=fit.service_kept,
        kept_bounds=effect_case.bounds_of(fit).get("service_kept"),
        wear_factor=fit.wear_factor,
        usual_interval=rounded(services[0]) if len(services) else None,
        oldest=float(log.time.max()),
        aic_behind=_aic_behind(effect, planner),
        doubtful=bool(doubt(fit)),
        notes=tuple(filter(None, notes)),
    )
