"""Write a saved plant's report as one HTML file."""

import argparse
from pathlib import Path

from pmcore.errors import InputError
from pmcore.exports.files import write_whole
from pmcore.plant.file import read_plant
from pmcore.plant.report import report_html


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY", help="a plant or a study, as a *.study.json file")
    parser.add_argument(
        "--out", required=True, type=Path, metavar="REPORT.html", help="where to write the report"
    )
    parser.add_argument("--no-appendix", action="store_true", help="only the page to sign")


def run(arguments: argparse.Namespace) -> None:
    if arguments.out.resolve() == Path(arguments.study).resolve():
        raise InputError(f'"{arguments.out}" is the study itself. Write to another file.')
    report = report_html(read_plant(arguments.study), appendix=not arguments.no_appendix)
    write_whole(arguments.out, report.encode())
