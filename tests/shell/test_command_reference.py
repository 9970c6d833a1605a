"""docs/commands.md is what --help prints. `python -m tests.shell.test_command_reference` writes it anew."""

import argparse
import re
from functools import partial

from benchmarks.server import ROOT
from pmcore.shell.cli import COMMANDS, parser_of

PAGE = ROOT / "docs" / "commands.md"
INTRODUCTION = """# Commands

This is what each command prints for `--help`. In a clone, write `python run.py` for `pmcore`; without a
command, both run `serve`. A command ends with status 0, or with 2 and one line that says what was wrong.
After a change to a flag, `python -m tests.shell.test_command_reference` writes this page anew.
"""


def sections(parser, level="##"):
    parser.formatter_class = partial(parser.formatter_class, width=110)
    yield f"{level} {parser.prog}\n\n```text\n{parser.format_help()}```\n"
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for inner in action.choices.values():
                yield from sections(inner, "###")


def reference():
    text = "\n".join([INTRODUCTION, *(part for name in COMMANDS for part in sections(parser_of(name)))])
    return re.sub(r"\x1b\[[\d;]*m", "", text)


def test_the_reference_is_the_help():
    """Pythons break the lines differently."""
    assert PAGE.read_text(encoding="utf-8").split() == reference().split(), __doc__


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
