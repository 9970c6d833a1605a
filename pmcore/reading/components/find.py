"""The part, and its position, that each description of a work order names."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pmcore.errors import InputError
from pmcore.reading.components.general_words import general_words, plain, tokens
from pmcore.reading.components.parts import Part, Parts
from pmcore.reading.components.phrases import Phrase, Phraser
from pmcore.reading.components.spelling import Speller


class Component(NamedTuple):
    """A kind of part, and which one of them: ("Brake pad", "front left"), ("Fan", "no. 2"), ("Fan", "")."""

    part: str
    position: str = ""

    @property
    def name(self) -> str:
        """The part with its position: "Brake pad (front left)"."""
        return f"{self.part} ({self.position})" if self.position else self.part


def find_components(texts: Iterable[object]) -> list[str | None]:
    """The name of the part in each description, or None where that is unclear."""
    return [found and found.part for found in name_components(texts)]


def name_components(
    texts: Iterable[object],
    known: Mapping[str, Component | None] | None = None,
    ignore: Iterable[object] = (),
) -> list[Component | None]:
    """The part and the position in each description, or None where the part is unclear.

    Texts in `known` keep what it gives them, and other texts that name the same part follow them.
    `ignore` holds names that are no parts, such as those of the assets.
    """
    if isinstance(texts, str | bytes) or not isinstance(texts, Iterable):
        raise InputError("Give the descriptions as a list or a column, with one text for each work order.")
    keys = [_key(text) for text in texts]
    fixed = {_key(text): component for text, component in sorted((known or {}).items())}
    distinct = sorted({*keys, *fixed} - {""})
    written = [tokens(text) for text in distinct]
    plains = {word: plain(word) for word in {word for text in written for word in text}}
    words = [[plains[word] for word in text] for text in written]
    general = general_words(Counter(word for text in words for word in text))
    phraser = Phraser(general, Speller(words, general).spellings())
    phrases = [phraser.phrases(text) for text in words]
    parts = Parts(phrases, general.noun_last)
    named = {text: found for text, of in zip(distinct, phrases, strict=True) if (found := parts.named(of))}
    votes: dict[Part, Counter[str]] = defaultdict(Counter)
    for text, component in fixed.items():
        if text in named:
            votes[named[text][0]][component.part if component else ""] += 1
    names = {part: " ".join(parts.words(part)).capitalize() for part, _ in named.values()}
    names |= {part: count.most_common(1)[0][0] for part, count in votes.items()}
    result: dict[str, Component | None] = {
        text: Component(names[part], _position(where)) for text, (part, where) in named.items() if names[part]
    }
    result |= fixed
    return [result.get(key) for key in keys]


def _key(text: object) -> str:
    return " ".join(text.lower().split()) if isinstance(text, str) else ""


def _position(phrases: Sequence[Phrase]) -> str:
    sides = sorted({word for phrase in phrases for side in phrase.sides for word in side.split()})
    return " ".join([*sides, *sorted({f"no. {number}" for phrase in phrases for number in phrase.numbers})])
