"""The words that are common to all trades and name no part, read from words/*.toml."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cache
from importlib.resources import files

# A date or a measure; a number; a code such as P-101 or 6205zz; l/h and r&r; a word; a sign.
TOKEN = re.compile(
    r"\d+(?:[./:,-]\d+)+\w*|\d+\b|[^\W\d_]{1,3}-\d{3,}\w*|\b[a-z][/&.][a-z]\b(?![/&.][a-z])|\b[co]/(?:out|haul)\b"
    r"|[^\W_]+(?:'[ty]\b)?|[#&+,;:.()/!?|]|(?<!\w)-|-(?!\w)"
)
# A word with its number attached: pump2, no3.
NUMBERED = re.compile(r"\b([^\W\d_]{3,}|no|nr)(\d{1,2})\b")
ACCENTS = re.compile("[\u0300-\u036f]")
# The rest of a longer text is narrative.
MOST_CHARACTERS = 300
# A language is in use if its verbs and symptoms number this share of the commonest language's.
LEAST_LANGUAGE_SHARE = 0.08


class Role(Enum):
    """What a word does in a description."""

    NAME = "names"
    JOB = "jobs"
    FILLER = "filler"
    SILENT = "silent"
    PLACE = "places"
    AND = "ands"
    POSITION = "positions"
    NUMBER = "number"
    STOP = "stop"


@dataclass(frozen=True)
class GeneralWords:
    """The general words of one or more languages. A phrase has "_" between its words."""

    roles: dict[str, Role]
    positions: dict[str, str]
    number_signs: frozenset[str]
    plurals: list[list[str]]
    noun_last: bool
    compounds: bool
    vague: frozenset[str]
    """Words that may be in a part's name, and are none alone."""
    synonyms: list[list[str]]
    """Whole names that mean one part."""


def plain(word: str) -> str:
    """The word in lower case and without accents."""
    return word.lower() if word.isascii() else ACCENTS.sub("", unicodedata.normalize("NFKD", word.casefold()))


def tokens(text: str) -> list[str]:
    """The words, numbers and signs of a text, in lower case and with their accents."""
    text = unicodedata.normalize("NFKC", text[:MOST_CHARACTERS]).lower().replace("’", "'").replace("_", " ")
    return TOKEN.findall(NUMBERED.sub(r"\1 \2", text))


@cache
def languages() -> dict[str, GeneralWords]:
    """Every language that has a file, English first."""
    paths = sorted((files(__package__) / "words").iterdir(), key=lambda p: (p.name != "en.toml", p.name))
    return {path.name: _language(path.read_text("utf-8")) for path in paths if path.name.endswith(".toml")}


def _language(source: str) -> GeneralWords:
    data = tomllib.loads(source)
    verbs = data["verbs"].split()
    stems = [
        stem
        for verb in verbs
        for stem in (verb, verb.rstrip("aeiy"), verb.removesuffix("a"), verb + verb[-1])
    ]
    roles = dict.fromkeys(verbs + [stem + ending for stem in stems for ending in data["endings"]], Role.JOB)
    for role in (Role.JOB, Role.FILLER, Role.SILENT, Role.PLACE, Role.AND, Role.NAME):
        roles |= dict.fromkeys(data[role.value].split(), role)
    positions = {word: name for name, words in data["positions"].items() for word in words.split()}
    roles |= dict.fromkeys(positions, Role.POSITION)
    signs = frozenset(data["numbers"].split())
    return GeneralWords(
        dict.fromkeys(signs, Role.FILLER) | roles,
        positions,
        signs,
        data["plurals"],
        data["noun_last"],
        data["compounds"],
        frozenset(data.get("vague", "").split()),
        [names.split() for names in data.get("synonyms", ())],
    )


def general_words(counts: Mapping[str, int]) -> GeneralWords:
    """The general words of the languages that a file uses, given how often it has each plain word.

    The others stay out, since the German "links" and "die" are parts in English.
    """
    votes = Counter(dict.fromkeys(languages(), 0))
    for word, count in counts.items():
        owners = [name for name, language in languages().items() if word in language.roles]
        if len(owners) == 1 and languages()[owners[0]].roles[word] is Role.JOB:
            votes[owners[0]] += count
    (first, most), *others = votes.most_common()
    names = [first, *(name for name, count in others if count > LEAST_LANGUAGE_SHARE * most)]
    used = [languages()[name] for name in reversed(names)]
    return GeneralWords(
        {word: role for language in used for word, role in language.roles.items()},
        {word: name for language in used for word, name in language.positions.items()},
        frozenset(sign for language in used for sign in language.number_signs),
        [plural for language in used for plural in language.plurals],
        used[-1].noun_last,
        any(language.compounds for language in used),
        frozenset(word for language in used for word in language.vague),
        [names for language in used for names in language.synonyms],
    )
