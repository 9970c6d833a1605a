"""The maintenance effect's log and its fits."""

from pmcore.errors import InputError
from pmcore.life.repairable.comparison import EffectComparison, compare_maintenance_effects
from pmcore.life.repairable.effect import MaintenanceEffect, fit_maintenance_effect
from pmcore.life.repairable.events import EventLog
from pmcore.life.repairable.model import Effect, EffectModel
from pmcore.reading.events import understand_event_log
from pmcore.reading.understanding import Understanding
from pmcore.study.answer import CONFIDENCE
from pmcore.study.cache import cached
from pmcore.study.machine.inputs import EffectInput
from pmcore.study.model import Study
from pmcore.study.stored_file import sample_file
from pmcore.study.understood import file_units, understood
from pmcore.units import Units

_VAGUE = 0.8  # bounds on a share that are wider than this say nothing

EXAMPLE = "simulated compressors"
MOST_EVENTS = 10_000
REPAIRS_MATTER = (
    "Repairs are not minimal in this log: they seem to change the machine too. The planners assume that a "
    "repair leaves it as worn as it was, so take their plans as rough."
)


def understanding_of(effect: EffectInput) -> Understanding[EventLog]:
    file = effect.file or sample_file("simulated_compressor_log.csv")
    return understood(understand_event_log, file, effect.reading)


def units_of(study: Study) -> Units:
    """The time unit that the log names, or else the study's."""
    return file_units(study.units, understanding_of(study.effect))


def log_of(effect: EffectInput) -> EventLog:
    log = understanding_of(effect).result()
    if len(log.time) > MOST_EVENTS:
        raise InputError(
            f"The log has {len(log.time):,} events, and this page takes {MOST_EVENTS:,}. "
            "Upload the whole histories of some of the machines."
        )
    return log


@cached
def _fit(log: EventLog, model: EffectModel) -> MaintenanceEffect:
    return fit_maintenance_effect(
        log, service=model.service, repair=model.repair, faster_wear=model.faster_wear
    )


def fit_with(effect: EffectInput, service: Effect, repair: Effect) -> MaintenanceEffect:
    return _fit(log_of(effect), EffectModel(service, repair, effect.faster_wear and service == "kijima1"))


def fit_of(effect: EffectInput) -> MaintenanceEffect:
    return fit_with(effect, effect.service, effect.repair)


@cached
def bounds_of(fit: MaintenanceEffect) -> dict[str, tuple[float, float]]:
    return fit.bounds(CONFIDENCE)


_compared = cached(compare_maintenance_effects)


def comparison_of(effect: EffectInput) -> EffectComparison:
    return _compared(log_of(effect))


def removed(kept: float) -> str:
    return f"{1 - kept:.0%}"


def removed_range(kept: tuple[float, float]) -> str:
    return f"{removed(kept[1])} to {removed(kept[0])}"


def _wears(fit: MaintenanceEffect) -> bool:
    return fit.shows_wear and bounds_of(fit)["shape"][0] > 1


def doubt(fit: MaintenanceEffect) -> str:
    """Why the log does not settle what a service removes; empty if it does, or if that was not fitted."""
    low, high = bounds_of(fit).get("service_kept", (0.0, 0.0))
    if bounds_of(fit)["shape"][1] < 1:
        return "These machines fail less as they age, so a service has no wear to remove."
    if not _wears(fit):
        return "This log does not show wear, so it cannot tell what a service removes."
    return "This log cannot tell how much a service removes." if high - low > _VAGUE else ""
