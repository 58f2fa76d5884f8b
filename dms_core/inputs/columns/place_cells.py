"""A cell that should name a place."""

from dms_core.sheets import BLANK_WORDS, DASHES

_NO_PLACE = (BLANK_WORDS | DASHES) - {"na"}  # Namibia


def place_of(text: str) -> str:
    """The text, or "" if it says that there is no place."""
    return "" if text.casefold() in _NO_PLACE else text
