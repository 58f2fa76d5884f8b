"""What a header says of a supplier's timetable, whatever its cells hold."""

from dataclasses import dataclass
from functools import lru_cache

from dms_core.inputs.columns.duration_cells import counted_per, time_unit, unit_in_header
from dms_core.inputs.columns.topics import TIMETABLE_WORDS, hints
from dms_core.sheets import snake_case, without_accents

_SUPPLIER = {"supplier", "maker"}
_OF_A_TIME = _SUPPLIER | {"span", "lead", "buying"}
_STOPS = {"blocked", "ended", "fading"}
#: The topics that are phrases, whose single words say nothing.
_PHRASES = _STOPS | {"orderable", "lifecycle", "last_sale", "latest_sale"}


@dataclass(frozen=True)
class Heading:
    """`topics` are those of data/timetable_hints.toml."""

    text: str
    topics: frozenset[str]
    #: The days in the unit of time that it names.
    unit: float | None

    def has_only(self, topics: set[str]) -> bool:
        """Whether each word is a unit of time, changes nothing, or has one of these topics."""
        words = snake_case(without_accents(self.text)).split("_")
        return all(hints(word, TIMETABLE_WORDS) & {*topics, "idle"} or time_unit(word) for word in words)

    @property
    def is_of_production(self) -> bool:
        """It may still be about a production's date or site."""
        return "making" in self.topics and not self._is_of_something_else

    @property
    def is_plainly_production(self) -> bool:
        return self.has_only(_OF_A_TIME | {"making", "rhythm", "delivery"})

    @property
    def names_a_span(self) -> bool:
        return bool(self.unit or self.topics & {"span", "lead"})

    @property
    def is_lead_time(self) -> bool:
        """Of no mode and no stage in particular."""
        says_so = "lead" in self.topics or ("delivery" in self.topics and self.names_a_span)
        alone = self.has_only(_OF_A_TIME | {"delivery", "door_to_door"})
        return says_so and alone and not self._is_of_something_else

    @property
    def is_suppliers_own(self) -> bool:
        return bool(self.topics & {*_SUPPLIER, "buying"}) and "door_to_door" not in self.topics

    @property
    def is_of_cycle(self) -> bool:
        recurs = self.topics & {"rhythm", "frequency"} or snake_case(self.text).startswith("review_period")
        is_other = self.topics & {"making", "lead"} or ("other" in self.topics and not self.counted_per)
        return "ordering" in self.topics and bool(recurs) and not is_other

    @property
    def is_plainly_cycle(self) -> bool:
        """The "order cycle time" of a warehouse is how long it takes to serve a customer."""
        known = self.has_only(_OF_A_TIME | {"ordering", "rhythm", "frequency"})
        return known and "cycle_time" not in snake_case(self.text)

    @property
    def counted_per(self) -> float | None:
        return counted_per(self.text) if "frequency" in self.topics else None

    @property
    def is_order_day(self) -> bool:
        """An "order date" is that of some past order."""
        says_day = "upcoming" in self.topics or "day" in hints(self.text)
        known = self.has_only(_SUPPLIER | {"ordering", "upcoming"})
        return "order_day" in self.topics or ("ordering" in self.topics and says_day and known)

    @property
    def is_of_closure(self) -> bool:
        return "closure" in self.topics and "other" not in self.topics

    @property
    def is_of_ending(self) -> bool:
        """With dates under it, they are last days of sale."""
        return bool(self.topics & {"ended", "fading", "last_sale"}) and not hints(self.text) & {"price"}

    @property
    def says_stopped(self) -> bool:
        """Whether a yes under it means that the product is not bought."""
        negated = "negation" in hints(self.text)
        return "ended" in self.topics or bool(self.topics & _STOPS) != negated

    @property
    def is_of_buying(self) -> bool:
        """Whether yes and no under it say if a product is bought, as "Sales blocked" does not."""
        if not self.topics & {*_STOPS, "orderable"} or "other" in self.topics:
            return False
        is_phrase = not any(
            hints(word, TIMETABLE_WORDS) & _PHRASES for word in snake_case(self.text).split("_")
        )
        return is_phrase or self.has_only(_PHRASES | {"buying", "ordering", "negation"})

    @property
    def _is_of_something_else(self) -> bool:
        return "other" in self.topics or bool(self.topics & {"closure", *_STOPS})


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    return Heading(text, hints(text, TIMETABLE_WORDS), unit_in_header(text))
