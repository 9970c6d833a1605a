"""How much a service and a repair really remove: the law and the effects, fitted to a log together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from scipy import special

from pmcore.arrays import checked_level
from pmcore.errors import InputError
from pmcore.laws import Weibull
from pmcore.life.repairable.bounds import Profile
from pmcore.life.repairable.events import FAILURE, SERVICE, EventLog, Timeline, with_unseen_services
from pmcore.life.repairable.likelihood import Likelihood
from pmcore.life.repairable.model import FIXED_KEPT, Effect, EffectModel, is_followed, usable_events
from pmcore.life.repairable.search import FLATTEST_SHAPE, FLATTEST_TO_CUT, STEEPEST_SHAPE, Peak, peaks_of
from pmcore.units import counted

_FEW_FAILURES = 20
_UNSEEN = (
    "The log begins in mid-life and lacks the earlier services. The best guess takes them at the usual "
    "interval, and the bounds also allow that there were none. Add those that you know to narrow them."
)


@dataclass(frozen=True, eq=False)
class MaintenanceEffect:
    """A new machine's law, and the share of wear that each action keeps: 1 is minimal, 0 is perfect.

    A share is None where no machine was seen running after such an action.
    """

    law: Weibull
    service: Effect
    repair: Effect
    service_kept: float | None
    repair_kept: float | None
    wear_factor: float  # what each service multiplies the failure rate by; 1 unless it was fitted
    log_likelihood: float
    notes: tuple[str, ...]
    _likelihood: Likelihood = field(repr=False)
    _peaks: Sequence[Peak] = field(repr=False)
    unserviced: "MaintenanceEffect | None" = field(default=None, repr=False)
    """Where services before the log began had to be guessed: the fit if there were none."""

    @property
    def parameters(self) -> dict[str, float]:
        """The estimates, by name."""
        return {"shape": float(self.law.shape), "scale": float(self.law.scale), **self._peaks[0].parameters}

    @property
    def aic(self) -> float:
        """Akaike's criterion. Among models of the same events, lower is better."""
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    @property
    def shows_wear(self) -> bool:
        """Whether a one-sided 5% test rejects a constant failure rate.

        Without wear the effects mean nothing and only fit noise, so each counts as a degree of freedom.
        """
        stretches = self._likelihood.stretches
        failures, running = self._likelihood.failures, float((stretches.length - stretches.unseen).sum())
        gain = self.log_likelihood - failures * (math.log(failures / running) - 1)
        return bool(self.law.shape > 1 and 2 * gain > special.chdtri(len(self.parameters) - 1, 0.1))

    def bounds(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """Profile-likelihood bounds on each fitted parameter, as (low, high). They hold `unserviced` too."""
        level, other = checked_level(level), self.unserviced.bounds(level) if self.unserviced else {}
        own = {name: Profile(self._likelihood, self._peaks, name, level).bounds() for name in self.parameters}
        ends = {name: (*bounds, *other.get(name, ())) for name, bounds in own.items()}
        return {name: (min(each), max(each)) for name, each in ends.items()}


def fit_maintenance_effect(
    log: EventLog, *, service: Effect = "kijima1", repair: Effect = "minimal", faster_wear: bool = False
) -> MaintenanceEffect:
    """Fit a Weibull law and the actions' effects to a log of failures and services, by maximum likelihood.

    Each effect is "minimal" (as bad as old), "perfect" (as good as new), "kijima1" (keeps a share of the age
    gained since the last action that had an effect), "kijima2" (keeps a share of the whole age) or
    "rate_cut" (keeps a share of the failure rate). `faster_wear` adds a constant wear factor to "kijima1".
    """
    model = EffectModel(service, repair, faster_wear)
    fit = fit_events(*events_of(log, merge_failures=repair != "minimal"), model)
    if _UNSEEN not in fit.notes:
        return fit
    logged = usable_events(log.timeline, merge_failures=repair != "minimal")
    return replace(fit, unserviced=fit_events(*logged, model))


def events_of(log: EventLog, *, merge_failures: bool) -> tuple[Timeline, tuple[str, ...]]:
    """The log's usable events, and all the notes on them."""
    if not isinstance(log, EventLog):
        raise InputError(f"The log must be an EventLog, from read_event_log, not a {type(log).__name__}.")
    whole = with_unseen_services(log.timeline)
    events, notes = usable_events(whole, merge_failures=merge_failures)
    return events, log.notes + notes + (_UNSEEN,) * (whole is not log.timeline)


def fit_events(events: Timeline, notes: tuple[str, ...], asked: EffectModel) -> MaintenanceEffect:
    model, unseen = _visible_part(asked, events)
    likelihood = Likelihood(events, model)
    _check_model(model, likelihood.failures)
    if not (likelihood.stretches.length > likelihood.stretches.unseen).any():
        raise InputError("No machine was watched for any time. Give each an end that is after its entry.")
    peaks = peaks_of(likelihood)
    best = peaks[0].parameters
    _check_shape(model, best["shape"])
    if likelihood.failures < _FEW_FAILURES:
        notes += (f"The log has only {likelihood.failures} failures, so the fit and its bounds are rough.",)
    return MaintenanceEffect(
        law=Weibull(best["shape"], likelihood.best_scale(best)),
        service=asked.service,
        repair=asked.repair,
        service_kept=best.get("service_kept", FIXED_KEPT.get(asked.service)),
        repair_kept=best.get("repair_kept", FIXED_KEPT.get(asked.repair)),
        wear_factor=best.get("wear_factor", 1.0),
        log_likelihood=peaks[0].log_likelihood,
        notes=notes + unseen,
        _likelihood=likelihood,
        _peaks=peaks,
    )


def _visible_part(asked: EffectModel, events: Timeline) -> tuple[EffectModel, tuple[str, ...]]:
    """The model without the effects that this log cannot show, and a note on each of those."""
    services, repairs = is_followed(events, SERVICE), is_followed(events, FAILURE)
    notes = []
    if not services and asked.service not in FIXED_KEPT:
        cause = "no running after any service" if (events.kind == SERVICE).any() else "no services"
        notes.append(f"The log has {cause}, so it cannot show what a service does.")
    if not repairs and asked.repair not in FIXED_KEPT:
        notes.append("The log has no running after any repair, so it cannot show what a repair does.")
    service, repair = asked.service if services else "minimal", asked.repair if repairs else "minimal"
    return EffectModel(service, repair, asked.faster_wear and services), tuple(notes)


def _check_model(model: EffectModel, failures: int) -> None:
    if not model.consistent:
        raise InputError(
            "A cut of the failure rate cannot be combined with a Kijima effect: turning the age back after "
            "a cut would take the rate below zero. Choose the same kind of effect for services and "
            "repairs, or make one of them minimal or perfect."
        )
    if failures < (needed := 2 + len(model.factors)):
        raise InputError(
            f"The log has {counted(failures, 'failure')}, and this model needs at least {needed}. "
            "Add the logs of similar machines, or choose a simpler effect."
        )


def _check_shape(model: EffectModel, shape: float) -> None:
    """A fit that ran to an end of the shape's range has no maximum."""
    if math.isclose(shape, STEEPEST_SHAPE, rel_tol=1e-3):
        raise InputError(
            "The failures are too few or too regular for this model: it can put them all at the same age, "
            "so no shape fits best. Add more of the history, or choose a simpler effect."
        )
    if math.isclose(shape, FLATTEST_SHAPE, rel_tol=1e-3):
        raise InputError(
            "The failures come almost at once after a start or an action, so no shape fits them. "
            "Check that all times are in one unit and count from when each machine was new."
        )
    if model.cuts_rate and math.isclose(shape, FLATTEST_TO_CUT, rel_tol=1e-6):
        raise InputError(
            "A cut of the failure rate needs a rate that grows with age (a shape above 1), and in this log "
            "it does not grow. Choose another effect."
        )
