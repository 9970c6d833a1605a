"""Comparing words whatever their letter case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache


def plain(text: str) -> str:
    """`text` in lower case, without accents, and with single spaces for punctuation."""
    letters = unicodedata.normalize("NFKD", text[:200].casefold())
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def header_words(header: str) -> str:
    """Like `plain`, and "machineID" is two words."""
    return plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d)", " ", header))


def without_brackets(header: str) -> str:
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", header[:200])


@lru_cache(maxsize=256)
def phrases(vocabulary: str) -> tuple[str, ...]:
    """The entries of a comma-separated vocabulary, made plain."""
    return tuple(dict.fromkeys(filter(None, map(plain, vocabulary.split(",")))))


def mentions(text: str, vocabulary: str) -> bool:
    words = f" {header_words(text)} "
    return any(f" {phrase} " in words for phrase in phrases(vocabulary))
