"""What a reader of a plant's plan must know about the log behind it."""

from collections.abc import Iterable

from pmcore.fleet.lives import History
from pmcore.fleet.observation import stops_early
from pmcore.fleet.plan import Plan
from pmcore.reading.column import row_list
from pmcore.reading.log_codes import Kind
from pmcore.reading.question import listed
from pmcore.reading.work_orders import date_of
from pmcore.study.answers.fleet_log import files_of
from pmcore.study.inputs.fleet import FleetInput
from pmcore.units import Units, counted, number

_MOST_NAMED = 4
_MOST_FAULTS = 8
_FAR_BEYOND = 1.2


def cautions(plan: Plan, units: Units) -> tuple[str, ...]:
    history = plan.history
    about_log = _faults(history), _silence(history), _late_entry(history), _early_end(history)
    return tuple(filter(None, (*about_log, _trend(plan, units), _beyond_the_log(plan), _costs(plan))))


def _named(names: Iterable[str]) -> str:
    return listed(names, _MOST_NAMED)


def _faults(history: History) -> str:
    faults = [entry for entry in history.account if entry.fault]
    parts = [
        f"{entry.reason} ({row_list(entry.rows) if len(entry.rows) <= 3 else counted(len(entry.rows), 'row')}"
        f"{f' of {history.files[entry.file]}' if len(history.files) > 1 else ''})."
        for entry in faults
    ]
    if len(parts) > _MOST_FAULTS:
        parts[_MOST_FAULTS:] = [f"The account of the rows lists {len(parts) - _MOST_FAULTS} more."]
    return " ".join(["Some rows were left out or are incomplete.", *parts]) if parts else ""


def _silence(history: History) -> str:
    silent = sorted(history.silent, key=lambda asset: history.asset_ends[asset])
    names = [f"{history.assets[asset]} (since {date_of(history.asset_ends[asset])})" for asset in silent]
    if not names:
        return ""
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    which = ", ".join(names[:_MOST_NAMED]) + more
    return (
        f"Silent long before the log ends, so taken as sold or scrapped: {which}. "
        "If an asset is still running, give it its own end date."
    )


def _late_entry(history: History) -> str:
    if history.failures_from is None:
        return ""
    return (
        f"Failures are taken as recorded only from {date_of(history.failures_from)}, so lives count from "
        "the age that they had reached on that day."
    )


def _early_end(history: History) -> str:
    """A file of failures that is older than its log makes the latest failures look like services."""
    days = history.events.loc[history.events["kind"] == Kind.FAILURE, "day"]
    if len(history.files) == 1 or not stops_early(days, history.end):
        return ""
    return (
        f"The failures stop on {date_of(days.max())}, but the log runs until {date_of(history.end)}. "
        "Use a newer file of failures, or say that the log is complete only until that earlier day."
    )


def _trend(plan: Plan, units: Units) -> str:
    groups = plan.groups[plan.groups["trend"] != 0]
    if groups.empty:
        return ""
    stake = groups["saving"].sum()
    return (
        f"The failures of {_named(groups['name'])} show a trend, so the lives are not alike. Find the cause."
        + (f" {units.money(stake)} of the yearly saving rests on them." if stake else "")
    )


def _beyond_the_log(plan: Plan) -> str:
    longer = plan.changes[plan.changes["action"].isin(("lengthen", "stop"))]
    untried = longer[longer["planned_interval"] > _FAR_BEYOND * longer["oldest"]]
    if untried.empty:
        return ""
    return (
        f"Lengthen the interval of {_named(untried['name'])} in steps: "
        "no such part in the log has run as long as the plan allows."
    )


def _costs(plan: Plan) -> str:
    fitted = plan.groups.dropna(subset="shape")
    if len(unknown := plan.unpriced):
        return f"Enter a repair or service cost to get advice on {_named(unknown['name'])}: the log has none."
    if (fitted["repair_cost_from"] == "log").any() and not fitted["lost_production"].any():
        return "A log's costs leave out lost production. Enter what a failure costs beyond its repair."
    return ""


def plan_day_note(history: History, fleet: FleetInput) -> str:
    day = date_of(history.plan_day)
    if day == fleet.observation.today:
        return f"Ages, due dates and the forecast count from {day}. The log ends on {date_of(history.end)}."
    return f"The log is too old to say what is due now. Ages, due dates and the forecast count from {day}."


def reading_notes(history: History, fleet: FleetInput) -> tuple[str, ...]:
    """What was taken for granted in turning the rows into lives."""
    files, mapping = files_of(fleet), fleet.mapping
    log = files[0]
    notes = [note for file in files for note in file.table.notes]
    if "group" not in log.columns:
        how = "all assets are pooled" if mapping.pool else "each asset is a group of its own"
        notes.append(f"No column names a component, so {how}, and every event renews the whole asset.")
    if "event" not in log.columns and len(files) > 1:
        notes.append(
            f"Each row of {log.name} is a service, unless {files[1].name} has a failure at that time."
        )
    if "status" in log.columns and not mapping.done:
        notes.append("Every status counts as done.")
    clocks = {
        "days": "Time is in calendar days.",
        "hours": f"Time is in running hours, at {number(mapping.hours_per_day)} a day.",
        "meter": f"Time is in {history.unit} of each asset's meter.",
    }
    return (*notes, clocks[mapping.clock], plan_day_note(history, fleet))
