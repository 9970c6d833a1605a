"""Every model of the actions' effects on one log, ranked by AIC."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

from pmcore.errors import InputError
from pmcore.life.repairable.effect import MaintenanceEffect, events_of, fit_events
from pmcore.life.repairable.events import FAILURE, SERVICE, EventLog
from pmcore.life.repairable.model import EFFECTS, EffectModel, is_followed

CLEAR_LEAD = 4.0
"""The lead in AIC from which one model counts as clearly better: odds of about 7 to 1."""


@dataclass(frozen=True)
class EffectComparison:
    """The models that could be fitted, best first, all to the same events."""

    fits: tuple[MaintenanceEffect, ...]
    notes: tuple[str, ...]

    @property
    def plausible(self) -> tuple[MaintenanceEffect, ...]:
        """The models that the log cannot tell from the best, and the best itself."""
        return tuple(fit for fit in self.fits if fit.aic - self.fits[0].aic < CLEAR_LEAD)

    @property
    def repairs_matter(self) -> bool:
        """Whether every model with minimal repairs is clearly worse than the best."""
        return all(fit.repair != "minimal" for fit in self.plausible)


def compare_maintenance_effects(
    log: EventLog, *, progress: Callable[[float], None] = lambda share_done: None
) -> EffectComparison:
    """Fit every combination of service and repair effects that the log can show."""
    events, notes = events_of(log, merge_failures=True)
    services, repairs = (EFFECTS if is_followed(events, kind) else EFFECTS[:1] for kind in (SERVICE, FAILURE))
    models = [EffectModel(service, repair) for service, repair in itertools.product(services, repairs)]
    if "kijima1" in services:
        models.append(EffectModel("kijima1", "minimal", faster_wear=True))
    fits, problems = [], []
    for done, model in enumerate(models):
        progress(done / len(models))
        try:
            fits.append(fit_events(events, notes, model))
        except InputError as problem:
            problems.append(problem)
    if not fits:
        raise problems[0]
    return EffectComparison(tuple(sorted(fits, key=lambda fit: fit.aic)), notes)
