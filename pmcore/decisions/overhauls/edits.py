"""Changes to the two overhaul planners that reach beyond the field that the user touched."""

from contextlib import suppress

from pmcore.decisions.overhauls.case import entries, example_name, fitted_law, law_source, own_costs, units_of
from pmcore.decisions.overhauls.fitted_effect import fitted_for
from pmcore.decisions.overhauls.inputs import PLANNERS, Planner, Study, TimesInput
from pmcore.errors import InputError

_FACTORS: dict[Planner, tuple[str, ...]] = {"failure_rate": ("kept",), "reliability": ("kept", "wear")}


def with_fitted_effect(study: Study, chosen: Planner) -> Study:
    """The study with the log's law and effect in both planners, each fitted under its own model."""
    passed = study.changed("plans.law_source", "effect")
    for planner in PLANNERS:
        fitted, earlier = None, entries(study, planner).fitted
        with suppress(InputError):
            fitted = fitted_for(study, planner)
            asked_before = earlier is not None and earlier.chosen and earlier.law == fitted.law
            fitted = fitted.updated(chosen=planner == chosen or asked_before)
        passed = passed.changed(f"plans.{planner}.fitted", fitted)
    if units_of(passed, chosen).time != units_of(study, chosen).time and law_source(study) != "example":
        passed = passed.changed("plans.times", TimesInput())
    return _for_another_law(passed)


def with_law_source(study: Study, planner: Planner) -> Study:
    """After the user chose where the law comes from."""
    if law_source(study) == "effect" and entries(study, planner).fitted is None:
        return with_fitted_effect(study, planner)
    return _for_another_law(study)


def _for_another_law(study: Study) -> Study:
    """Both planners are free to choose again, and a fitted effect comes and goes with its law."""
    for planner in PLANNERS:
        fitted, path = fitted_law(study, planner), f"plans.{planner}"
        study = study.changed(path, entries(study, planner).updated(cycles=None, threshold=None))
        for form in (f"{path}.{factor}.form" for factor in _FACTORS[planner]):
            if fitted and fitted.kept is not None:
                study = study.changed(form, "fitted")
            elif study.at(form) == "fitted":
                study = study.changed(form, "paper")
    return study


def with_shared_costs(study: Study, planner: Planner) -> Study:
    """After a cost was entered. For the same part, Best interval keeps the two that both use."""
    costs, known = study.interval.costs, own_costs(study, planner)
    same_part = law_source(study) == "life" and not example_name(study, planner)
    if not (same_part and costs.form == "short" and {"repair", "service"} <= known.keys()):
        return study
    for name in "repair", "service":
        study = study.entering(f"interval.costs.{name}_cost", known[name]).changed(
            f"plans.costs.{name}", None
        )
    return study
