"""What a type of work or a status says by its words alone."""

from functools import lru_cache

from pmcore.reading.options import IGNORE
from pmcore.reading.orders.words import words
from pmcore.reading.words import header_words, mentioned, mentions, phrases, plain

ASIDE = {"damage": "Accident or damage", "inspection": "Inspection", "modification": "Modification"}
"""Work that costs money, and is no evidence of wear."""


@lru_cache(maxsize=1024)
def known_meaning(code: str) -> str:
    """The meaning of a code that says nothing else, such as "Breakdown" or "PM - Preventive work", or ""."""
    if not (meaning := likely_meaning(code)):
        return ""
    if plain(code) in phrases(words("code.upkeep")):  # It may be any job, so it is only offered.
        return ""
    allowed = " ".join(phrases(words(f"code.{meaning}", "code.filler"))).split()
    return meaning if set(plain(code).split()) <= set(allowed) else ""


def ticked_meaning(header: str, cell: str) -> str:
    """What a yes or a no means under a header such as "Breakdown" or "Planned?", or ""."""
    both = ["failure", "service"]
    header = " ".join(
        word for word in header_words(header).split() if word not in phrases(words("mark.filler"))
    )
    if known_meaning(header) not in both or plain(cell) not in ("", *phrases(words("mark.yes", "mark.no"))):
        return ""
    return both[(known_meaning(header) == "failure") != (plain(cell) in phrases(words("mark.yes")))]


def likely_meaning(code: str) -> str:
    """The one meaning whose words stand in a code. "Not planned" does not count as "planned" too."""
    if mentions(code, words("code.damage", "code.maybe_damage")):
        return "damage"
    if plain(code) in phrases(words("code.upkeep")):
        return "service"
    found = {
        word: own
        for own in (IGNORE, "inspection", "modification", "installation", "service", "failure")
        for word in mentioned(code, words(f"code.{own}"))
    }
    meanings = {its for word, its in found.items() if not any(f" {word}" in other for other in found)}
    meanings -= {IGNORE} if "inspection" in meanings else set()
    return meanings.pop() if len(meanings) == 1 else ""


@lru_cache(maxsize=1024)
def status_meaning(status: str) -> str:
    """One of "done", "void" for work that was called off, "open", or "" if its words do not say."""
    if mentions(status, words("status.void")):
        return "void"
    said = [meaning for meaning in ("done", "open") if mentions(status, words(f"status.{meaning}"))]
    return said[0] if len(said) == 1 else ""
