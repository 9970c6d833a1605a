"""The part, and its position, that each description of a work order names."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pmcore.errors import InputError
from pmcore.reading.components.families import families
from pmcore.reading.components.general_words import general_words, plain, tokens
from pmcore.reading.components.parts import Parts
from pmcore.reading.components.phrases import Phrase, Phraser
from pmcore.reading.components.spelling import Speller


class Component(NamedTuple):
    """A kind of part, and which one of them: ("Brake pad", "front left"), ("Fan", "no. 2"), ("Fan", "").

    In a broad group, `detail` is the order's own narrower name, by which the group can be split.
    """

    part: str
    position: str = ""
    detail: str = ""

    @property
    def name(self) -> str:
        """The part with its position: "Brake pad (front left)"."""
        return f"{self.part} ({self.position})" if self.position else self.part


def find_components(texts: Iterable[object]) -> list[str | None]:
    """The name of the part in each description, or None where that is unclear.

    Where most orders of a part give a side, the name holds it: "Brake pad (front left)".
    A broad group has none.
    """
    found = name_components(texts)
    sides = {
        one: "" if one.detail else one.position.partition("no. ")[0].strip() for one in set(found) if one
    }
    lead: Counter[str] = Counter()
    for one in filter(None, found):
        lead[one.part] += 1 if sides[one] else -1
    kinds = Counter(part for part, _ in {(one.part, side) for one, side in sides.items() if side})
    names = {
        one: Component(one.part, side).name if lead[one.part] >= 0 and kinds[one.part] > 1 else one.part
        for one, side in sides.items()
    }
    return [names[one] if one else None for one in found]


def name_components(
    texts: Iterable[object],
    known: Mapping[str, Component | None] | None = None,
    ignore: Iterable[object] = (),
) -> list[Component | None]:
    """The part and the position in each description, or None where the part is unclear.

    Texts in `known` keep what it gives them, and other texts that name the same part follow them.
    `ignore` holds names that are no parts, such as those of the assets.
    """
    if (
        isinstance(texts, str | bytes | Mapping)
        or not isinstance(texts, Iterable)
        or getattr(texts, "ndim", 1) != 1
    ):
        raise InputError("Give the descriptions as a list or as one column, with a text for each work order.")
    keys = [_key(text) for text in texts]
    fixed = {_key(text): known[text] for text in sorted(known)} if known else {}
    found = _learn(sorted({*keys, *fixed} - {""}), ignore)
    # What became of the known texts: by their narrow name first, so that a split group stays split.
    votes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for text, kept in fixed.items():
        if one := found.get(text):
            for detail in {one.detail, "*"}:
                votes[one.part, detail][kept.part if kept else ""] += 1
    result: dict[str, Component | None] = {}
    for text, one in found.items():
        vote = votes.get((one.part, one.detail)) or votes.get((one.part, "*"))
        if name := vote.most_common(1)[0][0] if vote else one.part:
            result[text] = one._replace(part=name)
    result |= fixed
    return [result.get(key) for key in keys]


def _learn(texts: Sequence[str], ignore: Iterable[object]) -> dict[str, Component]:
    """The component in each of these different texts that has one."""
    written = [tokens(text) for text in texts]
    counts = Counter(word for text in written for word in text)
    plains = {word: plain(word) for word in counts}
    accents = {plains[word]: word for word in sorted(counts, key=counts.__getitem__)}
    words = _without([[plains[word] for word in text] for text in written], ignore)
    general = general_words(Counter(word for text in words for word in text))
    speller = Speller(words, general)
    phraser = Phraser(general, speller.spellings)
    phrases = {text: phraser.phrases(of) for text, of in zip(texts, words, strict=True)}
    parts = Parts(list(phrases.values()), general)
    phrases = {text: parts.telling(of) for text, of in phrases.items()}
    named = {text: found for text, of in phrases.items() if (found := parts.named(of))}
    broad = families(phrases, {text: part for text, (part, _) in named.items()}, parts)

    def title(name: Sequence[str]) -> str:
        return " ".join(accents.get(word, word) for word in speller.as_written(name)).capitalize()

    names = {part: title(parts.words(part)) for part in {part for part, _ in named.values()}}
    result = {text: Component(names[part], _position(where)) for text, (part, where) in named.items()}
    for text, name in broad.items():
        narrow = result.get(text, Component(title(name)))
        result[text] = Component(title(name), narrow.position, narrow.part)
    sizes = Counter(one.part for one in result.values())
    usual: dict[str, str] = {}
    for synonyms in general.synonyms:
        present = [name for name in sorted(sizes) if plain(name).replace(" ", "_") in synonyms]
        usual |= dict.fromkeys(present, max(present, key=sizes.__getitem__, default=""))
    return {text: one._replace(part=usual.get(one.part, one.part)) for text, one in result.items()}


def _key(text: object) -> str:
    return " ".join(text.lower().split()) if isinstance(text, str) else ""


def _without(texts: list[list[str]], names: Iterable[object]) -> list[list[str]]:
    """The texts with a comma for each of these names. A bare number or letter stays."""
    runs = {tuple(map(plain, tokens(_key(name)))) for name in set(names)}
    sizes: dict[str, set[int]] = defaultdict(set)
    for run in runs:
        if len("".join(run)) > 1 and not "".join(run).isdecimal():
            sizes[run[0]].add(len(run))
    for text in texts if sizes else ():
        for at in reversed(range(len(text))):
            if size := max(
                (n for n in sizes.get(text[at], ()) if tuple(text[at : at + n]) in runs), default=0
            ):
                text[at : at + size] = [","]
    return texts


def _position(phrases: Sequence[Phrase]) -> str:
    sides = sorted({word for phrase in phrases for side in phrase.sides for word in side.split()})
    numbers = sorted({number for phrase in phrases for _, number in phrase.numbers})
    return " ".join([*sides, *(f"no. {number}" for number in numbers)])
