"""Which column plays which role, going by its header."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, Protocol

from pmcore.reading.cells.column import Column
from pmcore.reading.question import Choice, Question, listed, quoted
from pmcore.reading.words import header_words, mentioned, phrases, plain, without_brackets

EXACT = 1000.0
_SHORTEST_PART = 2


@dataclass(frozen=True)
class Role:
    """What a column is for. `words` are its usual headers, comma-separated and best first."""

    name: str
    label: str
    words: str
    kind: Literal["number", "date", "moment", "text"] = "text"
    required: bool = False

    def suits(self, column: Column) -> bool:
        return self.kind == "text" or column.holds_values


class Named(Protocol):
    @property
    def names(self) -> tuple[str, ...]: ...

    def column(self, name: str) -> Column: ...


def likeness(header: str, vocabulary: str) -> float:
    """EXACT if the header is in the vocabulary, else the letters of the longest entry within it, or 0."""
    known = phrases(vocabulary)
    bare = without_brackets(header)
    if any(form in known for form in (header_words(bare), plain(bare), plain(header))):
        return EXACT
    if (squeezed := plain(bare).replace(" ", "")) in _squeezed(vocabulary) and len(squeezed) > 4:
        return EXACT
    parts = mentioned(bare if plain(bare) else header, vocabulary)
    return max((len(part) for part in parts if len(part) >= _SHORTEST_PART), default=0)


@lru_cache(maxsize=256)
def _squeezed(vocabulary: str) -> frozenset[str]:
    """The entries as databases write them: ASSETID."""
    return frozenset(phrase.replace(" ", "") for phrase in phrases(vocabulary))


def chosen_columns(table: Named, roles: Sequence[Role], chosen: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The user's choices with the table's own spelling; "" where a role is to have no column."""
    by_name = {role.name: role for role in roles}
    return {role: _column_called(table, by_name[role], name) for role, name in chosen if role in by_name}


def chosen_name(table: Named, name: str) -> str:
    """A header in the table's own spelling, if it has one like it."""
    return name if name in table.names else next((h for h in table.names if plain(h) == plain(name)), name)


def _column_called(table: Named, role: Role, name: str) -> str:
    if not name or (name := chosen_name(table, name)) in table.names:
        return name
    if name.lower() == "none":
        return ""
    if name in map(str, range(1, len(table.names) + 1)):
        return table.names[int(name) - 1]
    raise which_column(role, table.names, f"No column is called {quoted(name)}.")


def header_fit(column: Column, role: Role) -> float:
    """The likeness of a header. Among exact ones, the role's first words fit best."""
    fit = likeness(column.name, role.words)
    if fit == EXACT:
        known, header = phrases(role.words), header_words(without_brackets(column.name))
        fit += 1 / (1 + known.index(header)) if header in known else 1
    return fit


def _fit(column: Column, role: Role) -> float:
    fit = header_fit(column, role)
    return fit if not fit or role.suits(column) else 0.5 * (fit >= EXACT)


def match_columns(
    table: Named,
    roles: Sequence[Role],
    chosen: Iterable[tuple[str, str]] = (),
    fit: Callable[[Column, Role], float] = _fit,
) -> dict[str, str]:
    """The column of each role that the user chose or that has a `fit` above 0. The best fit goes first."""
    found = chosen_columns(table, roles, chosen)
    pairs = [
        (fit(table.column(name), r), r.name, name)
        for r in roles
        if r.name not in found
        for name in table.names
    ]
    for merit, role, name in sorted(pairs, key=lambda pair: -pair[0]):
        if merit > 0 and role not in found and name not in found.values():
            found[role] = name
    return {role: name for role, name in found.items() if name}


def which_column(role: Role, names: Sequence[str], reason: str, *, optional: bool = False) -> Question:
    if optional and len(names) == 1:
        option = f"columns.{role.name}"
        answers = [Choice("Yes", option, names[0]), Choice("No", option, "none")]
        return Question(f'{reason} Read column {quoted(names[0])} as "{role.label}"?', answers)
    choices = [Choice(f"Column {quoted(name)}", f"columns.{role.name}", name) for name in names]
    if optional:
        choices.append(Choice("No column", f"columns.{role.name}", "none"))
    return Question(f'{reason} Which column is "{role.label}": {listed(names)}?', choices)
