"""Text for Streamlit elements that render Markdown."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji and arrows after unescaping. An invisible joiner keeps it from seeing them.
_FOUND_LATE = re.compile(
    r"(?<=:)(?=[^\s\d])|(?<=:)(?=\w+:)|(?<=www)(?=\.)|(?<=\w)(?=@)|(?<=[<>~-])(?=[=>-])", re.IGNORECASE
)


def plain(text: str) -> str:
    """Show `text` as it is: no emphasis, links, pictures or mathematics. Line breaks are kept."""
    escaped = _PUNCTUATION.sub(r"\\\g<0>", _FOUND_LATE.sub("\u2060", text))
    return "  \n".join(line.strip() for line in escaped.splitlines())
