"""The words that readers know, a file a language, and comparing words whatever their case and accents.

A vocabulary is a comma-separated list of words and phrases, the best first.
"""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path

_LONGEST_PHRASE = 6  # words


@cache
def vocabularies(folder: str = "") -> Mapping[str, str]:
    """Each vocabulary in the `<language>.toml` files of a folder here, joined over the languages.

    An entry is a comma-separated text or a list. One under a `[table]` is called "table.entry".
    """
    files = sorted((Path(__file__).parent / folder).glob("*.toml"), key=lambda f: (f.stem != "en", f.stem))
    found: dict[str, list[str]] = {}
    for file in files:
        for name, entry in tomllib.loads(file.read_text(encoding="utf-8")).items():
            for key, words in entry.items() if isinstance(entry, dict) else [("", entry)]:
                listed = words.split(",") if isinstance(words, str) else words
                found.setdefault(f"{name}.{key}" if key else name, []).extend(map(str.strip, listed))
    return {name: ", ".join(dict.fromkeys(filter(None, words))) for name, words in found.items()}


def plain(text: str) -> str:
    """`text` in lower case, without accents, and with single spaces for punctuation."""
    return _plain(text[:200])


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def header_words(header: str) -> str:
    """Like `plain`, and "machineID" is two words."""
    return plain(re.sub(r"(?:(?<=[a-z]{2})|(?<=^Is))(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d)", " ", header))


def without_brackets(header: str) -> str:
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", header[:200])


@lru_cache(maxsize=256)
def phrases(vocabulary: str) -> tuple[str, ...]:
    """The entries of a comma-separated vocabulary, made plain."""
    return tuple(dict.fromkeys(filter(None, map(plain, vocabulary.split(",")))))


@lru_cache(maxsize=256)
def _phrase_set(vocabulary: str) -> frozenset[str]:
    return frozenset(phrases(vocabulary))


def mentioned(text: str, vocabulary: str) -> frozenset[str]:
    """The entries of a vocabulary that stand in `text`."""
    return _runs_of_words(text[:200]) & _phrase_set(vocabulary)


def mentions(text: str, vocabulary: str) -> bool:
    return bool(mentioned(text, vocabulary))


@lru_cache(maxsize=256)
def _runs_of_words(text: str) -> frozenset[str]:
    words = header_words(text).split()
    sizes = range(1, _LONGEST_PHRASE + 1)
    return frozenset(" ".join(words[at : at + size]) for at in range(len(words)) for size in sizes)
