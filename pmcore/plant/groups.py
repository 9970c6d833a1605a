"""A component, asset or class of the work-order log, opened as a part. Its records stay the log's."""

from pmcore.catalog import Study
from pmcore.decisions.fleet.part import edited_fleet, own_entries, part_study
from pmcore.plant import machines
from pmcore.plant.cards import Progress
from pmcore.plant.model import Part, Plant
from pmcore.study.cache import cached


@cached
def study_of(site: Study, part: Part, progress: Progress = lambda share: None) -> Study:
    """Return the part's own entries, with what the site's log and its plan say of it today."""
    if not part.group:
        study = part.study.updated(fleet=site.fleet).changed("units.currency", site.units.currency)
        return machines.lent(study, progress)
    return part_study(part.study.updated(fleet=site.fleet, units=site.units), part.group)


def with_edit(plant: Plant, part: Part, before: Study, after: Study) -> Plant:
    """Send what the plan rests on to the site, and keep the rest of an edit with the part."""
    if part.group and (fleet := edited_fleet(before, after, part.group)) != before.fleet:
        plant = plant.changed("site.fleet", fleet.updated(choices=()))
    if after.units.currency != before.units.currency:
        plant = plant.changed("site.units.currency", after.units.currency)
    own = own_entries(after) if part.group else machines.own_entries(after).updated(fleet=part.study.fleet)
    return plant if own == part.study else plant.with_parts(part.updated(study=own))
