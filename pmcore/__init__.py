"""When to service or replace equipment, what that saves, and how sure the answer is."""

from importlib import import_module
from typing import Any

_HOMES = {
    "version": "__version__",
    "errors": "InputError",
    "life.laws": "LifeLaw Weibull Lognormal Normal Exponential",
    "life.data": "LifeData",
    "life.spread": "spread_failures",
    "life.fit": "fit_life",
    "life.events": "EventLog",
    "life.effect": "fit_maintenance_effect",
    "reading.life": "read_life_data",
    "reading.events": "read_event_log",
    "policies.economics": "Economics Stop",
    "policies.goals": "LongRun Availability Horizon Transitions",
    "policies.interval": "best_interval interval_value",
    "policies.advice": "advise",
    "policies.signal": "best_signal_limit",
    "policies.cycle_inputs": "CycleCosts RunningCost Ratio",
    "policies.failure_rate_plan": "best_failure_rate_plan",
    "policies.reliability_plan": "best_reliability_plan",
    "simulation.interval": "simulate_interval",
    "simulation.plan": "simulate_plan",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"pmcore.{module}"), name)
    raise AttributeError(name)
