"""Which phrases of a file are parts, and which of them each description names."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from pmcore.reading.components.general_words import Role
from pmcore.reading.components.phrases import Phrase

Part = frozenset[str]
LONGEST_NAME = 4


class Parts:
    """The parts of a file: the sets of words that stand alone as a phrase in several descriptions."""

    def __init__(self, texts: Sequence[Sequence[Phrase]], noun_last: bool) -> None:
        self.noun = -1 if noun_last else 0
        self.orders: dict[Part, Counter[tuple[str, ...]]] = defaultdict(Counter)
        for phrases in texts:
            for phrase in phrases:
                if len(phrase.words) <= LONGEST_NAME:
                    self.orders[frozenset(phrase.words)][tuple(phrase.words)] += 1
        self.counts = {part: orders.total() for part, orders in self.orders.items() if orders.total() > 1}

    def words(self, part: Part) -> tuple[str, ...]:
        """The part's words in their usual order."""
        return min(self.orders[part].items(), key=lambda item: (-item[1], item[0]))[0]

    def named(self, phrases: Sequence[Phrase]) -> tuple[Part, Sequence[Phrase]] | None:
        """The part that a description names, and the phrases that name it."""
        for phrase in sorted(phrases, key=lambda phrase: Role.PLACE in phrase.before):
            words = phrase.words
            for size in range(min(len(words), LONGEST_NAME), 0, -1):
                windows = [frozenset(words[at : at + size]) for at in range(len(words) - size + 1)]
                if known := [part for part in windows if part in self.counts]:
                    return max(known, key=self.counts.__getitem__), [phrase]
        alone = len(phrases) == 1 and len(phrases[0].words) <= LONGEST_NAME
        if alone and Role.JOB in {*phrases[0].before, phrases[0].after}:
            return frozenset(phrases[0].words), phrases
        return None
