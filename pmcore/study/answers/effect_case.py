"""The maintenance effect's log and its fits."""

from pmcore.errors import InputError
from pmcore.life.effect import MaintenanceEffect, fit_maintenance_effect
from pmcore.life.effect_comparison import EffectComparison, compare_maintenance_effects
from pmcore.life.effect_model import Effect, EffectModel
from pmcore.life.events import EventLog
from pmcore.reading.events import understand_event_log
from pmcore.reading.understanding import Understanding
from pmcore.study.answers.files import file_units, understood
from pmcore.study.answers.parts import CONFIDENCE
from pmcore.study.inputs.effect import EffectInput
from pmcore.study.inputs.stored_file import sample_file
from pmcore.study.memo import remembered
from pmcore.study.model import Study
from pmcore.units import Units

EXAMPLE = "simulated compressors"
MOST_EVENTS = 10_000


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


@remembered
def _fit(log: EventLog, model: EffectModel) -> MaintenanceEffect:
    return fit_maintenance_effect(
        log, service=model.service, repair=model.repair, faster_wear=model.faster_wear
    )


def fit_with(effect: EffectInput, service: Effect, repair: Effect) -> MaintenanceEffect:
    return _fit(log_of(effect), EffectModel(service, repair, effect.faster_wear and service == "kijima1"))


def fit_of(effect: EffectInput) -> MaintenanceEffect:
    return fit_with(effect, effect.service, effect.repair)


@remembered
def bounds_of(fit: MaintenanceEffect) -> dict[str, tuple[float, float]]:
    return fit.bounds(CONFIDENCE)


_compared = remembered(compare_maintenance_effects)


def comparison_of(effect: EffectInput) -> EffectComparison:
    return _compared(log_of(effect))
