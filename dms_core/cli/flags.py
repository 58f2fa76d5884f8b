"""The flags that say how files are read."""

import inspect
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from dms_core.freight import LANES, SET_TITLES
from dms_core.inputs.columns import DEFAULT_COLUMNS, PLACE_COLUMNS, TERM_COLUMNS, Group
from dms_core.model import Period
from dms_core.model.supply import CANALS

_FILES, _HISTORY, _FORECAST, _PLACES, _SHIPMENTS, _TERMS, _TIMETABLE, _DEFAULTS, _FACTORS = (
    "Reading files",
    "Sales history",
    "The coming year",
    "Places and routes",
    "Shipments and rates",
    "Order sizes and late ships",
    "Production, order cycles and closures",
    "Values for the whole file",
    "Emission factors",
)


@dataclass(frozen=True)
class Flag:
    name: str
    kind: Any
    panel: str
    help: str
    #: Where its value goes in `Settings`, as dotted paths. A repeatable flag adds NAME=VALUE pairs there.
    sets: tuple[str, ...] = ()
    metavar: str | None = None

    @property
    def takes_pairs(self) -> bool:
        """As in --column NAME=HEADER."""
        return "=" in (self.metavar or "")

    @property
    def parameter(self) -> inspect.Parameter:
        option = typer.Option(
            f"--{self.name.replace('_', '-')}",
            help=self.help,
            metavar=self.metavar,
            rich_help_panel=self.panel,
            show_default=False,
        )
        kind, default = (bool, False) if self.kind is bool else (self.kind | None, None)
        return inspect.Parameter(
            self.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option]
        )


def _file_flags(file: str) -> list[Flag]:
    return [
        Flag("sheet", str, _FILES, "The workbook's sheet, by name or number.", (f"{file}.sheet",), "NAME"),
        Flag("header_row", int, _FILES, "The row of the headers.", (f"{file}.header_row",), "ROW"),
        Flag("encoding", str, _FILES, "Of a text file, such as cp1252.", (f"{file}.encoding",), "NAME"),
    ]


_SHARED = [
    Flag("period", Period, _FILES, "The plan's step. A week unless the file says.", ("period",)),
    Flag("settings", Path, _FILES, "A TOML file of these choices: `dms template settings`.", metavar="FILE"),
    Flag(
        "decimal",
        str,
        _FILES,
        "The decimal sign, where 1,234 is ambiguous.",
        ("products.decimal", "history.decimal", "forecast.decimal", "shipments.decimal", "rates.decimal"),
        "point|comma",
    ),
    Flag("skip_bad_rows", bool, _FILES, "Go on without bad rows, and list them.", ("skip_bad_rows",)),
    *(
        Flag(
            f"{name}_column",
            str,
            _HISTORY,
            f"The header of the history's {meaning}.",
            (f"history.columns.{name}",),
            "HEADER",
        )
        for name, meaning in (
            ("sku", "products"),
            ("date", "dates"),
            ("quantity", "quantities"),
            ("mode", "transport modes"),
        )
    ),
    Flag(
        "date_order",
        str,
        _HISTORY,
        "Where 03/04/2025 is ambiguous.",
        ("products.date_order", "history.date_order", "shipments.date_order"),
        "dmy|mdy|ymd",
    ),
    Flag(
        "keep_rows",
        list[str],
        _HISTORY,
        "The kinds of row that are demand; * for all. Repeatable.",
        ("history.keep_rows",),
        "HEADER=VALUE",
    ),
    Flag(
        "overlap",
        str,
        _HISTORY,
        "For files that cover the same days.",
        ("history.overlap", "forecast.overlap"),
        "add|replace",
    ),
    Flag("ignore_returns", bool, _HISTORY, "Leave negative quantities out.", ("ignore_returns",)),
    Flag("blanks_as_zero", bool, _HISTORY, "A blank means no sale, not unobserved.", ("blanks_as_zero",)),
    Flag(
        "keep_partial_periods",
        bool,
        _HISTORY,
        "Count a partial first or last period.",
        ("keep_partial_periods",),
    ),
]
HISTORY_FLAGS = [
    Flag("history", list[Path], _HISTORY, "More sales. Repeatable.", metavar="FILE"),
    *_SHARED,
    *_file_flags("history"),
]
PRODUCT_FLAGS = [
    Flag("history", list[Path], _HISTORY, "Sales: a file, a folder or a zip. Repeatable.", metavar="FILE"),
    Flag("also", list[Path], _FILES, "Another file, whose part is worked out. Repeatable.", metavar="FILE"),
    *_SHARED,
    *_file_flags("products"),
    Flag(
        "column",
        list[str],
        _FILES,
        "Map a column to a header. Repeatable.",
        ("products.columns",),
        "NAME=HEADER",
    ),
    Flag(
        "ignore_period_columns",
        bool,
        _HISTORY,
        "Weeks or months on the product sheet are no sales.",
        ("ignore_period_columns",),
    ),
    Flag("history_sheet", str, _HISTORY, "The history's sheet.", ("history.sheet",), "NAME"),
    Flag("empirical", bool, _HISTORY, "Draw demand from the history, not a fitted law.", ("empirical",)),
    Flag(
        "new_sales",
        list[Path],
        _HISTORY,
        "Later sales to add to the history, or to a scenario's.",
        metavar="FILE",
    ),
    Flag("confirm_new_sales", bool, _HISTORY, "Add them even if a date or a total is implausible."),
    Flag(
        "forecast",
        list[Path],
        _FORECAST,
        "Your own, laid out like a history: coming periods, and past ones.",
        metavar="FILE",
    ),
    Flag("forecast_sheet", str, _FORECAST, "The forecast's sheet.", ("forecast.sheet",), "NAME"),
    Flag(
        "forecast_column",
        list[str],
        _FORECAST,
        "Map sku, date or quantity to a header. Repeatable.",
        ("forecast.columns",),
        "NAME=HEADER",
    ),
    Flag(
        "forecast_rows",
        list[str],
        _FORECAST,
        "The kinds of row that are the forecast. Repeatable.",
        ("forecast.keep_rows",),
        "HEADER=VALUE",
    ),
    Flag(
        "growth",
        str,
        _FORECAST,
        "Of demand in a year, as 5% or -10%, unless a product has its own.",
        ("defaults.yearly_growth",),
        "PERCENT",
    ),
    *(
        Flag(name, str, _PLACES, f"{column.meaning}, unless a product says.", (f"defaults.{name}",), "PLACE")
        for name, column in PLACE_COLUMNS.items()
    ),
    Flag(
        "avoid",
        list[str],
        _PLACES,
        "A canal that ships do not use. Repeatable.",
        ("avoid",),
        "|".join(CANALS),
    ),
    Flag(
        "place", list[str], _PLACES, "What a name in the files means. Repeatable.", ("places",), "NAME=PLACE"
    ),
    Flag(
        "gateway",
        list[str],
        _PLACES,
        "The port or airport that serves a place. Repeatable.",
        ("gateways",),
        "PLACE=PORT",
    ),
    Flag(
        "shipments",
        list[Path],
        _SHIPMENTS,
        "A forwarder's report of what was shipped. Repeatable.",
        metavar="FILE",
    ),
    Flag(
        "shipment_column",
        list[str],
        _SHIPMENTS,
        "Map a column of the report to a header. Repeatable.",
        ("shipments.columns",),
        "NAME=HEADER",
    ),
    Flag("shipments_sheet", str, _SHIPMENTS, "The report's sheet.", ("shipments.sheet",), "NAME"),
    Flag("rates", list[Path], _SHIPMENTS, "A rate card: a row a lane and mode. Repeatable.", metavar="FILE"),
    Flag(
        "rate_column",
        list[str],
        _SHIPMENTS,
        "Map a column of the rate card to a header. Repeatable.",
        ("rates.columns",),
        "NAME=HEADER",
    ),
    *(
        Flag(name, str, _TERMS, f"{column.meaning} ({column.kind.value}).", (f"defaults.{name}",), "VALUE")
        for name, column in TERM_COLUMNS.items()
    ),
    Flag(
        "ignore_terms", bool, _TERMS, "Take no packs, minimums or delays from the files.", ("ignore_terms",)
    ),
    Flag(
        "production_days",
        str,
        _TIMETABLE,
        "From the order until the goods are ready, unless a product says.",
        ("defaults.production_days",),
        "DAYS",
    ),
    Flag(
        "order_cycle_days",
        str,
        _TIMETABLE,
        "Between purchase orders, unless a product says.",
        ("defaults.order_cycle_days",),
        "DAYS",
    ),
    Flag(
        "order_day",
        str,
        _TIMETABLE,
        "One day on which orders are placed. Else the plan's first period has one.",
        ("defaults.order_day",),
        "DATE",
    ),
    Flag(
        "closed",
        list[str],
        _TIMETABLE,
        "The supplier neither produces nor ships. COLUMN=VALUE=FROM..TO closes a group. Repeatable.",
        metavar="FROM..TO",
    ),
    Flag(
        "lunar_new_year",
        bool,
        _TIMETABLE,
        "Origins in China, Hong Kong, Taiwan and Vietnam close for it, in every year.",
        ("lunar_new_year",),
    ),
    Flag(
        "lunar_new_year_days",
        list[str],
        _TIMETABLE,
        "The same, for these days before and after it. COLUMN=VALUE=BEFORE,AFTER for a group. Repeatable.",
        metavar="BEFORE,AFTER",
    ),
    Flag(
        "ignore_timetables",
        bool,
        _TIMETABLE,
        "Take no production times, cycles, closures or blocked products from the files.",
        ("ignore_timetables",),
    ),
    Flag("lane", str, _DEFAULTS, f"A preset: {', '.join(LANES)}.", ("lane",), "NAME"),
    Flag("currency", str, _DEFAULTS, "The label of all money.", ("currency",), "LABEL"),
    *(
        Flag(name, str, _DEFAULTS, f"{column.meaning} ({column.kind.value}).", (f"defaults.{name}",), "VALUE")
        for name, column in DEFAULT_COLUMNS.items()
        if column.group is Group.BUSINESS
    ),
    Flag(
        "default", list[str], _DEFAULTS, "The same for any column. Repeatable.", ("defaults",), "NAME=VALUE"
    ),
    Flag("override", bool, _DEFAULTS, "These values also replace the file's own.", ("override",)),
    Flag("factors", str, _FACTORS, "The set; desnz by default.", ("factors.name",), "|".join(SET_TITLES)),
    Flag("factor_year", int, _FACTORS, "The set's year; the newest by default.", ("factors.year",), "YEAR"),
    Flag(
        "scope",
        str,
        _FACTORS,
        "Well-to-wheel, if the set has it, or tank-to-wheel.",
        ("factors.scope",),
        "wtw|ttw",
    ),
    Flag(
        "radiative_forcing",
        bool,
        _FACTORS,
        "Add the warming of flight at altitude.",
        ("factors.radiative_forcing",),
    ),
    Flag("short_haul", bool, _FACTORS, "Use the factor for short-haul flights.", ("factors.short_haul",)),
    Flag(
        "allowances",
        bool,
        _FACTORS,
        "Add 15% at sea and 95 km by air to distances from places, as GLEC does.",
        ("factors.allowances",),
    ),
    Flag(
        "factor",
        list[str],
        _FACTORS,
        "Your own, in kg CO2e a tonne-km. Repeatable.",
        ("factors.own",),
        "MODE=VALUE",
    ),
    Flag(
        "factor_source", str, _FACTORS, "Where your own factors come from.", ("factors.own_source",), "TEXT"
    ),
]
