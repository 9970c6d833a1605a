"""Care with advice to service less: what is required stays, and the rest goes in steps."""

import numpy as np
import pandas as pd

from pmcore.advice.learning.choice import Schedule
from pmcore.advice.steps import first_step, review_after
from pmcore.decisions.fleet.actions import LESS_SERVICE

_REQUIRED = " Safety, law or warranty requires the service, so its interval is not lengthened."
_SHARE_ON_TRIAL = 1 / 3


def with_care(groups: pd.DataFrame, schedule: Schedule, day: int) -> pd.DataFrame:
    """Adds the `first_step` to work to, the assets `on_trial` for it, and the day to `look_again`."""
    groups, today = groups.copy(), groups["current"]
    barred = groups["required"] & (groups["action"].isin(LESS_SERVICE) | (groups["best_bet"] > today))
    groups.loc[barred, ["action", "kept"]] = "keep", "required"
    groups.loc[barred, ["saving", "waiting_cost"]] = 0.0
    groups.loc[barred, ["saving_low", "saving_high", "chance", "rounding_cost"]] = np.nan
    for name in ("planned_interval", "best_bet"):
        groups[name] = groups[name].mask(barred, today)
    groups["reason"] += np.where(groups["kept"] == "required", _REQUIRED, "")

    less = groups[groups["action"].isin(LESS_SERVICE)]
    goal, farthest = less["planned_interval"], first_step(less["current"], less["planned_interval"])
    planned, digits = (ladder.around(farthest)[0] for ladder in (schedule, Schedule(day=schedule.day)))
    usable = (less["current"] < planned) & (planned <= farthest)
    step = goal.where(goal == farthest, np.where(usable, planned, digits))
    days = [review_after(*pair) for pair in zip(step, less["time_a_year"] / less["parts"], strict=True)]
    return groups.assign(
        first_step=step.reindex(groups.index).fillna(groups["planned_interval"]),
        on_trial=np.ceil(_SHARE_ON_TRIAL * less["parts"]),
        look_again=pd.Series(days, less.index, float) + day,
    )


def share_dropped(groups: pd.DataFrame) -> float:
    """By how much the plan lowers the number of services that today's intervals call for."""
    in_service = groups[groups["parts"] > 0]
    now, then = (
        (in_service["time_a_year"] / in_service[name]).sum() for name in ("current", "planned_interval")
    )
    return float(1 - then / now) if then < now else 0.0
