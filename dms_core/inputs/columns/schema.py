"""The input columns, as declared in data/columns.toml."""

import tomllib
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any

from dms_core.freight import MODES
from dms_core.model import LARGEST, MAX_AMOUNT
from dms_core.resources import DATA_FOLDER

SPEEDS = ("fast", "slow")


class Kind(Enum):
    """What a cell holds; the value is its unit as the docs give it."""

    TEXT = "text"
    DATE = "date"
    PLACE = "country, city, port, airport or code"
    MODE = "air, sea, road, rail or none"
    YES_NO = "yes or no"
    MASS_UNIT = "g, kg, lb, oz or tonne"
    COUNT = "units"
    PACK = "whole units"
    ORDER = "units an order"
    CHANCES = "shares or %, adding up to 1"
    CLOSURES = "FROM..TO"
    RATIO = "ratio"
    DEMAND = "units a period"
    DEVIATION = "units, over a period"
    ANNUAL_DEMAND = "units a year"
    MONEY = "money a unit"
    AMOUNT = "money"
    MONEY_A_PERIOD = "money a unit a period"
    MONEY_A_KG = "money a kg"
    PERIODS = "whole periods"
    DAYS = "days"
    MASS = "kg a unit"
    LOAD = "kg"
    EMISSION = "kg CO2e a unit"
    DISTANCE = "km"
    SHARE = "share or %"
    SHARE_A_YEAR = "share or % a year"
    GROWTH = "share or % a year, up or down"

    @property
    def is_number(self) -> bool:
        words = (Kind.TEXT, Kind.DATE, Kind.PLACE, Kind.MODE, Kind.YES_NO, Kind.MASS_UNIT, Kind.CHANCES)
        return self not in (*words, Kind.CLOSURES)

    @property
    def is_share(self) -> bool:
        return self in (Kind.SHARE, Kind.SHARE_A_YEAR, Kind.GROWTH)


class Group(Enum):
    KEY = "Product"
    BUSINESS = "Business units"
    PLACES = "Places"
    MODEL = "Model units"
    TERMS = "Order sizes and late ships"
    TIMETABLE = "Production, order cycles and closures"
    FILE = "About the whole file"
    HISTORY = "Sales history"
    SHIPMENTS = "Shipment report"
    RATES = "Rate card"


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    group: Group
    kind: Kind
    meaning: str
    #: Other headers that mean the same, the likeliest first.
    synonyms: tuple[str, ...]
    largest: float
    #: The template's two rows.
    examples: tuple[str | float, ...]

    @property
    def takes_default(self) -> bool:
        groups = (Group.BUSINESS, Group.PLACES, Group.MODEL, Group.TERMS, Group.TIMETABLE)
        return self.group in groups and self.name != "plan_start"


def _columns(entries: list[dict[str, Any]]) -> dict[str, Column]:
    columns = {}
    for entry in entries:
        for place, speed in enumerate(SPEEDS if "{}" in entry["name"] else ("",)):
            name = entry["name"].format(speed)
            columns[name] = Column(
                name=name,
                title=entry["title"].format(speed.capitalize()),
                group=Group[entry["group"]],
                kind=Kind[entry["kind"]],
                meaning=entry["meaning"].format(speed),
                synonyms=tuple(each.format(speed) for each in entry.get("synonyms", ())),
                largest=LARGEST.get(name, entry.get("largest", MAX_AMOUNT)),
                examples=tuple(entry.get("examples", ())[2 * place : 2 * place + 2]),
            )
    return columns


def _also_by_mode(columns: dict[str, Column]) -> dict[str, Column]:
    """A card with a row a lane has each figure once for each mode, as in air_days."""
    by_mode = [
        replace(each, name=f"{mode}_{each.name}", title=f"{each.title} by {mode}", examples=())
        for mode in MODES
        for each in columns.values()
        if each.kind.is_number or each.kind is Kind.CHANCES
    ]
    return {**columns, **{each.name: each for each in by_mode}}


_TABLE = tomllib.loads((DATA_FOLDER / "columns.toml").read_text("utf-8"))
PRODUCT_COLUMNS, HISTORY_COLUMNS = _columns(_TABLE["products"]), _columns(_TABLE["history"])
SHIPMENT_COLUMNS, RATE_COLUMNS = _columns(_TABLE["shipments"]), _also_by_mode(_columns(_TABLE["rates"]))
DEFAULT_COLUMNS = {name: column for name, column in PRODUCT_COLUMNS.items() if column.takes_default}
PLACE_COLUMNS = {name: column for name, column in PRODUCT_COLUMNS.items() if column.group is Group.PLACES}
TERM_COLUMNS = {name: column for name, column in PRODUCT_COLUMNS.items() if column.group is Group.TERMS}
TIMETABLE_COLUMNS = {name: each for name, each in PRODUCT_COLUMNS.items() if each.group is Group.TIMETABLE}
