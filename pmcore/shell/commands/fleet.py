"""`pmcore fleet`: from a work-order export to a plan for every group of parts."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from pmcore.decisions.fleet import exports, tables
from pmcore.decisions.fleet.answer import answer, instruction, sheets, units_of, year_ahead
from pmcore.decisions.fleet.case import history_of, mapping_to_save
from pmcore.decisions.fleet.inputs import FleetInput
from pmcore.decisions.fleet.notes import reading_notes
from pmcore.decisions.fleet.plan import Plan, make_plan
from pmcore.errors import InputError
from pmcore.exports.spreadsheet import to_csv, to_workbook
from pmcore.reading.orders.mapping import mapping_bytes
from pmcore.reading.orders.names import places_of
from pmcore.reading.orders.roles import ROLES
from pmcore.reading.question import listed, quoted
from pmcore.shell.commands.fleet_flags import add_input_flags, fleet_from
from pmcore.units import Units, counted

_PLAN_FILES = (".csv", ".xlsx", ".ics")
_MOST_CHANGES_PRINTED = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_flags(parser)
    output = parser.add_argument_group("output", "A summary is always printed.")
    purpose = "the plan as .csv, everything as .xlsx, or the due dates as .ics; may be repeated"
    output.add_argument("--out", metavar="FILE", type=Path, action="append", default=[], help=purpose)
    output.add_argument("--due", metavar="CSV", type=Path, help="each part's age, due date and risk")
    output.add_argument("--forecast", metavar="CSV", type=Path, help="the next 12 months of each group")
    output.add_argument("--rows", metavar="CSV", type=Path, help="each row that was not simply used, and why")
    output.add_argument("--save-mapping", metavar="FILE", type=Path, help="for --mapping or the Fleet page")
    output.add_argument("--currency", default="€", help="its name in sentences and headings (default: €)")
    work = parser.add_argument_group("large logs")
    work.add_argument("--jobs", metavar="N", type=int, help="processes (default: by the number of groups)")
    work.add_argument("--scheduler", metavar="ADDRESS", help="a Dask cluster; needs pmcore[cluster]")


def run(arguments: argparse.Namespace) -> None:
    _check_output(arguments)
    fleet = fleet_from(arguments)
    history = history_of(fleet)
    _check_names((given.group for given in fleet.planning.groups), history.groups, "group")
    _check_names((given.asset for given in fleet.observation.asset_ends), history.assets, "asset")
    plan = make_plan(
        history, fleet.planning, jobs=arguments.jobs, scheduler=arguments.scheduler, progress=_show_progress
    )
    units = units_of(history, arguments.currency)
    _write_files(arguments, plan, fleet, units)
    print(*_reading(plan, fleet), "", *_summary(plan, units), sep="\n")


def _check_output(arguments: argparse.Namespace) -> None:
    """Before the long work, not after it."""
    if arguments.jobs is not None and arguments.jobs < 1:
        raise InputError("--jobs must be 1 or more.")
    if len(arguments.currency) > 12:
        raise InputError("--currency must be a sign or a short name, such as EUR.")
    if wrong := [path for path in arguments.out if path.suffix.lower() not in _PLAN_FILES]:
        raise InputError(f'--out "{wrong[0]}" must end in {", ".join(_PLAN_FILES)}.')
    logs = [Path(path).resolve() for path in (arguments.log, *arguments.later, arguments.failure_log) if path]
    outputs = (*arguments.out, arguments.due, arguments.forecast, arguments.rows, arguments.save_mapping)
    for path in filter(None, outputs):
        if path.resolve() in logs:
            raise InputError(f'"{path}" is the log itself. Write to another file.')
        if not path.parent.is_dir():
            raise InputError(f'The folder "{path.parent}" does not exist. Create it, or choose another.')


def _check_names(given: Iterable[str], names: Sequence[str], what: str) -> None:
    for name in given:
        if places_of([name], names) == [None]:
            raise InputError(f"The log has no {what} called {quoted(name)}. It has {listed(names)}.")


def _show_progress(done: int, groups: int) -> None:
    if sys.stderr.isatty():
        print(f"\r{done:,} of {counted(groups, 'group')}", end="\n" * (done == groups), file=sys.stderr)


def _write_files(arguments: argparse.Namespace, plan: Plan, fleet: FleetInput, units: Units) -> None:
    for path in arguments.out:
        match path.suffix.lower():
            case ".csv":
                path.write_bytes(to_csv(tables.plan_table(plan)))
            case ".xlsx":
                book = sheets(plan, fleet, units)
                path.write_bytes(to_workbook({"Plan": book["Plan"]} | book))
            case ".ics":
                path.write_bytes(exports.calendar(plan, units))
    if arguments.due:
        arguments.due.write_bytes(to_csv(tables.due_table(plan)))
    if arguments.forecast:
        arguments.forecast.write_bytes(to_csv(tables.forecast_table(plan)))
    if arguments.rows:
        arguments.rows.write_bytes(to_csv(tables.rows_table(plan.history)))
    if arguments.save_mapping:
        arguments.save_mapping.write_bytes(mapping_bytes(mapping_to_save(fleet)))


def _reading(plan: Plan, fleet: FleetInput) -> list[str]:
    lines = []
    for number, (file, columns) in enumerate(zip(plan.history.files, plan.history.columns, strict=True)):
        account = tables.account_table(plan.history, number)
        roles = (f"{role.name} = {quoted(name)}" for role in ROLES if (name := columns.get(role.name)))
        lines += [f"{file}: {counted(account['count'].sum(), 'row')}", f"Columns: {', '.join(roles)}"]
        lines += [
            f"{'' if outcome == 'remark' else f'{count:,}':>9} {outcome:<8}  {reason}{rows and f' ({rows})'}"
            for _, outcome, reason, count, rows in account.itertuples(index=False)
        ]
    return [*lines, *reading_notes(plan.history, fleet)]


def _summary(plan: Plan, units: Units) -> list[str]:
    given = answer(plan, units)
    changes = [
        f"{rank:>3}. {group['name']}: {instruction(group, units)} ({units.money(group['saving'])} a year)"
        for rank, (_, group) in enumerate(plan.changes.head(_MOST_CHANGES_PRINTED).iterrows(), 1)
    ]
    facts = [f"{fact.label}: {fact.value}" for fact in given.facts]
    cautions = [f"Caution: {sentence}" for sentence in given.cautions]
    return [given.headline, given.detail, *changes, *facts, year_ahead(plan, units), *cautions]
