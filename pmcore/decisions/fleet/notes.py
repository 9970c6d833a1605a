"""What a reader of a plant's plan must know about the log behind it."""

from collections.abc import Iterable

from pmcore.decisions.fleet.case import files_of
from pmcore.decisions.fleet.decision import SURE
from pmcore.decisions.fleet.inputs import FleetInput
from pmcore.decisions.fleet.plan import Plan
from pmcore.reading.cells.column import row_list
from pmcore.reading.orders.codes import Kind
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.observation import stops_early
from pmcore.reading.orders.read import NOT_MAPPED, date_of
from pmcore.reading.question import listed, quoted
from pmcore.units import Units, counted, first_few, number

KNOWN_AGE = "Only failures of known age are fitted. A failure that is a part's first record has no known age."
SURE_CHANGES = f"An interval changes only if the chance that this saves money is {SURE:.0%} or more."
_MOST_NAMED = 4
_MANY_UNMAPPED = 0.25  # of the rows in use
_MOST_FAULTS = 8
_FAR_BEYOND = 1.2


def cautions(plan: Plan, units: Units) -> tuple[str, ...]:
    """Statements, not instructions, since the reader of a report cannot act on the page."""
    history = plan.history
    about_log = _faults(history), _silence(history), _late_entry(history), _early_end(history)
    return tuple(filter(None, (*about_log, _trend(plan, units), *_beyond_the_log(plan), _costs(plan))))


def unmapped(history: History) -> str:
    """The commonest code without a meaning, if such codes have rows enough to change the plan."""
    codes = [entry for entry in history.account if entry.reason.endswith(NOT_MAPPED)]
    used = sum(len(entry.rows) for entry in history.account if entry.outcome in ("used", "merged"))
    if sum(len(entry.rows) for entry in codes) < _MANY_UNMAPPED * used:
        return ""
    return max(codes, key=lambda entry: len(entry.rows)).reason


def missing_input(plan: Plan) -> tuple[str, str] | None:
    """A headline and its explanation, where the plan says more about the inputs than about the plant."""
    serviced = (plan.history.events["kind"] == Kind.SERVICE).any()
    if (code := unmapped(plan.history)) and (plan.changes.empty or not serviced):
        return (
            f"{code}, so the plan is incomplete.",
            "Each code needs a meaning: a failure, a planned service, an installation or nothing.",
        )
    if plan.changes.empty and len(plan.unpriced):
        return (
            f"{_unknown_costs(plan)} missing, so the plan is incomplete.",
            "An interval weighs a repair against a service, so it needs the cost of both.",
        )
    return None


def _unknown_costs(plan: Plan) -> str:
    stops = [stop for stop in ("repair", "service") if plan.unpriced[f"{stop}_cost"].isna().any()]
    return f"The cost of a {stops[0]} is" if len(stops) == 1 else "Repair and service costs are"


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
    return (
        f"Silent long before the log ends, so taken as sold or scrapped: {first_few(names, _MOST_NAMED)}. "
        "One that is still running is missing from the plan until it is given its own end date."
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
        "Any later failure counts as a service, unless the log is ended on that day or the file is renewed."
    )


def _trend(plan: Plan, units: Units) -> str:
    groups = plan.groups[plan.groups["trend"] != 0]
    if groups.empty:
        return ""
    stake = groups["saving"].sum()
    return f"The failures of {_named(groups['name'])} show a trend, so the lives are not alike." + (
        f" {units.money(stake)} of the yearly saving rests on them." if stake else ""
    )


def _beyond_the_log(plan: Plan) -> list[str]:
    untried = plan.changes[plan.changes["planned_interval"] > _FAR_BEYOND * plan.changes["oldest"]]
    sentences = {
        "lengthen": "The new interval of {} is beyond any age in the log, so it is best reached in steps.",
        "stop": "Running {} to failure goes beyond any age in the log, so a trial on a few assets is wise.",
    }
    return [
        sentence.format(_named(names))
        for action, sentence in sentences.items()
        if len(names := untried.loc[untried["action"] == action, "name"])
    ]


def _costs(plan: Plan) -> str:
    fitted = plan.groups.dropna(subset="shape")
    if len(unknown := plan.unpriced):
        return f"{_unknown_costs(plan)} not known, so there is no advice on {_named(unknown['name'])}."
    if (fitted["repair_cost_from"] == "log").any() and not fitted["lost_production"].any():
        return "Lost production is not counted. If failures stop production, shorter intervals may pay."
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
    for file in files:
        if parts := [quoted(file.columns[role]) for role in file.cost_parts]:
            notes.append(f"The cost of an order in {file.name} is {' + '.join(parts)}.")
    if "group" not in log.columns:
        how = "all assets are pooled" if mapping.pool else "each asset is a group of its own"
        notes.append(f"No column names a component, so {how}, and every event renews the whole asset.")
    if "event" not in log.columns and len(files) > 1:
        notes.append(
            f"Each row of {log.name} is a service, unless {files[1].name} has a failure at that time."
        )
    if "status" in log.columns and not mapping.done:
        notes.append("An order counts as done unless its status says that it is open or was called off.")
    clocks = {
        "days": "Time is in calendar days.",
        "hours": f"Time is in running hours, at {number(mapping.hours_per_day)} a day.",
        "meter": f"Time is in {history.unit} of each asset's meter.",
    }
    return (*notes, clocks[mapping.clock], plan_day_note(history, fleet))
