"""Write a saved study's report as one HTML file."""

import argparse
from pathlib import Path

from pmcore.catalog import CATALOG
from pmcore.errors import InputError
from pmcore.study.file import read_study
from pmcore.study.report import report_html


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY", help="a *.study.json file")
    parser.add_argument(
        "--out", required=True, type=Path, metavar="REPORT.html", help="where to write the report"
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.out.resolve() == Path(arguments.study).resolve():
        raise InputError(f'"{arguments.out}" is the study itself. Write to another file.')
    arguments.out.write_text(
        report_html(read_study(arguments.study, CATALOG.study), CATALOG), encoding="utf-8"
    )
