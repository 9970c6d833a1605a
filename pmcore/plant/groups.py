"""A group of the work-order log, opened as a part. Its records and costs stay those of the log's plan."""

from pmcore.catalog import Study
from pmcore.decisions.fleet.part import edited_fleet, own_entries, part_study
from pmcore.plant.model import Part, Plant
from pmcore.study.cache import cached


@cached
def study_of(site: Study, part: Part) -> Study:
    """Return the part's own entries, with what the site's log and its plan say of it today."""
    return part_study(part.study.updated(fleet=site.fleet, units=site.units), part.group)


def with_edit(plant: Plant, part: Part, before: Study, after: Study) -> Plant:
    """Send what the plan rests on to the site, and keep the rest of an edit with the part."""
    if (fleet := edited_fleet(before, after, part.group)) != before.fleet:
        plant = plant.changed("site.fleet", fleet.updated(choices=()))
    if after.units.currency != before.units.currency:
        plant = plant.changed("site.units.currency", after.units.currency)
    own = own_entries(after)
    return plant if own == part.study else plant.with_parts(part.updated(study=own))
