"""The one table of input columns. It drives matching, validation, help, templates and the docs."""

from dataclasses import dataclass
from enum import Enum

from dms_core.model.bounds import MAX_AMOUNT, MAX_DEMAND, MAX_DEMAND_CV, MAX_LEAD_TIME

SPEEDS = ("fast", "slow")
MAX_DISTANCE_KM = 100_000.0


class Kind(Enum):
    """What a cell holds; the value is its unit as the docs give it."""

    TEXT = "text"
    DATE = "date"
    MODE = "air, sea, road, rail or none"
    YES_NO = "yes or no"
    COUNT = "units"
    RATIO = "ratio"
    DEMAND = "units a period"
    DEVIATION = "units, over a period"
    ANNUAL_DEMAND = "units a year"
    MONEY = "money a unit"
    MONEY_A_PERIOD = "money a unit a period"
    MONEY_A_KG = "money a kg"
    PERIODS = "whole periods"
    DAYS = "days"
    MASS = "kg a unit"
    EMISSION = "kg CO2e a unit"
    DISTANCE = "km"
    SHARE = "share or %"
    SHARE_A_YEAR = "share or % a year"

    @property
    def is_number(self) -> bool:
        return self not in (Kind.TEXT, Kind.DATE, Kind.MODE, Kind.YES_NO)

    @property
    def is_share(self) -> bool:
        return self in (Kind.SHARE, Kind.SHARE_A_YEAR)


class Group(Enum):
    KEY = "Product"
    BUSINESS = "Business units"
    MODEL = "Model units"
    FILE = "About the whole file"
    HISTORY = "Sales history"


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    group: Group
    kind: Kind
    meaning: str
    #: Other headers that mean the same, the likeliest first.
    synonyms: tuple[str, ...] = ()
    largest: float = MAX_AMOUNT
    #: The template's two rows.
    examples: tuple[str | float, ...] = ()

    @property
    def takes_default(self) -> bool:
        return self.group in (Group.BUSINESS, Group.MODEL)


def _column(
    name: str, title: str, group: Group, kind: Kind, meaning: str, synonyms: str = "", largest: float = MAX_AMOUNT,
    examples: tuple[str | float, ...] = (),
) -> list[Column]:  # fmt: skip
    """A name with {} stands for a fast and a slow column, which share out the examples."""
    speeds = SPEEDS if "{}" in name else ("",)
    return [
        Column(
            name.format(speed),
            title.format(speed.capitalize()),
            group,
            kind,
            meaning.format(speed),
            tuple(each.replace("{}", speed) for each in synonyms.split(", ") if each),
            largest,
            examples[2 * place : 2 * place + 2],
        )
        for place, speed in enumerate(speeds)
    ]


_PRODUCT_NAMES = (
    "sku code, sku id, sku number, product code, product id, product number, item code, item id, item number, "
    "part number, part code, part id, article number, article code, material number, material code, stock code, "
    "artikelnummer, artikel nr, product, item, part, article, artikel, material, ean, gtin, upc, code, "
    "product name, item name, item description, product description, row labels, products, description"
)
_B, _M = Group.BUSINESS, Group.MODEL

# fmt: off
PRODUCT_COLUMNS = {column.name: column for columns in (
    _column("sku", "Product", Group.KEY, Kind.TEXT, "The product's own code or name, kept as typed",
            f"{_PRODUCT_NAMES}, id, name", examples=("TEE-001", "JKT-014")),
    _column("annual_demand", "Demand a year", _B, Kind.ANNUAL_DEMAND, "Mean demand, unless a history gives it",
            "annual volume, annual quantity, annual units sold, annual usage, annual forecast, annual units, "
            "annual sales units", MAX_DEMAND * 365, (26000, 3100)),
    _column("demand_cv", "Demand variability", _B, Kind.RATIO,
            "Standard deviation of a period's demand over its mean",
            "cv, coefficient of variation, demand variability", MAX_DEMAND_CV, (0.6, 0.9)),
    _column("unit_value", "Unit value", _B, Kind.MONEY, "What a unit in stock cost to buy",
            "unit cost, cost price, purchase price, purchase cost, standard cost, landed cost, buying price, "
            "product cost, item cost, product value, item value, cogs, einkaufspreis, unit price, preis",
            examples=(6.5, 48)),
    _column("holding_rate", "Holding rate", _B, Kind.SHARE_A_YEAR,
            "Cost of keeping stock for a year, as a share of its value",
            "carrying rate, holding cost rate, carrying cost rate, holding cost %, carrying cost %",
            5, (0.25, 0.25)),
    _column("service_level", "Service level", _B, Kind.SHARE, "Chance of no backorder at a period's end",
            "target service level, service, service target, cycle service level", 1, (0.95, 0.98)),
    _column("weight_kg", "Weight", _B, Kind.MASS, "Shipping weight, packaging included",
            "gross weight, shipping weight, chargeable weight, item weight, product weight, net weight, mass, "
            "gewicht, poids, peso, kg, kg per unit", 1e6, (0.2, 0.9)),
    _column("{}_mode", "{} mode", _B, Kind.MODE, "How the {} shipments travel; none if they cannot",
            "{} transport mode, {} transport, {} shipping mode", examples=("air", "air", "sea", "sea")),
    _column("{}_lead_days", "{} lead time, days", _B, Kind.DAYS,
            "From order to arrival by the {} mode; rounded up to periods",
            "{} days, {} delivery days", MAX_LEAD_TIME * 31, (7, 7, 42, 42)),
    _column("{}_cost_per_kg", "{} freight a kg", _B, Kind.MONEY_A_KG, "Freight rate of the {} mode",
            "{} freight per kg, {} rate per kg, {} freight rate per kg, {} freight cost per kg, "
            "{} price per kg, {} per kg", examples=(4.2, 4.2, 0.35, 0.35)),
    _column("{}_distance_km", "{} distance", _B, Kind.DISTANCE, "Length of the {} mode's main leg",
            "{} km", MAX_DISTANCE_KM, (10073, 10073, 17798, 17798)),
    _column("{}_road_km", "{} mode's road legs", _B, Kind.DISTANCE,
            "Road before and after the {} mode's main leg, added together",
            "{} road leg, {} road distance", MAX_DISTANCE_KM),
    _column("transit_rate", "Charge for capital in transit", _B, Kind.SHARE_A_YEAR,
            "Yearly charge on the value of goods under way, added to freight",
            "transit capital rate, pipeline rate", 5),
    _column("current_fast_share", "Today's fast share", _B, Kind.SHARE,
            "Share of units that travel fast today, for comparing plans with today",
            "today's fast share, fast share today, fast share", 1, (0.2, 0.35)),
    _column("demand_mean", "Demand a period", _M, Kind.DEMAND, "Mean demand",
            "demand, mean sales, weekly sales, mean usage, weekly usage, forecast", MAX_DEMAND, (500, 60)),
    _column("demand_std", "Demand deviation", _M, Kind.DEVIATION, "Standard deviation of demand",
            "demand standard deviation, standard deviation, std", MAX_DEMAND, (300, 54)),
    _column("holding_cost", "Holding cost", _M, Kind.MONEY_A_PERIOD, "Cost of a unit in stock",
            "carrying cost, inventory cost, inventory holding cost, storage cost", examples=(0.03, 0.23)),
    _column("backorder_cost", "Backorder cost", _M, Kind.MONEY_A_PERIOD, "Cost of a unit owed to a customer",
            "back order cost, backlog cost, shortage cost, penalty cost, stockout cost", examples=(0.6, 11)),
    _column("{}_lead_time", "{} lead time, periods", _M, Kind.PERIODS, "From order to arrival by the {} mode",
            "", MAX_LEAD_TIME, (1, 1, 6, 6)),
    _column("{}_cost", "{} freight a unit", _M, Kind.MONEY, "Freight by the {} mode",
            "{} freight, {} freight cost, {} shipping cost, {} transport cost", examples=(0.84, 3.8, 0.07, 0.32)),
    _column("{}_emission", "{} emission a unit", _M, Kind.EMISSION, "Emission by the {} mode",
            examples=(1.34, 6.04, 0.07, 0.32)),
    _column("has_{}", "{} mode possible", _M, Kind.YES_NO, "No for a product that cannot use the {} mode",
            "{} allowed, {} available, {} possible"),
    _column("review_period", "Period", Group.FILE, Kind.TEXT, "The period of the model units: day, week or month"),
    _column("currency", "Currency", Group.FILE, Kind.TEXT, "The label of all money; nothing is converted"),
    _column("emission_source", "Source of emissions", Group.FILE, Kind.TEXT,
            "Set, year and scope behind the emission columns"),
) for column in columns}

HISTORY_COLUMNS = {column.name: column for columns in (
    _column("sku", "Product", Group.HISTORY, Kind.TEXT, "As in the product list",
            f"{_PRODUCT_NAMES}, unique id, name", examples=("TEE-001", "JKT-014")),
    _column("date", "Date", Group.HISTORY, Kind.DATE, "The day of the sale, or its week or month",
            "order date, sales date, sale date, transaction date, invoice date, datum, fecha, timestamp, day, "
            "week starting, week ending, week start, week, week number, month, period, ds",
            examples=("2025-01-06", "2025-01-08")),
    _column("quantity", "Quantity", Group.HISTORY, Kind.COUNT, "Units sold; negative for a return",
            "quantity sold, units sold, order quantity, sales quantity, units, pcs, demand, order demand, "
            "menge, anzahl, aantal, cantidad, quantité, usage, consumption", MAX_DEMAND, (120, 14)),
    _column("mode", "Transport mode", Group.HISTORY, Kind.TEXT,
            "Optional: how these units came in, which gives today's fast share",
            "transport mode, shipment mode, shipping mode, ship mode, freight mode, inbound mode, transport, "
            "shipping method", examples=("sea", "air")),
    _column("year", "Year", Group.HISTORY, Kind.TEXT, "Optional: the year, where the date is a week or month alone",
            "jahr"),
) for column in columns}
# fmt: on

DEFAULT_COLUMNS = {name: column for name, column in PRODUCT_COLUMNS.items() if column.takes_default}
