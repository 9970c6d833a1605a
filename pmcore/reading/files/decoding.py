"""From the bytes of a text file to tidy UTF-8."""

import codecs
import re
import unicodedata

import numpy as np

from pmcore.errors import InputError
from pmcore.reading.question import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_WESTERN_SIGNS = frozenset("áàâãäçéèêëíîïñóôõöúùûüßÁÃÄÇÉÊÍÑÓÕÖÚÜº°ª€£µ\xa0")
_OTHER_FORMATS = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": "a packed archive",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
}
_REPLACEMENTS = {
    **dict.fromkeys("\0\x1a\ufeff\u200b\u200e\u200f\u202a\u202c\u2060\xad", ""),
    **dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " "),
    **{chr(ord(sign) + 0xFEE0): sign for sign in map(chr, range(33, 127)) if sign.isalnum() or sign == "."},
    "−": "-",
}
_UNTIDY = re.compile(f"[{''.join(_REPLACEMENTS)}]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE = 2**13


def tidy(text: str) -> str:
    """`text` without invisible characters, and with one spelling for accents, spaces and digits."""
    if text.isascii():
        return text.replace("\0", "").replace("\x1a", "")
    return _UNTIDY.sub(lambda found: _REPLACEMENTS[found[0]], unicodedata.normalize("NFC", text))


def to_utf8(content: bytes, encoding: str | None) -> tuple[bytes, str]:
    """The text as UTF-8 with \\n for line ends, and the encoding that it was in."""
    encoding = encoding or _marked_encoding(content)
    if encoding is None and content.isascii():
        utf8, encoding = content, "utf-8"
    else:
        text, encoding = (_decode_as(content, encoding), encoding) if encoding else _decode_unmarked(content)
        utf8 = text.encode(errors="replace")
    if _is_untidy(utf8):
        utf8 = tidy(utf8.decode()).encode()
    if b"\r" in utf8:
        utf8 = (
            utf8.translate(None, b"\r")
            if _ends_lines_with_crlf(utf8)
            else re.sub(rb"\r\r?\n|\r", b"\n", utf8)
        )
    _refuse_other_formats(content[:200], utf8[:4096])
    return utf8, encoding


def _ends_lines_with_crlf(utf8: bytes) -> bool:
    codes = np.frombuffer(utf8, np.uint8)
    return bool((codes[1:][codes[:-1] == ord("\r")] == ord("\n")).all())


def _is_untidy(utf8: bytes) -> bool:
    """A quick test, on the few characters that are not ASCII."""
    if b"\0" in utf8 or b"\x1a" in utf8:
        return True
    unusual = "" if utf8.isascii() else utf8.translate(None, bytes(range(128))).decode()
    return bool(_UNTIDY.search(unusual) or re.search("[\u0300-\u036f]", unusual))


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 3 and min(even, odd) < 3:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        raise InputError(
            f"The file is not valid {encoding} text. Choose another encoding, or save it again as CSV UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not an encoding. Try utf-8, utf-16 or cp1252.") from None


def _decode_unmarked(content: bytes) -> tuple[str, str]:
    try:
        return content.decode(), "utf-8"
    except UnicodeError:
        sample = b"\n".join(re.findall(rb"[ -~]{0,20}[\x80-\xff][ -\xff]{0,80}", _unusual_part(content)))
    escaped = sample.decode(errors="surrogateescape")
    stray = len(_STRAY_BYTE.findall(escaped))
    if sum(not sign.isascii() for sign in escaped) >= 2 * stray:
        text = content.decode(errors="surrogateescape")
        return _STRAY_BYTE.sub(_as_western, text), "utf-8"
    encoding = _code_page(sample)
    return content.decode(encoding, errors="replace"), encoding


def _unusual_part(content: bytes) -> bytes:
    """A stretch from just before the first byte that is not ASCII."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 20, 0) if first else 0
    return content[start : start + _SAMPLE]


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _code_page(sample: bytes) -> str:
    """Western text has lone accents among plain letters, too few for a statistical guess to go by."""
    high = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in high if len(run) > 2) > sum(map(len, high)) / 2:
        from charset_normalizer import from_bytes

        if guess := from_bytes(sample).best():
            return guess.encoding
    return max(_WESTERN_PAGES, key=lambda page: _plausibility(sample.decode(page, "replace")))


def _plausibility(text: str) -> int:
    """The usual Western signs, less those out of place: a letter of the wrong case, or € in a word."""
    misplaced = re.findall(r"[a-z][À-Þ]|[A-Z]{2}[à-ÿ]|[^\W\d][€£µ][^\W\d]", text)
    return sum(sign in _WESTERN_SIGNS for sign in text) - len(misplaced)


def _refuse_other_formats(start: bytes, text: bytes) -> None:
    kinds = [kind for sign, kind in _OTHER_FORMATS.items() if re.match(sign, start) or re.match(sign, text)]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", text)) > max(len(text) / 50, 2):
        kinds.append("not text or a workbook")
    if kinds:
        raise InputError(f"The file is {kinds[0]}. Save the table from a spreadsheet as .xlsx or CSV.")
