"""From where to where each product travels, as the files and the settings name it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from dms_core.freight import lane_named
from dms_core.inputs.columns import MOST_COLUMNS, PLACE_COLUMNS, SPEEDS, place_of
from dms_core.inputs.products.product_sheet import ProductSheet
from dms_core.inputs.settings import Settings
from dms_core.model import quoted
from dms_core.sheets import Missing, Question, texts

_Key = TypeVar("_Key")
_ENDS = ("fast_origin", "slow_origin", "destination")


class Trip(NamedTuple):
    """The places are as typed, and "" where none is named."""

    fast_origin: str
    slow_origin: str
    destination: str
    #: Of a trip that was really made.
    mode: str = ""
    units: float = 1.0

    def ends(self, speed: str) -> tuple[str, str]:
        return self.fast_origin if speed == "fast" else self.slow_origin, self.destination


def place_texts(sheet: ProductSheet, settings: Settings) -> list[Trip]:
    """Each product's own places. A default that overrides takes their place."""
    own = {}
    for name in PLACE_COLUMNS:
        cells = texts(sheet.table.cells[sheet.mapping[name]]).tolist() if name in sheet.mapping else []
        cleaned = {cell: place_of(cell) for cell in set(cells)}
        own[name] = [cleaned[cell] for cell in cells] or [""] * len(sheet.table.rows)
    forced = _defaults(settings) if settings.override else Trip("", "", "")
    return [
        Trip(
            forced.fast_origin or fast or origin,
            forced.slow_origin or slow or origin,
            forced.destination or to,
        )
        for origin, fast, slow, to in zip(*(own[name] for name in ("origin", *_ENDS)), strict=True)
    ]


def _defaults(settings: Settings) -> Trip:
    given = {name: str(settings.defaults.get(name, "")).strip() for name in PLACE_COLUMNS}
    fast, slow = (given[f"{speed}_origin"] or given["origin"] for speed in SPEEDS)
    return Trip(fast, slow, given["destination"])


def trips_of(
    own: Sequence[Trip], flows: Sequence[Sequence[tuple[str, str, str, float]]] | None, settings: Settings
) -> tuple[list[tuple[Trip, ...]], list[Trip]]:
    """Each product's trips, and the one to assume if none of them can be placed.

    An end comes from the row, else from the shipment report, else from the defaults, else from the preset.
    """
    spare = _defaults(settings)
    if settings.lane and (settings.avoid or flows or any(spare[:3]) or any(any(each[:3]) for each in own)):
        spare = _filled(spare, lane_named(settings.lane).places)
    filled: Mapping[Trip, Trip] = {trip: _filled(trip, spare[:3]) for trip in set(own)}
    assumed = [filled[trip] for trip in own]
    trips = [
        tuple(
            _filled(_filled(trip, (start, start, end)), spare[:3])._replace(mode=mode, units=units)
            for start, end, mode, units in made
        )
        or (filled[trip],)
        for trip, made in zip(own, flows or [()] * len(own), strict=True)
    ]
    return trips, assumed


def _filled(trip: Trip, others: Sequence[str]) -> Trip:
    return Trip(trip.fast_origin or others[0], trip.slow_origin or others[1], trip.destination or others[2])


def ask_for_places(sheet: ProductSheet, trips: Sequence[tuple[Trip, ...]]) -> None:
    """Where transport is missing and one end is known, asks for the other end and not for every figure."""
    findings, named = sheet.findings, [trip for each in trips for trip in each]
    if not any(isinstance(each, Missing) and each.by_lane for each in findings.problems):
        return
    has = {
        "origin": any(each.slow_origin for each in named),
        "destination": any(e.destination for e in named),
    }
    lacking = next((name for name, known in has.items() if not known), None)
    candidates = _place_columns(sheet) if lacking and lacking not in sheet.chosen else []
    if not lacking or not (candidates or any(has.values())):
        return
    findings.problems = [
        each for each in findings.problems if not (isinstance(each, Missing) and each.by_lane)
    ]
    where = "come from" if lacking == "origin" else "go"
    remedy = (
        f"Give the {lacking} (--{lacking} PLACE), as a country, city, port or airport; or choose a lane"
        " (--lane)."
    )
    findings.refuse(
        Missing(f"Nothing says where the goods {where}.", remedy, column=lacking, default=lacking)
    )
    if candidates:
        findings.refuse(
            Question(
                f"{' and '.join(map(quoted, candidates))} {'seem' if candidates[1:] else 'seems'} to hold"
                f" places. Is that where the goods {where}?",
                f"If so, choose the column (--column {lacking}=HEADER).",
                setting="columns",
                entry=lacking,
                answers=tuple((label, label) for label in candidates),
            )
        )


def _place_columns(sheet: ProductSheet) -> list[str]:
    """Under a header that says nothing, only the cells can tell."""
    table, used = sheet.table, {*sheet.mapping.values(), *sheet.periods}
    labels = [label for label in table.by_label if label not in used][:MOST_COLUMNS]
    worded = [label for label in labels if table.content(label).numeric < 0.1 and table.content(label).values]
    if not worded:
        return []
    from dms_core.freight.places import known_place

    return [label for label in worded if table.content(label).share(known_place) >= 0.8][:4]


def units_by(trips: Iterable[Trip], key: Callable[[Trip], _Key]) -> dict[_Key, float]:
    """The most first."""
    units: dict[_Key, float] = {}
    for trip in trips:
        units[key(trip)] = units.get(key(trip), 0.0) + trip.units
    return dict(sorted(units.items(), key=lambda pair: -pair[1]))
