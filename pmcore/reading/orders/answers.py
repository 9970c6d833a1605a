"""Questions about a log, and each answer as a keyword, a flag and a change of the mapping."""

import json
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.question import Choice, Question, quoted

OPTIONS_OF = {"failure_log": "failure_log", "register": "register_options", "meters": "meters_options"}
"""For each kind of file beside the log, the mapping's field that holds its reading options."""
_KEYWORDS = "keywords"


class _Keywords(Choice):
    @property
    def setting(self) -> str:
        flags = [flag for name, value in self.value for flag in _flags(name, value)]
        keywords = [f"{name}={_python(value)}" for name, value in self.value]
        return f"{' '.join(flags)} or {', '.join(keywords)}"


class _OfOtherFile(Choice):
    @property
    def setting(self) -> str:
        kind, _, option = self.option.partition(".")
        name, _, key = option.removeprefix("columns.").partition(".")
        value = f"{key}={self.value}" if key else self.value
        return f"{_flags(f'{kind}_option', f'{name}={value}')[0]} or {kind}_option={_python({name: value})}"


def keywords(words: str, **given: Any) -> Choice:
    """The answer that gives these keywords of `read_work_orders`. Lists are tuples."""
    return _Keywords(words, _KEYWORDS, tuple((name, value) for name, value in given.items() if value != ()))


def _python(value: Any) -> str:
    return repr(value) if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)


def _flags(name: str, value: Any) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if value is True:
        return [flag]
    if not isinstance(value, tuple):
        return [f"{flag} {shlex.quote(str(value))}"]
    if any("," in word for word in value):
        return [f"{flag} {shlex.quote(word)}" for word in value]
    return [f"{flag} {shlex.quote(','.join(value))}"]


def answered(mapping: LogMapping, choice: Choice) -> LogMapping:
    kind, _, option = choice.option.partition(".")
    if name := OPTIONS_OF.get(kind):
        return mapping.changed(name, mapping.at(name).answered(Choice(choice.words, option, choice.value)))
    if choice.option != _KEYWORDS:
        return mapping.updated(log=mapping.log.answered(choice))
    for name, value in choice.value:
        if name not in LogMapping.model_fields:
            for code in value:
                mapping = answered(mapping, Choice("", f"meanings.{name}", code))
        else:
            mapping = mapping.updated(**{name: value})
        if name == "only_failures":
            mapping = answered(mapping, Choice("", "columns.event", ""))
    return mapping


@contextmanager
def about_file(kind: str, name: str) -> Iterator[None]:
    """Make the questions of the block say which file they are about, and their answers go to that file."""
    try:
        yield
    except Question as asked:
        choices = [_OfOtherFile(words, f"{kind}.{its}", value) for words, its, value in asked.choices]
        ask = f"In {quoted(name)}: {asked.ask}"
        raise Question(ask, choices, (), asked.effect, asked.recommends) from None
