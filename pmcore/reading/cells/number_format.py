"""Decimal and thousands marks: which a column uses, and the values that follow."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pmcore.arrays import BoolArray, FloatArray
from pmcore.reading.cells.column import Column
from pmcore.reading.files.grid import joined, lengths, matches
from pmcore.reading.options import DecimalMark
from pmcore.reading.question import Choice, Question, quoted

_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"
_THOUSANDS: dict[DecimalMark, str] = {".": ", '", ",": ". '", "none": "., '"}
_TWO_WAYS = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_ENOUGH = 1000


def _pattern(decimal: DecimalMark) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{_THOUSANDS[decimal]}]\d{{3}})+)"
    if decimal == "none":
        return rf"^[-+]?{whole}$"
    return rf"^[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+){_EXPONENT}$"


def values_of(digits: pa.StringArray, decimal: DecimalMark) -> FloatArray:
    """The numbers, and NaN for what is empty or is no number with this decimal mark."""
    content = joined(digits)
    marks = [mark for mark in _THOUSANDS[decimal] if mark.encode() in content]
    if content.isdigit() and 0 < (sizes := lengths(digits)).min() <= sizes.max() < 16:
        return np.array(digits.cast(pa.int64()), dtype=np.float64)
    if not marks:
        try:
            return _cast(digits, lengths(digits) > 0, decimal == "," and b"," in content)
        except pa.ArrowInvalid:
            pass
    sound = matches(digits, _pattern(decimal))
    for mark in marks:
        digits = pc.replace_substring(digits, mark, "")
    return _cast(digits, sound, decimal == "," and b"," in content)


def _cast(digits: pa.StringArray, wanted: BoolArray, decimal_comma: bool) -> FloatArray:
    digits = digits if wanted.all() else digits.filter(wanted)
    if decimal_comma:
        validity, offsets, content = digits.buffers()
        pointed = pa.py_buffer(content.to_pybytes().replace(b",", b"."))
        digits = pa.Array.from_buffers(
            pa.string(), len(digits), [validity, offsets, pointed], offset=digits.offset
        )
    values: FloatArray = digits.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)
    if len(values) < len(wanted):
        found, values = values, np.full(len(wanted), np.nan)
        values[wanted] = found
    values[np.isinf(values)] = np.nan
    return values


def decimal_shown(digits: pa.StringArray) -> DecimalMark | None:
    """The decimal mark of most numbers that can be read in only one way, if there are any."""
    for part in (digits[:_ENOUGH], digits[_ENOUGH:]):
        content = joined(part)
        if b"." in content or b"," in content:
            point, comma = matches(part, _pattern(".")), matches(part, _pattern(","))
            if (point != comma).any():
                return "." if point.sum() >= comma.sum() else ","
    return None


def decimal_assumed(column: Column, digits: pa.StringArray) -> tuple[DecimalMark | None, tuple[str, ...]]:
    """The decimal mark, and a note, for a column whose marks could all be read in two ways.

    Commas between cells imply a decimal point, unless that puts 1.274 among lives such as 766.
    """
    content = joined(digits)
    if b"." not in content and b"," not in content:
        return None, ()
    doubtful = matches(digits, _TWO_WAYS)
    if not doubtful.any():
        return None, ()
    first = int(doubtful.argmax())
    cell = str(digits[first].as_py())
    marked = joined(digits.filter(doubtful))
    both = b"." in marked and b"," in marked
    whole, fraction = cell.replace(".", "").replace(",", ""), cell.replace(",", ".")
    if column.comma_separated and not both:
        values = np.abs(values_of(digits, "."))
        others = values[~doubtful & (values > 0)]
        if "," in cell and (not len(others) or np.median(others) >= 10):
            return ".", ()
        if "." in cell and (not len(others) or np.median(others) <= values[doubtful].max()):
            return ".", (f"Points were read as decimal points, so {cell} is not {whole}.",)
    as_thousands, as_decimal = (",", ".") if "." in cell else (".", ",")
    choices = [
        Choice(f"{whole}, a whole number", "decimal", "none" if both else as_thousands),
        Choice(f"{fraction}, with decimals", "decimal", as_decimal),
    ]
    mark = "point" if "." in cell else "comma"
    raise Question(
        f"{column.place(first)}: {quoted(cell)} can be two numbers. "
        f"Does the {mark} mark thousands or decimals?",
        choices,
    )
