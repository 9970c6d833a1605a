"""Printing where the encoding lacks some signs, as Windows' does once output goes to a file or a pipe."""

import codecs
import errno
import io
import sys
import unicodedata

_PAIRS = """− - – - — - ‑ - “ " ” " ‘ ' ’ ' ≤ <= ≥ >= ≈ ~ ≠ != ± +/- × x · * → ->
∞ infinity ✓ yes € EUR £ GBP ₹ INR λ lambda"""
_SPELLED = dict(zip(_PAIRS.split()[::2], _PAIRS.split()[1::2], strict=True))


def spell_out_missing_signs() -> None:
    codecs.register_error("spelled", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelled")


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelled, error.object[error.start : error.end])), error.end


def _spelled(sign: str) -> str:
    """What has no spelling gets its code, so that two names never come out the same."""
    plain, name = unicodedata.normalize("NFKC", sign), unicodedata.name(sign, "").split()
    if len(name) == 4 and name[0] == "GREEK" and name[2] == "LETTER":
        plain = name[3].lower() if name[1] == "SMALL" else name[3].title()
    plain = _SPELLED.get(sign) or _SPELLED.get(plain, plain)
    return plain if plain.isascii() else sign.encode("ascii", "backslashreplace").decode()


def reader_has_left(error: OSError) -> bool:
    """As `head` does. Windows calls a closed pipe an invalid argument."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or on_windows
