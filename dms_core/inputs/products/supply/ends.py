"""The places that a list's names stand for, and the routes between them."""

from collections import Counter
from collections.abc import Sequence, Set

from dms_core.freight.places import UnknownPlace, find_place, km_between, known_place, place_in_address
from dms_core.freight.routes import route
from dms_core.inputs.settings import Settings
from dms_core.model import Problem, quoted, refusal, some
from dms_core.model.supply import End, Place, Route, Way
from dms_core.sheets import Findings, Question, Weight

#: Each lane takes a search of the sea's network, and a row in the table of quotes.
MOST_PLACES = 5000
#: The highest `Atlas.nearness`.
SAME_PLACE = 6
_SAME_TOWN_KM = 60
#: Suggestions take some 30 ms a name.
_MOST_SUGGESTED = 40


def _is_near(first: Place, second: Place) -> bool:
    return abs(first.latitude - second.latitude) < 1 and km_between(first, second) < _SAME_TOWN_KM


def _titles(place: Place) -> tuple[str, str]:
    """The short one first."""
    return place.code if place.kind == "airport" else place.name, str(place)


class Atlas:
    """Each place has one title, however the files spell it."""

    def __init__(self, typed: Set[str], reported: Set[str], settings: Settings) -> None:
        """`typed` are the names in the list and the settings, and `reported` those in a shipment report."""
        self.settings, self._typed, listed = settings, typed, sorted((typed | reported) - {""})
        self._asked: dict[str, UnknownPlace] = {}
        if len(listed) > MOST_PLACES:
            message = f"The files name {len(listed):,} different places; the limit is {MOST_PLACES:,}."
            raise refusal(message, "Give towns or countries, not each street address.")
        self._meant = {name.casefold(): place for name, place in settings.places.items()}
        self._places: dict[str, Place | None] = {"": None}
        self._from_addresses: dict[str, Place] = {}
        found = {name: self.place(name) for name in listed}
        distinct = {place for place in found.values() if place}
        times = Counter(text for place in distinct for text in set(_titles(place)))
        titles: dict[Place | None, str] = {}
        for name, place in found.items():
            if place:
                titles.setdefault(place, next((t for t in _titles(place) if times[t] == 1), name))
        self._ends = {name: End(titles.get(place, name), place) for name, place in found.items()}
        self._places |= {end.title: end.place for end in self._ends.values() if end.title not in found}
        self._titled = {end.title.casefold(): end for end in self._ends.values()}
        self._gateways = {
            self.end(name).place or find_place(name): [e.strip() for e in chosen.split("|") if e.strip()]
            for name, chosen in settings.gateways.items()
        }
        self._routes: dict[tuple[str, str, tuple[str, ...]], Route | None] = {}

    def place(self, name: str) -> Place | None:
        if name not in self._places:
            text = self._meant.get(name.casefold(), name)
            place = known_place(text)
            if place is None and (place := place_in_address(text)):
                # What can be mended in the list is asked, where it looks more like a slip than an address.
                others = self._unknown(name).suggestions if name in self._typed else ()
                if any(known_place(each) != place for each in others[:1]):
                    place = None
                else:
                    self._from_addresses[name] = place
            self._places[name] = place
        return self._places[name]

    def _unknown(self, name: str) -> UnknownPlace:
        try:
            find_place(self._meant.get(name.casefold(), name))
        except UnknownPlace as error:
            return error
        raise ValueError(f"{quoted(name)} is a known place.")

    def end(self, name: str) -> End:
        """Also for the title of an end, and for a name that no product has."""
        return self._ends.get(name) or self._titled.get(name.casefold()) or End(name, self.place(name))

    def route(self, origin: str, destination: str, avoid: Sequence[str] | None = None) -> Route | None:
        """With the settings' canals closed, unless `avoid` says otherwise."""
        key = origin, destination, tuple(self.settings.avoid if avoid is None else avoid)
        if key not in self._routes:
            start, end = self.place(origin), self.place(destination)
            gateways = [name for each in (start, end) if each for name in self._gateways.get(each, ())]
            self._routes[key] = route(start, end, avoid=key[2], gateways=gateways) if start and end else None
        return self._routes[key]

    def way(self, ends: tuple[str, str], mode: str, avoid: Sequence[str] | None = None) -> Way | None:
        """None for an unknown place, or a mode that does not join the two."""
        return getattr(self.route(*ends, avoid), mode, None)

    def nearness(self, name: str, end: End, gateway: Place | None) -> int:
        """How well a quote's place fits a lane's end, from 0 for not at all."""
        if not name:
            return 1
        own = self.end(name)
        if own.title.casefold() == end.title.casefold():
            return SAME_PLACE
        if not (own.place and end.place):
            return 0
        if own.place.kind == "country":
            return 3 * (own.place.country == end.place.country)
        if end.place.kind != "country" and _is_near(own.place, end.place):
            return 5
        if gateway and _is_near(own.place, gateway):
            return 4
        return 2 * (end.place.kind == "country" and own.place.country == end.place.country)

    def question(self, name: str, column: str | None) -> Question:
        """For a name that is not known."""
        if name not in self._asked and len(self._asked) < _MOST_SUGGESTED:
            self._asked[name] = self._unknown(name)
        error = self._asked.get(name)
        problem = error.problems[0] if error else Problem(f"{quoted(name)} is not a known place.", "Mend it.")
        return Question(
            problem.message,
            f"{problem.remedy} Or say what it means (--place NAME=PLACE).",
            column=column,
            setting="places",
            entry=name,
            answers=tuple((each, each) for each in (error.suggestions if error else ())),
        )

    def tell_addresses(self, findings: Findings) -> None:
        taken = [
            f"{quoted(name)} as {place}" for name, place in self._from_addresses.items() if name in self._ends
        ]
        if taken:
            findings.warn(
                f"Only part of a place's name was understood, so it was read {some(taken, 6)}. Where that is"
                " wrong, say what it means (--place NAME=PLACE).",
                Weight.ROUGH,
            )
