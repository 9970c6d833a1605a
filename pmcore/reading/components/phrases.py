"""A description as phrases: the runs of words that may name a part, with the positions beside them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pmcore.reading.components.general_words import GeneralWords, Role

STOPS = frozenset(",;:.()/!?|-")


@dataclass(slots=True)
class Phrase:
    """Words that stand together, and what stands before them."""

    words: list[str] = field(default_factory=list)
    before: set[Role] = field(default_factory=set)
    after: Role | None = None
    sides: list[str] = field(default_factory=list)
    # Each number, with the word of the phrase that it follows.
    numbers: list[tuple[str, int]] = field(default_factory=list)


class Phraser:
    """Cuts texts, as lists of plain tokens, into phrases."""

    def __init__(self, general: GeneralWords, spellings: Mapping[str, tuple[str, ...]]) -> None:
        self.general, self.spellings = general, spellings
        self.roles = dict(general.roles)
        self.openers = {phrase.split("_")[0] for phrase in self.roles if "_" in phrase}

    def _role(self, word: str) -> Role:
        if word not in self.roles:
            if word in STOPS:
                self.roles[word] = Role.STOP
            elif word.isdecimal() and len(word) <= 2:
                self.roles[word] = Role.NUMBER
            else:
                self.roles[word] = (
                    Role.NAME if len(word) > 1 and word.replace("/", "").isalpha() else Role.SILENT
                )
        return self.roles[word]

    def _words(self, text: Sequence[str]) -> Iterator[tuple[str, Role]]:
        words = [word for token in text for word in self.spellings.get(token, (token,))]
        signs = self.general.number_signs
        at = 0
        while at < len(words):
            word, size = words[at], 1
            if word in self.openers:
                size = next((n for n in (3, 2) if "_".join(words[at : at + n]) in self.general.roles), 1)
                word = "_".join(words[at : at + size])
            elif word in signs:
                ahead = at + 1 + (words[at + 1 : at + 2] == ["."])
                if ahead < len(words) and self._role(words[ahead]) is Role.NUMBER:
                    yield "#" + words[ahead], Role.NUMBER
                    at = ahead + 1
                    continue
            at += size
            role = self._role(word)
            for piece in word.split("_") if role is Role.NAME else (word,):
                yield piece, role

    def phrases(self, text: Sequence[str]) -> list[Phrase]:
        """The phrases of a text. A position goes to the phrase that it touches, or else to the next."""
        found, phrase = [], Phrase()
        for word, role in self._words(text):
            if role is Role.NAME:
                phrase.words.append(word)
            elif role is Role.POSITION:
                phrase.sides.append(self.general.positions[word])
            elif role is Role.NUMBER:
                # A bare number before a name is a quantity.
                if phrase.words or word[0] == "#":
                    phrase.numbers.append(("".join(phrase.words[-1:]), int(word.lstrip("#"))))
            elif role is not Role.SILENT:
                if phrase.words:
                    phrase.after = role
                    found.append(phrase)
                    phrase = Phrase()
                phrase.before.add(role)
        if phrase.words:
            found.append(phrase)
        elif found:
            found[-1].sides += phrase.sides
            found[-1].numbers += phrase.numbers
        return found
