"""Changes to a study's plant that reach beyond the field that the user touched."""

import datetime
from collections.abc import Sequence
from contextlib import suppress

from pmcore.errors import InputError
from pmcore.fleet.settings import Observation, Planning
from pmcore.reading.log_mapping import LogMapping
from pmcore.reading.log_names import name_key
from pmcore.reading.options import ReadingOptions
from pmcore.study.answers.fleet_log import log_of
from pmcore.study.inputs.fleet import FleetInput
from pmcore.study.model import Study


def with_new_log(study: Study, before: FleetInput, today: datetime.date) -> Study:
    """After an upload. Next month's export of the same columns keeps what was said about the last one.

    Any other file starts afresh, since its codes may mean something else.
    """
    observation = before.observation.updated(today=today, end=None)
    options = before.mapping.log.updated(skip_rows=(), keep_rows=())
    same = study.fleet.updated(observation=observation, mapping=before.mapping.updated(log=options))
    with suppress(InputError):
        if before.file is not None and log_of(same).table.names == log_of(before).table.names:
            return study.updated(fleet=same)
    planning = _typed_over_example(before.planning) if before.file is None else Planning()
    fresh = FleetInput(
        file=study.fleet.file, mapping=LogMapping(), observation=Observation(today=today), planning=planning
    )
    return study.updated(fleet=fresh)


def _typed_over_example(planning: Planning) -> Planning:
    """Figures that the user typed before the upload are meant for their own plant."""
    example = FleetInput().planning
    typed = {name: value for name, value in planning if value != getattr(example, name) and name != "groups"}
    return Planning(**typed)


def with_new_failure_log(study: Study) -> Study:
    return study.changed("fleet.mapping.failure_log", ReadingOptions())


def without_typed_intervals(study: Study) -> Study:
    """After a change of the clock, on which they would mean something else."""
    planning = study.fleet.planning
    groups = tuple(own.updated(current=None) for own in planning.groups)
    return study.changed("fleet.planning", planning.updated(steps=(), groups=groups))


def with_codes(study: Study, meaning: str, codes: Sequence[str]) -> Study:
    """Exactly these codes have this meaning."""
    taken = set(map(name_key, codes))
    others = [
        (code, old)
        for code, old in study.fleet.mapping.log.meanings
        if old != meaning and name_key(code) not in taken
    ]
    return study.changed("fleet.mapping.log.meanings", (*others, *((code, meaning) for code in codes)))
