"""An asset of the log, or a class of them, opened as a part. It stores its name and what the user typed."""

from typing import Any, cast

from pmcore.catalog import Study
from pmcore.decisions.economic_life.inputs import OwnershipInput
from pmcore.decisions.fleet.machines import lent_to
from pmcore.decisions.overhauls import edits
from pmcore.plant.cards import Progress
from pmcore.plant.database import hashed
from pmcore.plant.model import Part
from pmcore.reading.orders.names import name_key
from pmcore.study.machine.logged import AssetsInput
from pmcore.units import Units


def part_for(name: str, *, is_class: bool) -> Part:
    """A part in which no example's figure stands."""
    study = Study(
        name=(f"Class {name}" if is_class else name)[:100],
        units=Units(time="days", per_year=365),
        assets=AssetsInput(name=name, is_class=is_class),
    ).updated(ownership=OwnershipInput(example=False, years=(), price=None, age=None, current=None))
    return Part(id=f"{'c' if is_class else 'a'}{hashed(name_key(name))[:12]}", study=study)


def lent(study: Study, progress: Progress = lambda share: None) -> Study:
    """Return the study with what the log in its `fleet` says of its assets today."""
    machines, events, currency = lent_to(study.fleet, study.assets)
    study = study.updated(
        machines=machines,
        effect=study.effect.updated(lent=events),
        units=study.units.updated(currency=currency or study.units.currency),
    )
    return cast(Study, edits.with_latest_fits(cast(Any, study), progress))


def own_entries(study: Study) -> Study:
    """Return the study without what was `lent`."""
    study = cast(Study, edits.without_fits(cast(Any, study)))
    return study.updated(machines=None, effect=study.effect.updated(lent=None))
