"""The words of work-order logs, from words/orders/<language>.toml, and finding them in many texts at once."""

import re
from functools import cache

import pyarrow as pa
import pyarrow.compute as pc

from pmcore.arrays import BoolArray
from pmcore.reading.files.grid import mask
from pmcore.reading.words import plain, vocabularies


def words(*entries: str) -> str:
    """The vocabulary of entries such as "status.done"."""
    return ", ".join(vocabularies("orders")[entry] for entry in entries)


def say(texts: pa.StringArray, *entries: str) -> BoolArray:
    """Which texts hold a word of these entries, with or without its accents."""
    return mask(pc.match_substring_regex(texts, _pattern(entries), ignore_case=True))


@cache
def _pattern(entries: tuple[str, ...]) -> str:
    listed = words(*entries).split(", ")
    bare = ("*" * word.startswith("*") + plain(word) + "*" * word.endswith("*") for word in listed)
    letter = "a-zß-ÿ"
    spellings = [
        ("" if word.startswith("*") else f"(?:^|[^{letter}])")
        + re.escape(word.strip("*")).replace("\\ ", " ")
        + ("" if word.endswith("*") else f"(?:$|[^{letter}])")
        for word in dict.fromkeys([*listed, *bare])
    ]
    return "|".join(spellings)
