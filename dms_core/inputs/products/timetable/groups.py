"""The products of a supplier, an origin, a lane or any other group of a list."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property

import numpy as np

from dms_core.freight import lane_named
from dms_core.inputs.columns import (
    PLACE_COLUMNS,
    PRODUCTS,
    SPEEDS,
    main_supplier_column,
    place_of,
    supplier_column,
)
from dms_core.inputs.settings import Settings
from dms_core.model import Assortment, Bools, named, quoted, refusal
from dms_core.model.supply import End, Place
from dms_core.sheets import snake_case

ORIGIN, LANE = "origin", "lane"
#: A factory this near a port or an airport counts as being there.
_SAME_AREA_KM = 200


class Groups:
    """A group is named by a column and a value. Its products are given as two rows, fast and slow, since a
    product whose modes have different suppliers may belong to it with one mode only.
    """

    def __init__(self, products: Assortment, settings: Settings) -> None:
        self.products, self.settings = products, settings
        self._meant = {name.casefold(): place for name, place in settings.places.items()}

    @cached_property
    def origins(self) -> list[Sequence[str]]:
        """For each mode, each product's origin; "" where it has none."""
        return self._for_both_modes([self._origins(speed) for speed in SPEEDS])

    @cached_property
    def destinations(self) -> Sequence[str]:
        services = zip(self.products.slow_service, self.products.fast_service, strict=True)
        found = [each.destination.title if (each := slow or fast) else "" for slow, fast in services]
        return found or self._carried(self._place_labels.get("destination"))

    @cached_property
    def lanes(self) -> list[Sequence[str]]:
        services = (self.products.fast_service, self.products.slow_service)
        lanes = [
            [each.lane if each else "" for each in row or [None] * len(self.products)] for row in services
        ]
        return self._for_both_modes(lanes)

    @cached_property
    def countries(self) -> list[list[str]]:
        """For each mode, the code of each product's country of origin; "" where it is not known."""
        places = {name: self.place(name) for row in self.origins for name in set(row)}
        codes = {name: place.country if place else "" for name, place in places.items()}
        return [[codes[name] for name in row] for row in self.origins]

    @cached_property
    def has_two_suppliers(self) -> Bools:
        """For each product, whether its two modes start at different suppliers."""
        fast, slow = (self._carried(supplier_column(self.products.carried, speed)) for speed in SPEEDS)
        differ = [bool(a and b) and a.casefold() != b.casefold() for a, b in zip(fast, slow, strict=True)]
        apart = cache(self._are_apart)
        differ_in_origin = [apart(*pair) for pair in zip(*self.origins, strict=True)]
        return (np.array(differ) | differ_in_origin) & self.products.has_fast & self.products.has_slow

    def members(self, column: str, value: str) -> Bools:
        """Raises `InputError` if the list has no such column, or no product has that value in it."""
        if not column:
            return np.ones((2, len(self.products)), dtype=bool)
        texts, wanted = self.texts(column), value.strip().casefold()
        members = self._where(texts, lambda text: text.casefold() == wanted)
        if self._holds_origins(column) and (place := self.place(value.strip())):
            members |= self._where(texts, lambda text: _lies_in(self.place(text), place))
        if not members.any():
            known = sorted({text for row in texts for text in row} - {""})
            raise refusal(
                f"No product has {quoted(value)} under {quoted(column)}.",
                f"Choose from {named(known, 12)}." if known else "Choose another column.",
            )
        # With one supplier, what stops either mode stops both.
        return np.where(self.has_two_suppliers, members, members.any(axis=0))

    def texts(self, column: str) -> list[Sequence[str]]:
        """For each mode, each product's value in a column."""
        carried, key = self.products.carried, snake_case(column)
        if key == ORIGIN and any(self.origins[1]):
            return self.origins
        label = column if column in carried else next((e for e in carried if snake_case(e) == key), None)
        if key == LANE and label is None and any(self.lanes[1]):
            return self.lanes
        if key == "sku" and label is None:
            return [self.products.sku] * 2
        if label is None and key in ("supplier", "vendor"):
            label = main_supplier_column(carried)
        if label is None:
            names = [*carried, *(name for name, rows in self._derived.items() if any(rows[1])), "sku"]
            message = f"The list has no column {quoted(column)} to choose products by."
            raise refusal(message, f"Choose from {named(dict.fromkeys(names), 20)}.")
        by_mode = [supplier_column(carried, speed) for speed in SPEEDS]
        if label in (*by_mode, supplier_column(carried)) and any(by_mode):
            shared = self._carried(supplier_column(carried))
            return self._for_both_modes([_filled(self._carried(each), shared) for each in by_mode])
        if self._holds_origins(label) and self.has_two_suppliers.any():
            return self.origins
        return [carried[label]] * 2

    def place(self, name: str) -> Place | None:
        if not name:
            return None
        if name in self._ends:
            return self._ends[name].place
        from dms_core.freight.places import known_place

        return known_place(self._meant.get(name.casefold(), name))

    def nearness(self, name: str, own: str) -> int:
        """How well a place in another table fits a product's `own`, from 0 for not at all."""
        if not name:
            return 1
        first, second = self.place(name), self.place(own)
        if name.casefold() == own.casefold() or (first and first == second):
            return 5
        if not (first and second) or first.country != second.country:
            return 0
        if "country" in (first.kind, second.kind):
            return 3 if first.kind == "country" else 2
        from dms_core.freight.places import km_between

        return 4 if km_between(first, second) < _SAME_AREA_KM else 0

    @property
    def _derived(self) -> dict[str, list[Sequence[str]]]:
        return {ORIGIN: self.origins, LANE: self.lanes}

    @cached_property
    def _ends(self) -> dict[str, End]:
        services = (*self.products.fast_service, *self.products.slow_service)
        return {each.origin.title: each.origin for each in services if each}

    @cached_property
    def _place_labels(self) -> dict[str, str]:
        """The carried column behind each of the list's columns of places."""
        carried, chosen = self.products.carried, self.settings.products.columns
        found = {role: label for label in reversed(list(carried)) if (role := PRODUCTS.role(label))}
        by_key = {snake_case(label): label for label in carried}
        found |= {name: by_key.get(snake_case(header), "") for name, header in chosen.items()}
        return {name: label for name, label in found.items() if name in PLACE_COLUMNS and label}

    def _holds_origins(self, column: str) -> bool:
        labels = (label for name, label in self._place_labels.items() if name.endswith(ORIGIN))
        return snake_case(column) in (ORIGIN, *map(snake_case, labels))

    def _origins(self, speed: str) -> Sequence[str]:
        if services := getattr(self.products, f"{speed}_service"):
            return [each.origin.title if each else "" for each in services]
        names = (f"{speed}_{ORIGIN}", ORIGIN)
        own = _filled(*([place_of(e) for e in self._carried(self._place_labels.get(name))] for name in names))
        default = next(
            filter(None, (str(self.settings.defaults.get(name, "")).strip() for name in names)), ""
        )
        preset = lane_named(self.settings.lane).places[SPEEDS.index(speed)] if self.settings.lane else ""
        return [(default or text if self.settings.override else text or default) or preset for text in own]

    def _are_apart(self, fast: str, slow: str) -> bool:
        """A shipment report has one supplier's goods leave from an airport and from a port of its country."""
        if fast.casefold() == slow.casefold():
            return False
        first, second = self.place(fast), self.place(slow)
        stated = {*self._place_labels, *self.settings.defaults} & {f"{speed}_{ORIGIN}" for speed in SPEEDS}
        if not (first and second):
            return bool(stated)
        if first.country != second.country:
            # Much of southern China flies from Hong Kong.
            return bool(stated) or {first.country, second.country} != {"CN", "HK"}
        return bool(stated) and first != second and first.kind == second.kind == "city"

    def _carried(self, label: str | None) -> Sequence[str]:
        return self.products.carried[label] if label else [""] * len(self.products)

    @staticmethod
    def _for_both_modes(rows: Sequence[Sequence[str]]) -> list[Sequence[str]]:
        """A mode without a value has the other's."""
        return [_filled(rows[0], rows[1]), _filled(rows[1], rows[0])]

    @staticmethod
    def _where(texts: Sequence[Sequence[str]], fits: Callable[[str], bool]) -> Bools:
        fitting = {text for text in {*texts[0], *texts[1]} if fits(text)}
        return np.array([[text in fitting for text in row] for row in texts])


def _filled(texts: Sequence[str], others: Sequence[str]) -> list[str]:
    return [text or other for text, other in zip(texts, others, strict=True)]


def _lies_in(place: Place | None, area: Place) -> bool:
    return place is not None and (place == area or (area.kind == "country" and place.country == area.country))
