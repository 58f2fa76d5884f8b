"""The chances of a delay as people write them in one cell."""

import math
import re
import unicodedata

from dms_core.model import Problem, quoted
from dms_core.model.supply import DELAY_REMEDY, DelayChances, delay_fault, settled
from dms_core.sheets import cell_fault, is_blank

_CHANCE = re.compile(r"(-?(?:\d+[.,]?\d*|[.,]\d+)(?:e-?\d{1,3})?)(%?)")


def read_chances(text: str) -> DelayChances | Problem | None:
    """None for a blank, and () for a mode that is always on time."""
    if is_blank(text):
        return None
    found = [_CHANCE.fullmatch(piece) for piece in _pieces(text)]
    if not found or not all(found):
        return cell_fault(text) or Problem(f"{quoted(text)} is no row of chances.", DELAY_REMEDY)
    values = [float(each[1].replace(",", ".")) for each in found if each]
    signed = [bool(each[2]) for each in found if each]
    # A sign on the last one alone, or on none, may stand for all.
    if not all(signed) and math.isclose(sum(values), 100, abs_tol=10):
        signed = [True] * len(values)
    chances = [value / 100 if percent else value for value, percent in zip(values, signed, strict=True)]
    return Problem(*fault) if (fault := delay_fault(chances)) else settled(chances)


def _pieces(text: str) -> list[str]:
    """A comma parts two chances only where it cannot be a decimal sign."""
    text = re.sub(r"\s+%", "%", unicodedata.normalize("NFKC", text).casefold()).strip("[](){} ")
    pieces = [piece for piece in re.split(r",?[\s;|/]+", text) if piece]
    if "." in text or (len(pieces) == 1 and not text.startswith("0,") and text != "1,0"):
        return [part for piece in pieces for part in piece.split(",")]
    return pieces
