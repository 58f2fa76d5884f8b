"""One place from a text, or an error that says what else to write."""

from functools import lru_cache

from dms_core.freight.places.codes_of_places import by_iata, in_the_manner_of
from dms_core.freight.places.phrases import readings
from dms_core.freight.places.suggesting import suggestions
from dms_core.model import InputError, Problem, quoted, refusal
from dms_core.model.supply import Place


class UnknownPlace(InputError):
    """A text that names no place, or several.

    Attributes:
        text: As it was given.
        ambiguous: Whether it fits several places.
        suggestions: What may have been meant. `find_place` accepts each.
    """

    def __init__(self, text: str, ambiguous: bool, suggestions: tuple[str, ...]) -> None:
        self.text, self.ambiguous, self.suggestions = text, ambiguous, suggestions
        offered = " or ".join(f"'{each}'" for each in suggestions)
        message = (
            f"{quoted(text)} fits several places." if ambiguous else f"{quoted(text)} is not a known place."
        )
        remedy = "Give a country, a larger city with its country, or the code of a port or an airport."
        super().__init__([Problem(message, f"Did you mean {offered}?" if offered else remedy)])

    def __reduce__(self) -> tuple[type, tuple[str, bool, tuple[str, ...]]]:
        return type(self), (self.text, self.ambiguous, self.suggestions)


def known_place(text: str) -> Place | None:
    """As `find_place`, but None for an unknown or ambiguous place, and quick about it."""
    found = readings(text)
    return found[0].place if len(found) == 1 else None


_suggestions = lru_cache(maxsize=1024)(suggestions)


def find_place(text: str, *, other_end: str = "") -> Place:
    """The country, city, port or airport that a name or a code means. Raises `UnknownPlace`.

    The text at the lane's `other_end` settles three letters that are both a country and an airport.
    """
    if coded := in_the_manner_of(text, other_end):
        return coded.place
    if place := known_place(text):
        return place
    raise UnknownPlace(text, bool(readings(text)), _suggestions(text))


def find_gateway(given: str | Place) -> Place:
    """A port or an airport. A city's name means its port, however small."""
    if isinstance(given, str):
        coded = by_iata(given.strip()) if given.isupper() else None  # CAN cannot be Canada here
        found = (coded,) if coded and coded.is_gateway else readings(given, True)
        given = found[0].place if len(found) == 1 else find_place(given)
    if given.kind not in ("port", "airport"):
        raise refusal(
            f"{quoted(given)} is not a port or an airport.",
            "Give a port's name or code, such as Antwerp or BEANR, or an airport's, such as BRU.",
        )
    return given
