"""Broad groups, for the orders that a file scatters over many names too rare to count."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from pmcore.reading.components.parts import Part, Parts, all_words
from pmcore.reading.components.phrases import Phrase

# A name stands alone with this many different texts, or with this share of them.
ENOUGH_TEXTS = 40
ENOUGH_SHARE = 0.01
# A word heads a family if this many texts hold it, and this share of them under names that are too rare.
LEAST_TEXTS = 70
LEAST_LOOSE = 0.25
# Of those, this share and this number must be phrases met only once. A tidy file has hardly any.
LEAST_SCATTER = 0.1
LEAST_ONCE = 5
# A qualifier must be a thing too, unlike "main": it stands alone in this share of its texts.
LEAST_ALONE = 0.05
# A word in a larger share of the texts says too little.
MOST_SHARE = 0.09


def families(
    texts: Mapping[str, Sequence[Phrase]], named: Mapping[str, Part], parts: Parts
) -> dict[str, tuple[str, ...]]:
    """The name under which each scattered text is grouped.

    Of its words that head a family, a qualifier (*door* lock) goes before its noun, then the rarest.
    """
    sizes = Counter(named.values())
    common = {part for part, size in sizes.items() if size >= min(ENOUGH_TEXTS, ENOUGH_SHARE * len(texts))}
    words = {text: all_words(phrases) for text, phrases in texts.items()}
    uses = Counter(word for of in words.values() for word in of)
    loose = Counter(word for text, of in words.items() if named.get(text) not in common for word in of)
    once = Counter(word for part, count in parts.counts.items() if count == 1 for word in part)
    as_noun: dict[str, int] = defaultdict(int)
    for part, size in sizes.items():
        if len(part) > 1:
            noun = parts.words(part)[parts.noun]
            for word in part:
                as_noun[word] += size if word == noun else -size
    # Where a noun has one usual name, that name is the family, and its other words head none.
    usual = {noun: part for (noun,), part in parts.usual.items() if part in common}
    taken = {word for part in usual.values() for word in part} - set(usual)
    heads = (
        {
            word
            for word, count in loose.items()
            if LEAST_TEXTS <= uses[word] < MOST_SHARE * len(texts)
            and (count >= LEAST_LOOSE * uses[word] or word in usual)
            and once[word] >= max(LEAST_SCATTER * count, LEAST_ONCE)
            and (as_noun[word] > 0 or parts.counts[frozenset([word])] >= LEAST_ALONE * uses[word])
        }
        - taken
        - parts.vague
    )
    found = {}
    for text, of in words.items():
        if choice := of & heads:
            part = named.get(text, frozenset())
            qualifiers = {word for word in choice if as_noun[word] <= 0}
            own_noun = choice & {parts.words(part)[parts.noun]} if part else None
            best = choice.intersection(usual) or qualifiers or own_noun or choice
            word = min(best, key=lambda word: (uses[word], word))
            # A common name stays apart, unless it is said to be on the family's thing, or is most of it.
            elsewhere = word in qualifiers - part and part not in usual.values()
            if (
                part not in common
                or len(part) == 1
                or elsewhere
                or (word in part and sizes[part] >= loose[word] / 2)
            ):
                found[text] = parts.words(usual[word]) if word in usual else (word,)
    return found
