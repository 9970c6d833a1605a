"""Keeps users' text as text in each language that would otherwise interpret it."""

import html
import re

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit looks for emoji codes, icons, arrows and addresses after it has read the escapes. An empty
# coloured span splits the text at these places, so that the search finds nothing.
_FOUND_AFTER_ESCAPES = re.compile(r"(?<=:)(?=\S)|(?<=[-<>~])(?=[-=>])|(?<=\w)(?=@)|(?<=www)(?=\.)", re.I)
_SPLIT = ":gray[]"


def for_markdown(text: str) -> str:
    """`text` for any Streamlit label or message, to be shown exactly as it is."""
    return _SPLIT.join(_PUNCTUATION.sub(r"\\\1", part) for part in _FOUND_AFTER_ESCAPES.split(text))


def for_plotly(text: str) -> str:
    """`text` for a Plotly title, legend, tick or hover, which read tags, formulas and %{fields}."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def for_csv(text: str) -> str:
    """`text` for a CSV cell. A spreadsheet would run a leading =, +, - or @, so an apostrophe goes first."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
