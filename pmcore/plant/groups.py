"""A group of the work-order log, opened as a part. Its records and costs stay those of the log's plan."""

from pmcore.catalog import Study
from pmcore.decisions.fleet.part import part_study
from pmcore.plant.model import Part, Plant
from pmcore.study.cache import cached
from pmcore.study.part.law import missing_costs

_FROM_THE_LOG = ("name", "units", "life", "interval", "effect")
_PLANNED = (
    "life.file",
    "life.reading",
    "effect.file",
    "interval.current",
    "interval.required",
    "interval.costs.repair_cost",
    "interval.costs.service_cost",
)


@cached
def study_of(site: Study, part: Part) -> Study:
    """What the log says today, under the part's other entries."""
    fresh = part_study(site, part.group)
    study = part.study.updated(entered=fresh.entered, **{name: fresh.at(name) for name in _FROM_THE_LOG})
    for path in part.study.entered:
        if path not in _PLANNED:
            study = study.entering(path, part.study.at(path))
    return study


def with_edit(plant: Plant, part: Part, before: Study, after: Study) -> Plant:
    """Costs and today's interval go to the log's plan, so that every page gives the same advice."""
    old, new = (_figures(study) for study in (before, after))
    if typed := {name: value for name, value in new.items() if value != old.get(name)}:
        # The part's cost of a failure includes the lost production.
        whole = {"lost_production": 0.0} if "repair_cost" in typed else {}
        planning = plant.site.fleet.planning.with_figures(part.group, **typed, **whole)
        plant = plant.changed("site.fleet.planning", planning)
    if after.interval.required != before.interval.required:
        required = {*plant.site.fleet.planning.required} - {part.group}
        marked = sorted(required | {part.group} if after.interval.required else required)
        plant = plant.changed("site.fleet.planning.required", marked)
    return plant.with_parts(part.updated(study=after))


def _figures(study: Study) -> dict[str, float]:
    costs, missing = study.interval.costs.in_form("short"), missing_costs(study)
    known = {name: costs.at(name) for name in ("repair_cost", "service_cost") if name not in missing}
    return known | {"current": study.interval.current or 0.0}
