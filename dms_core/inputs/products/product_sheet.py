"""What the columns of a product table are for: the schema's, periods of a history, or carried along."""

from collections.abc import Mapping

from dms_core.inputs.columns import HISTORY, PRODUCT_COLUMNS, PRODUCTS, SPEEDS, full_text, guess_qualifiers
from dms_core.inputs.sales import period_labels
from dms_core.model import MAX_PRODUCTS, Period, Problem, named, quoted, refusal
from dms_core.sheets import (
    CURRENCIES,
    FileOptions,
    Findings,
    Table,
    as_text,
    distinct,
    read_table,
    snake_case,
    texts,
    wording,
)

MAX_CURRENCY_LETTERS = 12


def product_table(content: bytes, options: FileOptions) -> Table:
    def merit(table: Table) -> int:
        names = set(PRODUCTS.guess(table.headers))
        return ("sku" in names) + (len(names) > 2 and table.cells[table.key].nunique() > len(table.rows) / 2)

    table = read_table(content, PRODUCTS.role, options, merit)
    if len(table.rows) > MAX_PRODUCTS:
        message = f"The list has {len(table.rows):,} rows; the limit is {MAX_PRODUCTS:,} products."
        raise refusal(message, "Plan it in parts. If these are sales, give the file as the sales history.")
    return table


class ProductSheet:
    """`mapping` is column name to header, and `periods` the headers of a history on the same sheet."""

    def __init__(self, table: Table, chosen: Mapping[str, str], findings: Findings) -> None:
        self.table, self.findings = table, findings
        guessed = {
            name: label for name, label in guess_qualifiers(table).items() if label not in chosen.values()
        }
        self.mapping = PRODUCTS.resolve(table, {**guessed, **chosen}, findings)
        for speed in SPEEDS:  # a header's own unit of time counts, whichever column it was mapped to
            label = self.mapping.get(f"{speed}_lead_time")
            if label and self._names_time(label) and f"{speed}_lead_days" not in self.mapping:
                self.mapping[f"{speed}_lead_days"] = self.mapping.pop(f"{speed}_lead_time")
        self.periods = period_labels(table.headers, self.mapping.values())
        if "sku" not in self.mapping and not chosen.get("sku"):
            remedy = f"Add it, or choose it (--column sku=HEADER) from {named(table.by_label, 20)}."
            findings.refuse(Problem("No column of product codes was recognised.", remedy, column="sku"))
        renamed = [
            f"{quoted(label)} as {name}" for name, label in self.mapping.items() if snake_case(label) != name
        ]
        if renamed:
            findings.note(f"Read {', '.join(renamed)}.")

    def _names_time(self, label: str) -> bool:
        return wording(full_text(self.table.by_label[label])).unit("time") is not None

    def products(self) -> list[str]:
        label, rows = self.mapping["sku"], self.table.rows
        names = texts(self.table.cells[label])
        first: dict[str, int] = {}
        first_rows = [first.setdefault(name, row) for name, row in zip(names, rows.tolist(), strict=True)]

        def repeated(at: int) -> Problem:
            message = f"{quoted(names[at])} is a duplicate: it is already in row {first_rows[at]}."
            return Problem(message, "Give each product one row and its own code.", column=label)

        nameless = Problem("The product is missing.", "Enter its code or name.", column=label)
        if (
            len(first) < len(names)
            and len(self.mapping) < 4
            and {"date", "quantity"} <= set(HISTORY.guess(self.table.headers))
        ):
            message = "This looks like a sales history, not a product list."
            raise refusal(message, "Give it as the history (--history), with a list of one row a product.")
        self.findings.reject(rows, names == "", lambda _: nameless)
        self.findings.reject(rows, (rows != first_rows) & (names != ""), repeated)
        return names.tolist()

    def carried(self) -> dict[str, str]:
        """The name to carry each other column under. One that would be read as the schema's is renamed."""
        used = {*self.mapping.values(), *self.periods}
        names = {}
        for label in self.table.by_label:
            if label not in used:
                role = PRODUCTS.role(label)
                clashes = snake_case(label) in PRODUCT_COLUMNS or (role and role not in self.mapping)
                names[f"unused {label}" if clashes else label] = label
        return names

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
                if label and label != name and not self._names_time(label):
                    unit = f"units a {period}" if name == "demand_mean" else f"{period}s"
                    self.findings.warn(
                        f"{quoted(label)} names no unit and was read as {unit}. If wrong, map it to {other}."
                    )
        elif chosen is None and (label := self.mapping.get("demand_mean")) and not self._names_time(label):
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
