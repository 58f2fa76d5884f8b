"""What the columns of a product table are for: the schema's, periods of a history, or carried along."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from dms_core.inputs.columns import (
    CLOSED,
    MOST_COLUMNS,
    PLACE_COLUMNS,
    PRODUCT_COLUMNS,
    PRODUCTION,
    PRODUCTION_DAYS,
    PRODUCTS,
    SPEEDS,
    TERM_COLUMNS,
    TIMETABLE_COLUMNS,
    UNUSED,
    Parts,
    Transit,
    doubt_codes,
    heading_in,
    is_known_by_unit,
    is_production,
    is_rounded_code,
    is_selling_price,
    is_timetable_name,
    likely_codes,
    list_parts,
    lone_lead_time,
    name_unused,
    names_time,
    term_parts,
)
from dms_core.inputs.sales import holds_sales
from dms_core.inputs.settings import Settings
from dms_core.model import Period, Problem, named, quoted, refusal
from dms_core.sheets import (
    CURRENCIES,
    FileOptions,
    Findings,
    Table,
    Weight,
    as_text,
    cell_faults,
    distinct,
    reject_faults,
    snake_case,
    texts,
)

MAX_CURRENCY_LETTERS = 12
#: Starts each note on what `Settings.ignore_terms` left out.
TERMS_IGNORED = "Not in the plan:"
_COUNTRY_OR_REGION = "country_region_of_origin"


def list_columns(
    table: Table,
    sales: Sequence[Table],
    settings: Settings,
    findings: Findings,
    shipments: Sequence[Table] = (),
    rates: Sequence[Table] = (),
) -> Parts:
    """The list's columns, with the other files as evidence: the history's codes, and times of transit."""
    chosen = settings.products.columns
    named_for_sales = settings.history.columns.get("sku", "")
    sold = [codes for each in sales[:3] for codes in likely_codes(each, named_for_sales)]
    if named_for_sales and not sales and "sku" not in chosen:  # the history is on the list's own sheet
        chosen = {**chosen, "sku": named_for_sales}
    ignored = dict.fromkeys(TERM_COLUMNS if settings.ignore_terms else (), "")
    no_timetable = dict.fromkeys(TIMETABLE_COLUMNS if settings.ignore_timetables else (), "")
    parts = list_parts(table, {**ignored, **no_timetable, **chosen}, findings, sold)
    if not {*no_timetable, *chosen, *parts.columns} & {*PRODUCTION}:
        transit = Transit(settings.defaults, bool(rates), bool(settings.lane), bool(shipments))
        parts = _with_lone_lead_time(table, parts, transit, findings)
    if ignored:
        free = [label for label in table.by_label if label not in parts.columns.values()][:MOST_COLUMNS]
        if terms := term_parts(table, free, chosen, Findings()):
            findings.note(f"{TERMS_IGNORED} the order sizes or delays under {named(terms.values())}.")
    # The user's default is better than a column that merely stands in.
    weak = {
        name
        for name, label in parts.columns.items()
        if name in settings.defaults.keys() - chosen.keys()
        and (is_known_by_unit(label) or (name == "unit_value" and is_selling_price(label)))
    }
    # Work that was stored before timetables were read is read as it was, when this header was not known.
    if (
        no_timetable
        and "origin" not in chosen
        and _COUNTRY_OR_REGION in snake_case(parts.columns.get("origin", ""))
    ):
        weak.add("origin")
    return replace(parts, columns={name: label for name, label in parts.columns.items() if name not in weak})


def _with_lone_lead_time(table: Table, parts: Parts, transit: Transit, findings: Findings) -> Parts:
    if not (label := lone_lead_time(table, {*parts.columns.values(), *parts.periods})):
        return parts
    # A default only fills in where the list gives none. It does say that a plain lead time is another time.
    if {*transit.defaults} & {*PRODUCTION} and not heading_in(table, label).is_suppliers_own:
        return parts
    if is_production(table, label, parts.columns, transit, findings):
        return replace(parts, columns={**parts.columns, PRODUCTION_DAYS: label})
    return replace(parts, judged=(label,))


def _stays_carried(name: str, label: str) -> bool:
    if name in TIMETABLE_COLUMNS:
        return not (is_timetable_name(label) or label == CLOSED)
    return name in PLACE_COLUMNS or (name in TERM_COLUMNS and label != name)


class ProductSheet:
    """`mapping` is column name to header, and `periods` the headers of a history on the same sheet."""

    def __init__(self, table: Table, parts: Parts, findings: Findings, chosen: Collection[str]) -> None:
        """`chosen` are the columns that the user has mapped, to a header or to none."""
        self.table, self.parts, self.findings, self.chosen = table, parts, findings, chosen
        self.mapping, self.periods = parts.columns, parts.periods

    def tell_columns(self) -> None:
        findings, chosen = self.findings, self.chosen
        renamed = [f"{quoted(label)} as {name}" for name, label in self.mapping.items() if label != name]
        same = [name for name, label in self.mapping.items() if label == name]
        own = [f"{', '.join(same)} under {'their' if same[1:] else 'its'} own name{'s' * len(same[1:2])}"]
        findings.note(f"Read {', '.join(renamed + own * bool(same))}.", Weight.ROUTINE)
        if is_selling_price(value := self.mapping.get("unit_value", "")) and "unit_value" not in chosen:
            findings.warn(
                f"{quoted(value)} is a selling price, and stood in for the cost, which overstates the cost of"
                " stock. A cost is needed: add a column of what each unit cost to buy, or give one for all"
                " (--unit-value)."
            )
        for name, what in (("unit_value", "what a unit cost to buy"), ("weight_kg", "a unit's weight")):
            if name not in chosen and is_known_by_unit(label := self.mapping.get(name, "")):
                findings.warn(
                    f"{quoted(label)} was taken for {what}, going by its unit alone. Check that it is."
                )
        if {"net", "netto", "nettogewicht", "ntgew"} & set(
            snake_case(label := self.mapping.get("weight_kg", "")).split("_")
        ):
            findings.note(f"{quoted(label)} leaves out packaging, which is shipped and emits too.")
        for name in ("annual_demand", "demand_mean"):
            if rows := self.table.merged_rows.get(self.mapping.get(name, ""), ()):
                findings.warn(
                    f"A merged cell under {quoted(self.mapping[name])} gave its whole demand to each of its"
                    f" rows, such as row {rows[0]}. If it is their sum, split it.",
                    Weight.GRAVE,
                )
        name_unused(self.table, self.parts, chosen, findings)

    def products(self) -> list[str]:
        label, rows = self.mapping["sku"], self.table.rows
        names = texts(self.table.cells[label])
        first: dict[str, int] = {}
        first_rows = [first.setdefault(name, row) for name, row in zip(names, rows.tolist(), strict=True)]

        def repeated(at: int) -> Problem:
            message = f"{quoted(names[at])} is a duplicate: it is already in row {first_rows[at]}."
            remedy = "Give each product one row and its own code."
            if is_rounded_code(names[at]):
                remedy = "A spreadsheet has rounded the codes. Export the file again, with them as text."
            return Problem(message, remedy, column=label)

        nameless = Problem("The product is missing.", "Enter its code or name.", column=label)
        if (
            len(first) < len(names)
            and len(self.mapping.keys() - TERM_COLUMNS - TIMETABLE_COLUMNS.keys()) < 4
            and self._sells()
        ):
            message = "This looks like a sales history, not a product list."
            raise refusal(message, "Give it as the history (--history), with a list of one row a product.")
        self.findings.reject(rows, names == "", lambda _: nameless)
        self.findings.reject(rows, (rows != first_rows) & (names != ""), repeated)
        reject_faults(self.table, label, self.findings)
        doubt_codes(list(first), label, self.findings)
        return names.tolist()

    def _sells(self) -> bool:
        dated = any(
            self.table.content(label).dates >= 0.6 for label in list(self.table.by_label)[:MOST_COLUMNS]
        )
        return dated and holds_sales(self.table, FileOptions(), "") > 0

    def spans_a_period(self, period: Period) -> float:
        """How many of the periods that the demand is given for make one of the plan's."""
        stated = self.statement("demand_period").casefold()
        if stated and stated not in list(Period):
            self.findings.refuse(
                Problem(
                    f"{quoted(stated)} is no period.", "Enter day, week or month.", column="demand_period"
                )
            )
        if stated not in list(Period) or stated == period:
            return 1.0
        self.findings.note(f"Demand is given by the {stated}, and was converted to the {period}.")
        return Period(stated).per_year / period.per_year

    def carried(self) -> dict[str, str]:
        """The name to carry each other column under. One that would be read as the schema's is renamed.

        Places are carried too, to group by, and so are terms and timetables under the user's headers.
        """
        used = {label for name, label in self.mapping.items() if not _stays_carried(name, label)} | {
            *self.periods
        }
        names = {}
        for label in self.table.by_label:
            if label not in used:
                role = PRODUCTS.role(label)
                clashes = snake_case(label) in PRODUCT_COLUMNS or (role and role not in self.mapping)
                keeps_name = {role, snake_case(label)} & {*PLACE_COLUMNS, *TERM_COLUMNS, *TIMETABLE_COLUMNS}
                names[UNUSED + label if clashes and not keeps_name else label] = label
        return names

    def doubt_groups(self) -> None:
        """A limit on a supplier would miss a product whose supplier is "#N/A"."""
        faulty = [
            label
            for label in list(self.carried().values())[:MOST_COLUMNS]
            if self.table.content(label).numeric < 0.5 and cell_faults(distinct(self.table.cells[label])[1])
        ]
        if faulty:
            self.findings.warn(
                f"Some cells under {named(faulty)} hold a spreadsheet's error. A limit or a total by such a"
                " column misses those products. Mend the formulas."
            )

    def statements(self, name: str) -> list[str]:
        """The distinct values of a column that describes the whole file."""
        cells = distinct(self.table.cells[self.mapping[name]])[1] if name in self.mapping else []
        return sorted({as_text(cell) for cell in cells} - {""})

    def statement(self, name: str) -> str:
        return "; ".join(self.statements(name)[:5])

    def period(self, chosen: Period | None) -> Period:
        stated = self.statement("review_period").casefold()
        if stated and stated not in list(Period):
            self.findings.warn(
                f"The column review_period says {quoted(stated)}, not day, week or month, and was ignored."
            )
        elif stated and chosen is None:
            chosen = Period(stated)
        elif stated and stated != chosen:
            self.findings.warn(
                f"The file says that its period is a {stated}, but it was read by the {chosen}."
            )
        period = chosen or Period.WEEK
        # A list that looks like business units may hold days or a year's demand under such headers.
        if "holding_cost" not in self.mapping:
            for name, other in (
                ("demand_mean", "annual_demand"),
                *((f"{s}_lead_time", f"{s}_lead_days") for s in SPEEDS),
            ):
                label = self.mapping.get(name)
                if label and label != name and not names_time(self.table, label):
                    unit = f"units a {period}" if name == "demand_mean" else f"{period}s"
                    self.findings.warn(
                        f"{quoted(label)} names no unit and was read as {unit}. If wrong, map it to {other}."
                    )
        elif (
            chosen is None
            and (label := self.mapping.get("demand_mean"))
            and not names_time(self.table, label)
        ):
            self.findings.warn(
                "The list does not name its period, so its figures were read as weekly. If they are daily or "
                "monthly, choose that period: every figure a year depends on it."
            )
        return period

    def currency(self, chosen: str | None, seen: set[str]) -> str:
        """`seen` holds the signs met in cells and headers."""
        found = sorted(seen | {CURRENCIES.get(each.casefold(), each) for each in self.statements("currency")})
        if len(found) > 1:
            self.findings.warn(f"The file mixes currencies ({named(found)}). Nothing was converted.")
        stated = self.statements("currency")
        label = (chosen or "").strip() or (stated or found or ["$"])[0]
        if len(label) > MAX_CURRENCY_LETTERS or not label.isprintable():
            remedy = f"Give a sign or code of up to {MAX_CURRENCY_LETTERS} characters."
            self.findings.refuse(Problem(f"{quoted(label)} is no currency label.", remedy))
        return label
