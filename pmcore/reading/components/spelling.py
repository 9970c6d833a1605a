"""One spelling for each word of a file: through plurals, typing errors, abbreviations and compounds."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from rapidfuzz.distance import OSA, LCSseq

from pmcore.reading.components.general_words import GeneralWords, Role

LONGEST_WORD = 40
# Only this many of the commonest words are tried as what an abbreviation stands for.
MOST_FULL_WORDS = 3000
VOWELS = frozenset("aeiou")


class Speller:
    """Learns from a file's texts, as lists of plain tokens, what each word stands for."""

    def __init__(self, texts: Sequence[Sequence[str]], general: GeneralWords) -> None:
        self.general = general
        self.counts = Counter(word for text in texts for word in text if word.isalpha())
        self.pairs = Counter(pair for text in texts for pair in pairwise(text))
        self.words = sorted(
            (word for word in self.counts if word not in general.roles and len(word) <= LONGEST_WORD),
            key=lambda word: (-self.counts[word], -len(word), word),
        )
        self.same: dict[str, str] = {}
        self._plurals()
        self._join(self._typing_errors())
        self._join(self._abbreviations())

    def spellings(self) -> dict[str, tuple[str, ...]]:
        """The word, or the words of a compound, for each word that stands for another."""
        splits = self._compounds()
        found = {word: splits.get(self._root(word), (self._root(word),)) for word in self.words}
        return {word: meant for word, meant in found.items() if meant != (word,)}

    def _root(self, word: str) -> str:
        while word in self.same:
            word = self.same[word]
        return word

    def _join(self, pairs: Iterable[tuple[str, str]]) -> None:
        for word, meant in pairs:
            if word not in self.same and (root := self._root(meant)) != word:
                self.same[word] = root
                self.counts[root] += self.counts[word]

    def _left(self) -> list[str]:
        return sorted((w for w in self.words if w not in self.same), key=lambda w: -self.counts[w])

    def _plurals(self) -> None:
        names = set(self.words)
        self._join(
            (word, singular)
            for word in self.words
            for ending, single in self.general.plurals
            if word.endswith(ending)
            and len(singular := word.removesuffix(ending) + single) > 2
            and singular in names
        )

    def _neighbours(self) -> dict[str, Counter[str]]:
        """The words of names that stand next to each word."""
        beside: dict[str, Counter[str]] = defaultdict(Counter)
        names = {word: root for word in self.words if (root := self._root(word)) not in self.general.roles}
        for (first, second), count in self.pairs.items():
            if first in names and second in names:
                beside[names[first]][names[second]] += count
                beside[names[second]][names[first]] += count
        return beside

    def _typing_errors(self) -> Iterable[tuple[str, str]]:
        """Each word with the commoner word that it is one slip away from."""
        beside = self._neighbours()
        jobs = [w for w, role in self.general.roles.items() if role is not Role.NAME and w in self.counts]
        near: dict[str, list[str]] = defaultdict(list)
        for word in [*sorted(jobs), *self.words]:
            if 3 < len(word) <= LONGEST_WORD:
                for key in _less_a_letter(word):
                    near[key].append(word)
        for word in reversed(self._left()):
            others = {other for key in _less_a_letter(word) for other in near.get(key, ())[:20]} - {word}
            meant = [other for other in others if self._is_slip(word, other, beside)]
            if meant:
                yield word, max(meant, key=lambda other: (self.counts[other], other))

    def _is_slip(self, word: str, other: str, beside: dict[str, Counter[str]]) -> bool:
        root = self._root(other)
        rare, common = self.counts[word], self.counts[root]
        if len(word) < 3 or rare > common or OSA.distance(word, other) > 1:
            return False
        if sorted(word) == sorted(other) or _undoubled(word) == _undoubled(other):
            return len(word) > 3
        if word[0] != other[0]:
            return len(word) > 5 and common >= 20 * rare
        if root in self.general.roles:
            return len(other) > 5 and common >= 4 * rare
        # Short words that differ in one letter are often both real: belt and bolt, seal and seat.
        if len(word) == len(other) < 6:
            return common >= 20 * rare and (not beside[word] or _overlap(beside[word], beside[root]) >= 0.5)
        alike = _overlap(beside[word], beside[root]) >= 0.5
        if len(other) < 5:
            return common >= 8 * rare and (alike or not beside[word])
        return common >= 8 * rare or (rare <= 2 and (alike or len(other) > 6))

    def _abbreviations(self) -> Iterable[tuple[str, str]]:
        """Each short word with the one longer word that has its letters, and stands where it stands."""
        beside = self._neighbours()
        left = self._left()
        by_initial = defaultdict(list)
        for word in left[:MOST_FULL_WORDS]:
            by_initial[word[0]].append(word)
        for word in left[: 3 * MOST_FULL_WORDS]:
            if not 2 <= len(word) <= 7:
                continue
            bare = not VOWELS & set(word[1:]) and len(word) > 2
            scores = sorted(
                (_overlap(beside[word], beside[full]), self.counts[full], full)
                for full in by_initial[word[0]]
                if _shortens(word, full, bare) and (word, full.removeprefix(word)) not in self.pairs
            )
            if scores and (
                scores[-1][0] >= 0.5
                or (bare and self.counts[word] <= scores[-1][1] and (len(scores) == 1 or scores[-1][0] > 0))
            ):
                yield word, scores[-1][2]

    def _compounds(self) -> dict[str, tuple[str, ...]]:
        """The words that the file also writes as two: drivebelt, Motorlager."""
        left = self._left()
        names = {word: self._root(word) for word in self.words if len(word) > 2}
        apart = {(self._root(a), self._root(b)) for a, b in self.pairs}
        splits: dict[str, tuple[str, ...]] = {}
        for word in sorted(left, key=len):
            for cut in range(3, len(word) - 2):
                first, second = names.get(word[:cut]), word[cut:]
                if not first and word[cut - 1] in "sn":
                    first = names.get(word[: cut - 1])
                if not first:
                    continue
                second = names.get(second, second)
                if (first, second) in apart or (second in names and min(cut, len(word) - cut) > 3):
                    splits[word] = (*splits.get(first, (first,)), *splits.get(second, (second,)))
                    break
        return splits


def _less_a_letter(word: str) -> set[str]:
    return {word, *(word[:i] + word[i + 1 :] for i in range(len(word)))}


def _undoubled(word: str) -> str:
    """The word without doubled letters, and with ae, oe and ue as the umlauts that they may stand for."""
    return re.sub(r"(.)\1|([aou])e(?=.)", r"\1\2", word)


def _overlap(short: Counter[str], full: Counter[str]) -> float:
    """The share of the first word's neighbours that the second has too."""
    return sum(count for word, count in short.items() if word in full) / max(short.total(), 1)


def _shortens(word: str, full: str, bare: bool) -> bool:
    """Whether a word is another's beginning (hyd), or is left of it when vowels and more are cut (brg)."""
    if len(full) <= len(word):
        return False
    if full.startswith(word):
        return len(word) > 2 and len(full) - len(word) > 2
    clipped = bare or (len(word) > 3 and not VOWELS & set(word[-3:]))
    return clipped and LCSseq.similarity(word, full) == len(word)
