"""What a word or a phrase says about how a life ended."""

import re
from typing import Final

from pmcore.reading import vocabulary
from pmcore.reading.tables.meanings import cell_key, keys_of
from pmcore.reading.words import header_words, mentions, phrases, plain, without_brackets

FAILURE: Final = "failure"
SUSPENSION: Final = "suspension"
REPLACED: Final = "replaced"
"""A suspension if another word in the same file means failure. Alone, it could be the failure."""

_SUSPENDED = f"{vocabulary.RUNNING}, {vocabulary.SERVICED}"
_PHRASES = {
    **dict.fromkeys(keys_of(f"{vocabulary.REPLACED}, {vocabulary.REPLACEMENTS}"), REPLACED),
    **dict.fromkeys(keys_of(f"{_SUSPENDED}, {vocabulary.SUSPENSIONS}, {vocabulary.SOUND}"), SUSPENSION),
    **dict.fromkeys(keys_of(f"{vocabulary.FAILED}, {vocabulary.REPAIRED}, {vocabulary.FAILURES}"), FAILURE),
    **dict.fromkeys(keys_of(vocabulary.CENSOR), SUSPENSION),
    **dict.fromkeys(keys_of("interval censored, failed in service, n i o, nio, hs, hors service"), FAILURE),
    **dict.fromkeys(keys_of("uncensored, not censored, non censuré, no censurado, unzensiert"), FAILURE),
}
_LETTERS = {"f": FAILURE, "s": SUSPENSION, "p": REPLACED, "r": REPLACED, "c": REPLACED}
_LONGEST_PHRASE = max(len(phrase.split()) for phrase in _PHRASES)
_NEGATIONS, _FILLERS = set(phrases(vocabulary.NEGATIONS)), set(phrases(vocabulary.FILLERS))
_FLAG_WORDS = set(phrases("flag, indicator, event, observed, y, n, s, j, yes, 0, 1"))
_NO_NEGATION = (
    r"(?i)\b(?:(?:yes|y|s[ií]) ?/ ?no\b|no\.|n[oº°] (?=of |de |failed|failures|susp|cens)|number\b)"
)
_TIME_WORDS = set(phrases(vocabulary.TIME_WORDS))


def cell_meaning(cell: str) -> str | None:
    """What a status cell says. In "Failed (bearing)" and "Running - checked in May" its first part does."""
    key = cell_key(re.split(r"(?<=\w{4}) ?[(:]|(?<=\w{4}) [-–] ", cell[:200], maxsplit=1)[0])
    return _LETTERS.get(key) or _meaning_of(key.split())


def says_running(cell: str) -> bool:
    return len(cell) > 1 and cell_meaning(cell) == SUSPENSION


def hints_at_running(text: str) -> bool:
    """Whether a remark has a word for a suspension in it, whatever else it says."""
    return says_running(text) or mentions(text, f"{_SUSPENDED}, {vocabulary.MAYBE_SUSPENDED}")


def header_meaning(header: str) -> str | None:
    """What yes means under a header such as "Failed?" or "is_censored"."""
    bare = re.sub(_NO_NEGATION, " ", without_brackets(header))
    if mentions(bare, vocabulary.CENSOR):
        return None  # Under "Censor", some tools write 1 for a failure and some 0.
    meaning = _meaning_of([word for word in header_words(bare).split() if word not in _FLAG_WORDS])
    return None if meaning == REPLACED else meaning


def times_meaning(header: str) -> str | None:
    """Whose times stand under a header such as "Hours to failure", "Hours still running" or "Replaced at"."""
    bare = plain(re.sub(_NO_NEGATION, " ", without_brackets(header)))
    if bare in ("ttf", "tbf"):
        return FAILURE
    if bare in phrases(vocabulary.SUSPENSION_TIME):
        return SUSPENSION
    meaning = _LETTERS.get(bare) or _meaning_of([word for word in bare.split() if word not in _TIME_WORDS])
    return None if meaning != FAILURE and bare in phrases(vocabulary.TIME) else meaning


def _meaning_of(words: list[str]) -> str | None:
    """None unless every word is known and they agree: "failure of another part" is not guessed at."""
    found, negated = set(), False
    while words:
        starts = (" ".join(words[:size]) for size in range(_LONGEST_PHRASE, 0, -1))
        phrase = next((start for start in starts if start in _PHRASES and len(start) > 1), None)
        if phrase is None and words[0] in _NEGATIONS and not negated:
            negated = True
        elif phrase is None and words[0] not in _FILLERS:
            return None
        elif phrase is not None:
            if negated and phrase not in phrases(f"{vocabulary.FAILED}, {vocabulary.FAILURES}"):
                return None
            found.add(SUSPENSION if negated else _PHRASES[phrase])
            negated = False
        words = words[len(phrase.split()) if phrase else 1 :]
    decisive = found - {REPLACED} or found
    return decisive.pop() if len(decisive) == 1 and not negated else None
