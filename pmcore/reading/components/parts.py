"""Which phrases of a file are parts, and which of them each description names."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from pmcore.reading.components.general_words import GeneralWords, Role
from pmcore.reading.components.phrases import Phrase

Part = frozenset[str]
LONGEST_NAME = 4
# A name with more words is a variant of the shorter one, if that is this many times as common.
COMMONER = 4
# A bare noun means the longer name that has this share of the noun's longer names.
USUAL_SHARE = 0.8


class Parts:
    """The parts of a file: the sets of words that stand alone as a phrase in its descriptions."""

    def __init__(self, texts: Sequence[Sequence[Phrase]], general: GeneralWords) -> None:
        self.noun, self.vague = -1 if general.noun_last else 0, general.vague
        self._count(texts)
        self.idle = self._idle_words(texts) | self._beside_every_part()
        self._count([self.telling(phrases) for phrases in texts])
        self.usual = self._usual_names()

    def _count(self, texts: Sequence[Sequence[Phrase]]) -> None:
        self.orders: dict[Part, Counter[tuple[str, ...]]] = defaultdict(Counter)
        for words, count in Counter(tuple(phrase.words) for phrases in texts for phrase in phrases).items():
            self.orders[frozenset(words)][words] = count
        self.counts = Counter({part: orders.total() for part, orders in self.orders.items()})
        self.uses: Counter[str] = Counter()
        for part, count in self.counts.items():
            self.uses.update(dict.fromkeys(part, count))

    def _idle_words(self, texts: Sequence[Sequence[Phrase]]) -> set[str]:
        """The words that come beside many parts and seldom alone: a fitter's name, the "bus" of "bus 12"."""
        numbered = Counter(word for phrases in texts for phrase in phrases for word, _ in phrase.numbers)
        labels = {word for word, count in numbered.items() if count >= 0.7 * self.uses[word]}
        alone: Counter[str] = Counter()
        extra: dict[str, Counter[Part]] = defaultdict(Counter)
        for words, count in Counter(all_words(phrases) for phrases in texts).items():
            for word in words:
                if not (rest := words - {word}):
                    alone[word] += count
                elif self.counts[rest] >= (2 if word in labels else COMMONER * max(self.counts[words], 1)):
                    extra[word][rest] += count
        # One number nearly always follows the code of a model or a site: XR 20.
        numbers = Counter(number for phrases in texts for phrase in phrases for number in phrase.numbers)
        codes = {word for (word, _), count in numbers.items() if count >= 0.7 * self.uses[word]}
        return {word for word in codes if len(extra[word]) >= 10} | {
            word
            for word, parts in extra.items()
            if len(parts) >= 4
            and parts.total() >= 0.6 * (self.uses[word] - alone[word])
            and parts.total() >= (1 if word in labels else 5) * alone[word]
        }

    def _beside_every_part(self) -> set[str]:
        """The words, such as a prefix for breakdowns, that only ever add to the names of most of the file."""
        rests: dict[str, list[Part]] = defaultdict(list)
        for part, count in self.counts.items():
            for word in part:
                if 2 * self.counts[part - {word}] >= count:
                    rests[word].append(part - {word})
        total, found = self.counts.total(), set()
        for word, own in rests.items():
            added = sum(self.counts[rest | {word}] for rest in own)
            bare = sum(self.counts[rest] for rest in own)
            most = added + bare >= (0.6 if len(own) > 2 else 0.8) * total
            if len(own) > 1 and most and added >= 0.8 * self.uses[word]:
                found.add(word)
        return found

    def _usual_names(self) -> dict[Part, Part]:
        """The longer name that a bare noun stands for: "belt", where nearly every belt is a drive belt."""
        longer: dict[str, Counter[Part]] = defaultdict(Counter)
        for part, count in self.counts.items():
            if len(part) == 2 or (len(part) > 2 and count > 1):
                longer[self.words(part)[self.noun]][part] = count
        return {
            frozenset([noun]): part
            for noun, parts in longer.items()
            for part, count in parts.most_common(1)
            if count >= USUAL_SHARE * parts.total() and COMMONER * count >= self.counts[frozenset([noun])]
        }

    def telling(self, phrases: Sequence[Phrase]) -> list[Phrase]:
        """The phrases without their idle words."""
        kept: list[Phrase] = []
        for phrase in phrases:
            if self.idle.isdisjoint(phrase.words):
                kept.append(phrase)
            elif words := [word for word in phrase.words if word not in self.idle]:
                numbers = [number for number in phrase.numbers if number[0] not in self.idle]
                kept.append(replace(phrase, words=words, numbers=numbers))
        return kept

    def words(self, part: Part) -> tuple[str, ...]:
        """The part's words in their usual order."""
        return min(self.orders[part].items(), key=lambda item: (-item[1], item[0]))[0]

    def named(self, phrases: Sequence[Phrase]) -> tuple[Part, Sequence[Phrase]] | None:
        """The part that a description's telling phrases name, and the phrases that name it."""
        # "Bearing on motor" and "motor: bearing" are the motor bearing, if the file has one.
        if len(phrases) > 1 and Role.AND not in phrases[1].before:
            both = all_words(phrases[:2])
            if self.counts[both] and not both <= self.vague:
                return self._meant(both) or both, phrases[:2]
        phrases = [phrase for phrase in phrases if not self.vague.issuperset(phrase.words)]
        found = [(part, phrase) for phrase in phrases if (part := self._meant(frozenset(phrase.words)))]
        if found:
            part, phrase = min(
                found, key=lambda item: (Role.PLACE in item[1].before, not self._acted_on(*item))
            )
            return part, [phrase]
        for phrase in phrases:
            if len(phrase.words) <= LONGEST_NAME and (_has_job(phrase) or phrase.sides):
                return frozenset(phrase.words), [phrase]
        return None

    def _acted_on(self, part: Part, phrase: Phrase) -> bool:
        return len(part) > 1 or _has_job(phrase)

    def _meant(self, words: Part) -> Part | None:
        """The name, met more than once, that these words are or hold."""
        count = self.counts[words]
        within = [part for part in self._within(words) if self.counts[part] >= max(COMMONER * (count - 1), 2)]
        if within := [part for part in within if not part <= self.vague]:
            words = max(within, key=lambda part: (len(part) > 1, self.counts[part], sorted(part)))
        elif count < 2 and words not in self.usual and words not in self.usual.values():
            return None
        return self.usual.get(words, words)

    def _within(self, words: Part) -> Iterator[Part]:
        """The shorter names in a phrase. One word is enough only if the file has the others nowhere else."""
        if len(words) <= 2 * LONGEST_NAME:
            for size in range(2, min(len(words), LONGEST_NAME + 1)):
                yield from map(frozenset, combinations(words, size))
        common = frozenset(word for word in words if self.uses[word] > 1)
        if len(common) == 1 < len(words) and self.counts[common] >= COMMONER:
            yield common


def all_words(phrases: Sequence[Phrase]) -> Part:
    return frozenset(word for phrase in phrases for word in phrase.words)


def _has_job(phrase: Phrase) -> bool:
    return phrase.after is Role.JOB or Role.JOB in phrase.before
