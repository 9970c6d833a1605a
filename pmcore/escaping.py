"""Keeps users' text as text in each language that would otherwise interpret it."""

import html
import re

# A screen reader is given a label with its escapes, so only what Markdown could read gets one.
_MARKUP = re.compile(
    r"""[\\`*\[\]{}|~@$]
    | [<&:](?![ ])                  # a tag, an entity or a directive
    | (?<![^\W_])_ | _(?![^\W_])    # emphasis, which cannot start within a word
    | \#(?=[\#\s]*$)                # the end of a heading
    """,
    re.VERBOSE | re.MULTILINE,
)
_BLOCK_START = re.compile(r"((?:^|\r)[ \t]*(?:\d+(?=[.)](?!\S))|(?=[-+=>#(:])))", re.MULTILINE)
# Streamlit looks for emoji codes, icons, arrows and addresses after it has read the escapes. An empty
# coloured span splits the text at these places, so that the search finds nothing.
_FOUND_AFTER_ESCAPES = re.compile(r"(?<=:)(?=\S)|(?<=[-<>~])(?=[-=>])|(?<=\w)(?=@)|(?<=www)(?=\.)", re.I)
_SPLIT = ":gray[]"


def for_markdown(text: str) -> str:
    """`text` for any Streamlit label or message, to be shown exactly as it is."""
    parts = (_MARKUP.sub(r"\\\g<0>", part) for part in _FOUND_AFTER_ESCAPES.split(text))
    escaped = _SPLIT.join(_BLOCK_START.sub(r"\1\\", part) for part in parts)
    return escaped.replace("\\$", "$") if text.count("$") == 1 else escaped


def for_plotly(text: str) -> str:
    """`text` for a Plotly title, legend, tick or hover, which read tags, formulas and %{fields}."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def for_csv(text: str) -> str:
    """`text` for a CSV cell. A spreadsheet would run a leading =, +, - or @, so an apostrophe goes first."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
