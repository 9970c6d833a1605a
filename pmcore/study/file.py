"""The `*.study.json` file: a whole study as readable, versioned JSON."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from pmcore.errors import InputError
from pmcore.study.model import Study

FORMAT = "pmcore-study"
LARGEST_MB = 100

# To change the format, append a function that turns the fields of the last version into those of the next.
_UPGRADES: tuple[Callable[[dict[str, Any]], dict[str, Any]], ...] = ()
VERSION = 1 + len(_UPGRADES)


def to_bytes(study: Study) -> bytes:
    """Every field is written, so that a later change of a default cannot change a saved study."""
    document = {"format": FORMAT, "version": VERSION, "study": study.model_dump(mode="json")}
    return (json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def from_bytes(content: bytes) -> Study:
    """The study in a file of this version or an earlier one."""
    document = _document(content)
    version, fields = document.get("version"), document.get("study")
    if type(version) is not int or version < 1:
        raise _damaged("its version number is missing or wrong")
    if version > VERSION:
        raise InputError(
            f"This study was saved by a newer pmcore, in format {version}; this one reads up to format "
            f"{VERSION}. Update pmcore to open it."
        )
    if not isinstance(fields, dict):
        raise _damaged("it holds no study")
    for upgrade in _UPGRADES[version - 1 :]:
        fields = upgrade(fields)
    # A section that is gone must not come back as the worked example.
    if missing := [name for name in Study.model_fields if name not in fields]:
        raise _damaged(f'it lacks the entry "{missing[0]}"')
    try:
        return Study.model_validate(fields)
    except ValidationError as error:
        raise _damaged(_first_fault(error)) from None


def read_study(path: str | Path) -> Study:
    with Path(path).open("rb") as file:
        return from_bytes(file.read(LARGEST_MB * 2**20 + 1))


def file_name(study: Study, suffix: str = ".study.json") -> str:
    """A name after the study's own, which every file system takes."""
    return (re.sub(r"\W+", "-", study.name.lower())[:60].strip("-") or "pmcore") + suffix


def _document(content: bytes) -> dict[str, Any]:
    if len(content) > LARGEST_MB * 2**20:
        raise InputError(f"This file is too large: a study file may have up to {LARGEST_MB} MB.")
    if not content.strip():
        raise _damaged("it is empty")
    document = None
    try:
        document = json.loads(content)
    except json.JSONDecodeError as error:
        if error.doc.lstrip().startswith("{"):
            raise _damaged(f"it is cut short or garbled at line {error.lineno}") from None
    except (ValueError, RecursionError):
        if content.lstrip().startswith(b"{"):
            raise _damaged("it is cut short or garbled") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(
            "This is not a pmcore study. Choose a file that was downloaded from “Save and report”; "
            "its name ends in .study.json."
        )
    return document


def _first_fault(error: ValidationError) -> str:
    fault = error.errors(include_input=False)[0]
    place = ".".join(map(str, fault["loc"]))[:100]
    if fault["type"] == "extra_forbidden":
        return f'it has an entry "{place}" that this version of pmcore does not know'
    reason = fault["msg"].removeprefix("Value error, ")
    return f'the entry "{place}" is wrong ({reason[0].lower()}{reason[1:]})'


def _damaged(reason: str) -> InputError:
    return InputError(f"This study file is damaged: {reason}. Use another copy, or download it again.")
