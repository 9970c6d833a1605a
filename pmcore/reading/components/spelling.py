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
        self.pairs = Counter(pair for text in texts for pair in pairwise(text) if pair[1] in self.counts)
        self.words = sorted(
            (word for word in self.counts if word not in general.roles and len(word) <= LONGEST_WORD),
            key=lambda word: (-self.counts[word], -len(word), word),
        )
        self.slashed = Counter(word for text in texts for word in text if "/" in word)
        self.same: dict[str, str] = {}
        self._plurals()
        self._join(self._typing_errors())
        # Twice, since an abbreviation is known by its neighbours, which may be abbreviations too.
        self._join(self._abbreviations())
        self._join(self._abbreviations())
        self.compounds: dict[tuple[str, ...], str] = {}
        self.spellings = self._spellings()

    def as_written(self, words: Sequence[str]) -> list[str]:
        """A name's words, joined again where the file mostly writes them as one."""
        for size in range(len(words), 1, -1):
            for at in range(len(words) - size + 1):
                if whole := self.compounds.get(tuple(words[at : at + size])):
                    return [*self.as_written(words[:at]), whole, *self.as_written(words[at + size :])]
        return list(words)

    def _spellings(self) -> dict[str, tuple[str, ...]]:
        """The word, or the words of a compound, for each word that stands for another."""
        splits = self._compounds()
        for word in sorted(splits, key=self.counts.__getitem__):
            if self.counts[word] > self.pairs[splits[word][0], splits[word][1]]:
                self.compounds[splits[word]] = word
        found = {word: splits.get(self._root(word), (self._root(word),)) for word in self.words}
        return {word: meant for word, meant in found.items() if meant != (word,)} | self._initials()

    def _initials(self) -> dict[str, tuple[str, ...]]:
        """The two words that initials such as p/s stand for, if one pair of the file is far the likeliest."""
        pairs: dict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
        for (first, second), count in self._name_pairs().items():
            if (initials := f"{first[0]}/{second[0]}") in self.slashed:
                pairs[initials][first, second] = count
        return {
            written: pair
            for initials, counts in pairs.items()
            for pair, count in counts.most_common(1)
            if count > counts.total() / 2
            for written in (initials, initials[::2])
            if written not in self.general.roles and self.counts[written] < self.slashed[initials]
        }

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

    def _name_pairs(self) -> Counter[tuple[str, str]]:
        """How often each word of a name follows another, in their spellings so far."""
        names = {word: root for word in self.words if (root := self._root(word)) not in self.general.roles}
        found: Counter[tuple[str, str]] = Counter()
        for (first, second), count in self.pairs.items():
            if first in names and second in names:
                found[names[first], names[second]] += count
        return found

    def _neighbours(self) -> dict[str, Counter[str]]:
        """The words of names that stand next to each word."""
        beside: dict[str, Counter[str]] = defaultdict(Counter)
        for (first, second), count in self._name_pairs().items():
            beside[first][second] += count
            beside[second][first] += count
        return beside

    def _typing_errors(self) -> Iterable[tuple[str, str]]:
        """Each word with the commoner word that it is one slip away from."""
        beside = self._neighbours()
        jobs = [w for w, role in self.general.roles.items() if role is not Role.NAME and w in self.counts]
        near: dict[str, list[str]] = defaultdict(list)
        for word in [*sorted(jobs), *self.words]:
            if 2 < len(word) <= LONGEST_WORD:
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
        if len(word) < 3 or rare > self.counts[other] or OSA.distance(word, other) > 1:
            return False
        if len(word) > 3 and (sorted(word) == sorted(other) or _undoubled(word) == _undoubled(other)):
            return True
        if root in self.general.roles:
            return len(other) > 5 and common >= 4 * rare and word[0] == other[0] and beside[word].total() < 2
        # A word that keeps other company is a word of its own: filler cap, oil filter, and filter alone.
        if beside[word]:
            alike = _overlap(beside[word], beside[root]) >= 0.5
        else:
            alike = rare == 1 or beside[root].total() < 0.8 * common
        if not alike:
            return rare == 1 and len(other) > 5 and word[0] == other[0]
        # Short words that differ in one letter are often both real: belt and bolt, seal and seat.
        if len(word) == len(other) < 6 or len(other) < 4 or word[0] != other[0]:
            return (common >= 20 * rare and (bool(beside[word]) or word[0] == other[0])) or (
                rare == 1 and common >= 8 and bool(beside[word])
            )
        return common >= 8 * rare or (rare <= 2 and len(other) > 4)

    def _abbreviations(self) -> Iterable[tuple[str, str]]:
        """Each short word with the one longer word that has its letters, and stands where it stands."""
        beside = self._neighbours()
        left = self._left()
        by_letters = defaultdict(list)
        for word in left[:MOST_FULL_WORDS]:
            for letter in set(word[1:]):
                by_letters[word[0] + letter].append(word)
        for word in left[: 3 * MOST_FULL_WORDS]:
            if not 2 <= len(word) <= 7:
                continue
            bare = not VOWELS & set(word[1:]) and len(word) > 2 and (word[0] not in VOWELS or len(word) > 3)
            clipped = bare or (len(word) > 3 and not VOWELS & set(word[-3:]))
            scores = sorted(
                (_overlap(beside[word], beside[full]), self.counts[full], full)
                for full in by_letters[word[0] + word[-1]]
                if _shortens(word, full, clipped) and (word, full.removeprefix(word)) not in self.pairs
            )
            if not scores:
                continue
            overlap, count, full = scores[-1]
            only = count >= max(self.counts[word], 0.8 * sum(score[1] for score in scores))
            alone = all(2 * beside[one].total() < self.counts[one] for one in (word, full))
            both_alone = alone and len(word) < 6 and not self.general.compounds
            if (
                overlap >= 0.5
                or (bare and overlap > 0 and count >= self.counts[word])
                or (only and (bare or both_alone))
            ):
                yield word, full

    def _compounds(self) -> dict[str, tuple[str, ...]]:
        """The words that the file also writes as two: drivebelt, Motorlager."""
        left = self._left()
        names = {word: self._root(word) for word in self.words if len(word) > 2}
        apart = self._name_pairs()
        splits: dict[str, tuple[str, ...]] = {}
        for word in sorted(left, key=len):
            cuts = []
            for cut in range(3, len(word) - 2):
                first, second = names.get(word[:cut]), names.get(word[cut:])
                if not first and word[cut - 1] in "sn":
                    first = names.get(word[: cut - 1])
                if not first or not second:
                    continue
                whole = min(cut, len(word) - cut) > 3 and len(second) <= len(word) - cut + 1
                if whole or apart[first, second]:
                    cuts.append((apart[first, second], first, second))
            if cuts:
                _, first, second = max(cuts)
                splits[word] = (*splits.get(first, (first,)), *splits.get(second, (second,)))
        return splits


def _less_a_letter(word: str) -> set[str]:
    return {word, *(word[:i] + word[i + 1 :] for i in range(len(word)))}


def _undoubled(word: str) -> str:
    """The word without doubled letters, and with ae, oe and ue as the umlauts that they may stand for."""
    return re.sub(r"(.)\1|([aou])e(?=.)", r"\1\2", word)


def _overlap(short: Counter[str], full: Counter[str]) -> float:
    """The share of the first word's neighbours that the second has too."""
    return sum(count for word, count in short.items() if word in full) / max(short.total(), 1)


def _shortens(word: str, full: str, clipped: bool) -> bool:
    """Whether a word is another's beginning (hyd), or is left of it when vowels and more are cut (brg)."""
    if len(full) <= len(word):
        return False
    if full.startswith(word):
        return len(word) > 2 and len(full) - len(word) > 2
    return clipped and LCSseq.similarity(word, full) == len(word)
