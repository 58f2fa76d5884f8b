"""The columns of one table of shipments as numbers, days and modes. A bad cell is named, and left out."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dms_core.freight import MODES, freight_mode
from dms_core.inputs.columns import SHIPMENT_COLUMNS, Parts, full_text
from dms_core.inputs.sales import order_question
from dms_core.inputs.shipments.freight_cells import (
    by_cell,
    currency_in_header,
    currency_of,
    kg_in,
    kg_in_header,
)
from dms_core.model import Bools, Floats, Ints, count, quoted
from dms_core.sheets import (
    Cell,
    FileOptions,
    Findings,
    NumberReader,
    Question,
    Table,
    Weight,
    as_text,
    distinct_dates,
    is_unit,
    read_moments,
    read_numeral,
    scaled_by,
    some_rows,
    texts,
    wording,
)

DATES = ("ordered", "left", "arrived", "date")
#: Cells that send the reader to another line of the shipment.
_REFERENCE = (
    r'(?i)^(?:see|siehe|s\.|ver|véase|voir|vedi|zie|as above|same as|ditto|dito|idem|incl\w*\.? above)\b|^"$'
)
_LETTERS = {"a": "air", "s": "sea", "o": "sea", "t": "road"}
#: A larger share of unusable rows is a warning.
_MANY = 0.05
_SMALLEST, _WITNESSES = 1e-6, 200
_TONS = r"(?i)\s*(?:tons?|to|tne)\.?$"


class ReportCells:
    """Each method gives one value a row: NaN, "" or -1 where the cell or the whole column is lacking."""

    def __init__(self, table: Table, parts: Parts, options: FileOptions, findings: Findings) -> None:
        self.table, self.columns, self.options, self.findings = table, parts.columns, options, findings
        self._currencies: dict[str, set[str]] = {}

    def name_rows(self, rows: Bools, what: str, part: str = "", weight: Weight | None = None) -> None:
        """`what` has {} for the count. The first row's cell of `part` is the example."""
        if not rows.any():
            return
        numbers = some_rows(self.table.rows[rows])
        cell = as_text(self.table.cells[self.columns[part]].iloc[int(rows.argmax())]) if part else ""
        example = f", such as {quoted(cell)}" * bool(cell)
        if weight is None:
            weight = Weight.DOUBT if rows.mean() > _MANY else Weight.NOTE
        text = what.replace("{}", count(int(rows.sum()), "row"), 1)
        self.findings.tell(f"{text}{example}: {'rows' if rows.sum() > 1 else 'row'} {numbers}.", weight)

    def text(self, part: str) -> np.ndarray:
        if part not in self.columns:
            return np.full(len(self.table.rows), "", dtype=object)
        return texts(self.table.cells[self.columns[part]])

    def blank(self, part: str) -> Bools:
        return self.table.blank(self.columns[part]) if part in self.columns else self._all(True)

    def refers(self, part: str) -> Bools:
        """As in 'See DN-93'."""
        if part not in self.columns:
            return self._all(False)
        cells = self.table.cells[self.columns[part]].astype("str")
        return cells.str.contains(_REFERENCE).to_numpy(dtype=bool)

    def _all(self, value: float) -> np.ndarray:
        return np.full(len(self.table.rows), value)

    def numbers(self, part: str) -> Floats:
        """With their signs, in kg or days, and infinite where the cell is no number."""
        if part not in self.columns:
            return self._all(np.nan)
        label, scratch = self.columns[part], Findings()
        codes = [self.columns[each] for each in ("sku", "shipment") if each in self.columns]
        quick = _plain_numbers(self.table.cells[label], self.options.decimal)
        rest = self.table.cells[label].mask(np.isfinite(quick), "")
        if part.endswith("weight"):
            rest = rest.replace(_TONS, " t", regex=True)
        reader = NumberReader(self.table.with_cells(label, rest), self.options.decimal, scratch, codes)
        numbers = reader.read([label], lambda unit: _scale_of_cell(part, unit))
        self._currencies[part] = reader.currencies
        self.findings.take_remarks(scratch)
        asked = any(getattr(each, "setting", "") == "decimal" for each in self.findings.problems)
        for problem in scratch.problems:
            if isinstance(problem, Question) and not asked:
                self.findings.refuse(problem)
        values = np.where(np.isfinite(quick), quick, numbers.values)
        plain = ~numbers.has_unit & np.isfinite(values)
        sizes = self._sizes(part, plain)
        for size in np.unique(sizes[plain]).tolist():
            values[plain & (sizes == size)] = scaled_by(values[plain & (sizes == size)], size)
        values[plain & np.isnan(sizes)] = np.nan
        self.name_rows(plain & np.isnan(sizes), "the unit of weight is not known in {}", "weight_uom")
        return values

    def _sizes(self, part: str, plain: Bools) -> Floats:
        """What each row's bare number is multiplied by. A header's unit comes before the row's."""
        label = self.columns[part]
        header = full_text(self.table.by_label[label])
        if part.endswith("days"):
            unit = wording(header).unit("time")
            return self._all(unit.size if unit else 1.0)
        if not part.endswith("weight"):
            return self._all(1.0)
        if size := kg_in_header(header):
            if size != 1:
                self.findings.tell(f"{quoted(label)} was converted to kg (× {size:.6g}).")
            return self._all(size)
        if (plain & self.blank("weight_uom")).any():
            remedy = "If they are not, put the unit in the header, as in 'Weight (lb)'."
            self.findings.tell(
                f"weights under {quoted(label)} with no unit were read as kg. {remedy}",
                Weight.ROUGH,
            )
        if "weight_uom" not in self.columns:
            return self._all(1.0)
        units = self.table.cells[self.columns["weight_uom"]]
        return by_cell(units, lambda unit: (kg_in(unit) or np.nan) if unit else 1.0, float)

    def usable(self, part: str, values: Floats, among: Bools) -> Floats:
        """Those above 0. A blank or a 0 is left to the caller, since it may belong to a larger shipment."""
        wrong = ((values != 0) & (values < _SMALLEST)) | (values > SHIPMENT_COLUMNS[part].largest)
        if wrong.any():
            what = f"{quoted(self.columns[part])} is no usable number in {{}}"
            self.name_rows(wrong & among & ~self.refers(part), what, part)
        return np.where(wrong | (values == 0), np.nan, values)

    def currency(self, part: str, column: str) -> np.ndarray:
        """Of a column that has been read: the cell's own, or else the header's, or else the row's."""
        label = self.columns[part]
        found = np.full(
            len(self.table.rows), currency_in_header(full_text(self.table.by_label[label])), object
        )
        if column in self.columns and not found[:1].any():
            found = by_cell(
                self.table.cells[self.columns[column]], lambda text: currency_of(text) or text.upper()
            )
        if self._currencies[part]:
            own = by_cell(self.table.cells[label], _currency_beside)
            # A bare $ is also the sign of other dollars.
            found = np.where(
                (own == "") | ((own == "$") & np.isin(found, ["CAD", "AUD", "SGD", "HKD"])), found, own
            )
        return found

    def modes(self) -> Ints:
        names = self.table.cells[self.columns["mode"]]
        known = {text.casefold() for text in self.table.content(self.columns["mode"]).values}
        letters = _LETTERS if "a" in known and known <= {*_LETTERS, "r"} else {}
        if letters:
            self.findings.tell("the modes A, S or O, and T were read as air, sea and road.", Weight.ROUGH)
        places = {mode: place for place, mode in enumerate(MODES)}
        return by_cell(names, lambda e: places.get(freight_mode(e) or letters.get(e.casefold(), ""), -1), int)

    def _dates(self, part: str) -> tuple[Ints, list[Cell]]:
        return distinct_dates(self.table.cells[self.columns[part]])

    def days(self, part: str) -> tuple[Floats, bool]:
        """Day numbers, and whether they are exact, as against weeks or months."""
        if part not in self.columns:
            return self._all(np.nan), True
        codes, cells = self._dates(part)
        moments, doubtful = read_moments(cells, self.options.date_order)
        if doubtful is not None:  # the other columns may settle it
            others = [cell for each in DATES if each in self.columns for cell in self._dates(each)[1]]
            moments, doubtful = read_moments([*cells, *others], None)
        if doubtful is not None and not any(
            getattr(e, "setting", "") == "date_order" for e in self.findings.problems
        ):
            row = int(self.table.rows[np.argmax(codes == doubtful)])
            self.findings.refuse(order_question(cells[doubtful], row, self.columns[part]))
        moments = moments[: len(cells)]
        exact = 2 * sum(bool(each and each.span) for each in moments) <= sum(map(bool, moments))
        days = [each.day.toordinal() if each and not (exact and each.span) else np.nan for each in moments]
        return np.array(days, dtype=float)[codes], exact


def _plain_numbers(cells: pd.Series, decimal: str | None) -> Floats:
    """Those with one reading, all at once. NaN for the others, and for a few to show the decimal sign."""
    values = np.full(len(cells), np.nan)
    if len(cells) <= _WITNESSES:
        return values
    if cells.dtype != "str":
        return np.array([each if isinstance(each, float) else np.nan for each in cells.tolist()])
    for sign in decimal or ".,":
        pattern = rf"[0-9]{{1,15}}[{sign}](?:[0-9]{{1,2}}|[0-9]{{4,15}})"
        fits = cells.str.fullmatch(pattern).to_numpy(dtype=bool)
        fits = fits & (np.cumsum(fits) > _WITNESSES)
        if fits.sum() > len(cells) / 4:
            values[fits] = pc.cast(pa.array(cells[fits].str.replace(",", ".")), pa.float64())
            break
    return values


def _currency_beside(text: str) -> str:
    numeral = read_numeral(text)
    return currency_of(numeral.currency) or numeral.currency if numeral else ""


def _scale_of_cell(part: str, unit: str) -> float | None:
    said = wording(unit)
    if part.endswith(("weight", "days", "cost_per_kg")):
        kind = "mass" if part.endswith("weight") else "time" if part.endswith("days") else "per mass"
        known = said.unit(kind)
        return known.size if known else None
    return 1.0 if is_unit(unit) and not said.units else None
