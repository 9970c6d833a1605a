"""The names in a log. "Pump 1" and "PUMP  1" are one asset, and so are 000417 and 417."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import pyarrow.compute as pc

from pmcore.arrays import BoolArray, IntArray
from pmcore.reading.cells.column import Column


def name_key(name: str) -> str:
    key = " ".join(unicodedata.normalize("NFC", name).casefold().split()).removesuffix(".")
    number = re.fullmatch(r"0*(\d+?)(?:\.0)?", key)
    return number[1] if number else key


def name_numbers(column: Column) -> IntArray:
    """A number for each different name, and −1 for none. Quick even where every row has its own."""
    keys = pc.replace_substring_regex(pc.utf8_lower(column.cells), r"^0*(\d+?)(?:\.0)?$", r"\1")
    return np.where(column.blank, -1, np.asarray(keys.dictionary_encode().indices, dtype=np.int64))


def number_names(words: Sequence[str], code: IntArray, used: BoolArray) -> tuple[tuple[str, ...], IntArray]:
    """The names of the `used` rows in order, each in its commonest spelling, and each row's place or −1."""
    counts: Counter[str] = Counter()
    for word, count in zip(words, np.bincount(code[used], minlength=len(words)).tolist(), strict=True):
        counts[word] += count
    keys = {word: name_key(word) for word in counts}
    spelling = {keys[word]: word for word in sorted(+counts, key=lambda word: (counts[word], word))}
    places = {key: place for place, key in enumerate(sorted(spelling, key=_natural_order))}
    place = np.array([places.get(keys[word], -1) for word in words])[code]
    return tuple(spelling[key] for key in places), np.where(used, place, -1)


def _natural_order(key: str) -> tuple[str, str]:
    """Pump 2 before pump 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), key), key


def places_of(wanted: Iterable[str], names: Sequence[str]) -> list[int | None]:
    """Where each wanted name is among the `names`, if it is there."""
    wanted = list(wanted)
    places = {name_key(name): place for place, name in enumerate(names if wanted else ())}
    return [places.get(name_key(name)) for name in wanted]
