"""One table of a report to its lines of goods that were really shipped."""

import re
from functools import partial

import numpy as np
import pandas as pd

from dms_core.freight import MODES
from dms_core.inputs.columns import (
    SHIPMENTS,
    column_flag,
    full_text,
    has_other_words,
    hints,
    total_words,
)
from dms_core.inputs.shipments.freight_cells import by_cell, ends_of, per_kg, reported_place
from dms_core.inputs.shipments.freight_headers import topics
from dms_core.inputs.shipments.line_groups import codes_of, sums, vary
from dms_core.inputs.shipments.report_cells import DATES, ReportCells
from dms_core.inputs.shipments.shipment_columns import mode_in_title
from dms_core.model import Bools, Floats, Ints, quoted
from dms_core.sheets import DASHES, NO_WORDS, Weight, as_text, cell_fault, distinct, texts

#: What a report may give on a shipment's first line only.
_OF_SHIPMENT = ("mode", "origin", "destination", "lane", *DATES, "promised", "currency", "weight_uom")
_NO_NUMBER = NO_WORDS | {"tbd", "tba", "pending"}
_YES = frozenset(
    {"1", "x", "y", "yes", "true", "j", "ja", "wahr", "si", "sí", "oui", "cancelled", "returned"}
)
_PAYMENT = re.compile(r"(?i)pay|credit|zahl|pago|paiement|quot")
_LONGEST_DAYS = 730


def shipped_lines(cells: ReportCells) -> pd.DataFrame:
    """A row a line, with NaN, "" or mode -1 for what it lacks. Weights and charges stand as they were given.

    `cells.table` is replaced by one in which each line has its shipment's number, mode, places and dates.
    """
    quantity = cells.numbers("quantity")
    kept = _without_totals(cells, quantity)
    number = _complete_lines(cells, kept)
    sku = by_cell(cells.table.cells[cells.columns["sku"]], _code)
    kept &= _not_withdrawn(cells, quantity, sku, number, kept)
    nameless = kept & (sku == "")
    cells.name_rows(nameless, "left out {} with no product")
    # Such a line may still bear, or share in, its shipment's weight.
    kept &= ~nameless | _travels_with(number, kept & ~nameless)
    route = _route(cells, kept)
    times = _times(cells, route["mode"], kept)
    occasion = codes_of(number, route["mode"], *(times[part] for part in DATES))
    if not (number != "").any() and not cells.columns.keys() & set(DATES):
        occasion = np.arange(len(kept))
    lines = pd.DataFrame(
        {
            "sku": sku,
            "name": cells.text("name"),
            "number": number,
            "counted_in": cells.text("quantity_uom"),
            "charge_type": cells.text("charge_type"),
            **route,
            **times,
            **_amounts(cells, sku, occasion, cells.usable("quantity", quantity, kept), kept),
        }
    )
    return lines[kept]


def _travels_with(number: np.ndarray, lines: Bools) -> Bools:
    """The rows that have the shipment number of one of these lines."""
    return (number != "") & (sums(codes_of(number), lines) > 0) if lines.any() else lines


def _code(text: str) -> str:
    return "" if text in DASHES or (text[:1] == "#" and cell_fault(text)) else text


def _without_totals(cells: ReportCells, quantity: Floats) -> Bools:
    """A total lacks a date or a mode, and says what it is or else adds up its product's lines."""
    table, has = cells.table, cells.columns
    marks = [part for part in ("mode", *DATES) if part in has]
    undated = np.logical_and.reduce([np.isnan(cells.days(part)[0]) for part in DATES])
    bare = np.logical_and.reduce([cells.blank(part) for part in (*marks, "shipment")])
    total = np.zeros(len(bare), dtype=bool)
    for part in ("sku", "shipment", "origin", "destination", *marks):
        if part in has:
            codes, names = distinct(table.cells[has[part]][undated])
            words = [as_text(name) for name in names]
            rests = [_beside_total(word) for word in words]
            known = {"", *(texts(table.cells[has[part]]) if any(rests) else ())}
            worded = np.array([rest is not None for rest in rests], dtype=bool)[codes]
            # "Total Care" is a product, unless there is one called "Care" or its row tells of no shipment.
            plain = np.array([rest in known for rest in rests], dtype=bool)[codes]
            total[undated] |= plain | (worded & (part in marks or bare[undated] & bool(marks)))
    if marks and bare.any():
        units = pd.Series(np.where(np.isfinite(quantity) & ~total, quantity, 0.0))
        others = units.where(~bare, 0.0).groupby(cells.text("sku"))
        adds_up = bare & ((others.transform("sum") == units) & (units > 0)).to_numpy()
        total |= adds_up & (adds_up.sum() >= 0.8 * (bare & ~total & ~cells.blank("sku")).sum())
    cells.name_rows(total, "left out {} of totals", weight=Weight.NOTE)
    shifted = np.isin(table.rows, table.overlong_rows)
    cells.name_rows(shifted, "left out {} with more cells than the header", weight=Weight.DOUBT)
    return ~(total | shifted)


def _beside_total(text: str) -> str | None:
    """'A' of 'Total for A'; None if the text speaks of no total."""
    if not total_words().search(text):
        return None
    return " ".join(word for word in text.split() if not total_words().search(word) and word != "for").strip(
        " :-"
    )


def _complete_lines(cells: ReportCells, kept: Bools) -> np.ndarray:
    """Gives each line what only its shipment's first line says. Returns the shipments' numbers."""
    table, has = cells.table, cells.columns
    shared = [part for part in _OF_SHIPMENT if part in has]
    telling = [
        part for part in ("shipment", *shared) if part in has and part not in ("currency", "weight_uom")
    ]
    number = cells.text("shipment")
    number[pd.Series(number, dtype="str").str.lower().isin(_NO_NUMBER).to_numpy()] = ""
    goes_on = kept & ~cells.blank("sku") & (len(telling) > 1)
    for part in telling:
        goes_on &= cells.blank(part)
    if "shipment" not in has:  # a line that was charged for may as well be one whose details are missing
        goes_on &= cells.blank("charge") | (goes_on.mean() > 0.2)
    for part in ("weight", "chargeable_weight", "charge", "quantity"):  # a merged figure counts once
        if merged := table.merged_rows.get(has.get(part, "")):
            below = np.isin(table.rows, merged)
            table = table.with_cells(has[part], table.cells[has[part]].mask(below, "see above"))
            goes_on |= below & (number == "")
    goes_on[:1] = False
    if goes_on.any():
        first = np.maximum.accumulate(np.where(goes_on, 0, np.arange(len(kept))))
        unnumbered = np.isin(np.arange(len(kept)), first[goes_on]) & (number == "")
        number[unnumbered] = [f"\0{row}" for row in table.rows[unnumbered]]
        number = number[first]
        cells.name_rows(goes_on, "read {} as further lines of the shipment above", weight=Weight.NOTE)
    codes = codes_of(number)
    for part in shared:
        blank = table.blank(has[part])
        if (takes := blank & (number != "")).any():
            column, gives = table.cells[has[part]], ~blank & kept
            giver = np.full(codes.max() + 1, -1)
            giver[codes[gives]] = np.flatnonzero(gives)
            takes &= (giver[codes] >= 0) & ~vary(codes, np.where(gives, codes_of(column), np.nan))
            table = table.with_cells(
                has[part], column.array.take(np.where(takes, giver[codes], np.arange(len(codes))))
            )
    cells.table = table
    return number


def _not_withdrawn(
    cells: ReportCells, quantity: Floats, sku: np.ndarray, number: np.ndarray, kept: Bools
) -> Bools:
    table = cells.table
    gone = np.zeros(len(kept), dtype=bool)
    for label in [each for each in table.by_label if each not in cells.columns.values()][:100]:
        said = hints(label)
        if _PAYMENT.search(label):
            continue
        if said & {"void", "returned"} and not (said & {"quantity", "status"} or has_other_words(label)):
            marked = by_cell(table.cells[label], lambda text: text.casefold() in _YES, bool)
            # A date on most lines is the last day for delivery.
            if "void" in said and table.content(label).dates and table.content(label).filled <= 0.5:
                marked = ~table.blank(label)
        elif said & {"status", "kind", "movement"} and len(table.content(label).values) < 100:
            marked = by_cell(table.cells[label], partial(_withdraws, is_status="status" in said), bool)
            if marked.any() and "status" in said:  # a status on a shipment's first line holds for the others
                marked |= table.blank(label) & _travels_with(number, marked)
        else:
            continue
        cells.name_rows(
            marked & kept & ~gone,
            f"left out {{}} that {quoted(label)} marks as cancelled or returned",
            weight=Weight.DOUBT if marked.mean() > 0.5 else Weight.NOTE,
        )
        gone |= marked
    negative = kept & ~gone & (quantity < 0)
    cells.name_rows(negative, "left out {} with a negative quantity", "quantity" * bool(negative.any()))
    if negative.any():
        rows = pd.DataFrame({"number": number, "sku": sku, "units": np.abs(quantity), "negative": negative})
        rows = rows[kept & ~gone & (number != "")]
        rows["turn"] = rows.groupby(list(rows)).cumcount()
        undone = np.isin(
            np.arange(len(kept)), rows.index[rows.drop(columns="negative").duplicated(keep=False)]
        )
        cells.name_rows(undone & ~negative, "left out {} that a negative line of the same shipment undoes")
        gone |= undone
    nothing = kept & ~gone & (quantity == 0) & (sku != "")
    cells.name_rows(nothing, "left out {} with a quantity of 0")
    return ~(gone | negative | nothing)


def _withdraws(text: str, is_status: bool) -> bool:
    said = hints(text)
    if "negation" in said or not said & {"void", "returned"} or {"master", "packages"} & topics(text):
        return False
    return (is_status and "empty" not in text.casefold()) or not has_other_words(text)


def _route(cells: ReportCells, kept: Bools) -> dict[str, np.ndarray]:
    table, has = cells.table, cells.columns
    route = {}
    for end, part in enumerate(("origin", "destination")):
        if part in has:
            route[part] = by_cell(table.cells[has[part]], reported_place)
        elif "lane" in has:
            route[part] = by_cell(table.cells[has["lane"]], ends_of).reshape(-1, 2)[:, end]
        else:
            route[part] = cells.text(part)
    route["chartered"] = np.zeros(len(kept), dtype=bool)
    if "mode" in has:
        route["chartered"] = by_cell(table.cells[has["mode"]], lambda e: "charter" in e.casefold(), bool)
        route["mode"] = cells.modes()
        unknown, blank = kept & (route["mode"] < 0), cells.blank("mode")
        consequence = "so they count for neither the fast share nor rates and times"
        cells.name_rows(unknown & blank, f"{quoted(has['mode'])} is blank in {{}}, {consequence}")
        what = f"{quoted(has['mode'])} is not one of air, road, rail and sea in {{}}, {consequence}"
        cells.name_rows(unknown & ~blank, what, "mode", Weight.DOUBT)
    elif titled := mode_in_title(table):
        route["mode"] = np.full(len(kept), MODES.index(titled))
        cells.findings.tell(f"with no column for it, the mode is {titled}, from its name.", Weight.ROUGH)
    else:
        route["mode"] = np.full(len(kept), -1)
    return route


def _times(cells: ReportCells, mode: Ints, kept: Bools) -> dict[str, Floats]:
    times, exact = {}, {}
    for part in DATES:
        times[part], exact[part] = cells.days(part)
        if part in cells.columns:
            what = f"{quoted(cells.columns[part])} is no date in {{}}"
            cells.name_rows(kept & np.isnan(times[part]) & ~cells.blank(part), what, part)
    for part, start in (("lead_days", "ordered"), ("transit_days", "left")):
        days = times["arrived"] - times[start] if exact[start] and exact["arrived"] else times[start] * np.nan
        # One date for both was entered afterwards, except for a short flight or drive.
        wrong = (days < ((start == "ordered") | (mode > MODES.index("road")))) | (days > _LONGEST_DAYS)
        if wrong.any():
            pair = f"from {quoted(cells.columns[start])} to {quoted(cells.columns['arrived'])}"
            cells.name_rows(kept & wrong, f"the time {pair} is none, negative or over two years in {{}}")
        stated = cells.usable(part, cells.numbers(part), kept)
        times[part] = np.where(wrong | np.isnan(days), stated, np.maximum(days, 0.5))
    promised, is_day = cells.days("promised")
    times["late_days"] = (times["arrived"] - promised) * (1 if is_day and exact["arrived"] else np.nan)
    return times


def _amounts(
    cells: ReportCells, sku: np.ndarray, occasion: Ints, quantity: Floats, kept: Bools
) -> dict[str, np.ndarray]:
    """`occasion` is the same for lines that may be of one shipment."""
    has = cells.columns
    weighed = "weight" if "weight" in has or "unit_weight" in has else "chargeable_weight"
    charged = next((part for part in ("charge", "unit_charge", "cost_per_kg") if part in has), "charge")
    parts = (weighed, "unit_weight", charged, "unit_value", "line_value")
    weight, unit_weight, charge, unit_value, line_value = (
        cells.usable(e, cells.numbers(e), kept) for e in parts
    )
    if weighed == "chargeable_weight" and weighed in has:
        text = (
            "stands in for the gross weight. It is higher for bulky goods, whose emission is then overstated."
        )
        cells.findings.tell(f"{quoted(has[weighed])} {text}", Weight.DOUBT)
    if (
        "unit_weight" not in has
        and weighed not in cells.options.columns
        and _is_a_units(weight, quantity, sku, occasion)
    ):
        weight, unit_weight = unit_weight, weight
        remedy = f"If it is the line's, say so ({column_flag('weight', SHIPMENTS)})."
        text = "stays the same whatever a product's quantity, so it was read as one unit's weight."
        cells.findings.tell(f"{quoted(has[weighed])} {text} {remedy}", Weight.DOUBT)
    if "quantity" not in has:
        quantity = np.where(np.isnan(weight / unit_weight), line_value / unit_value, weight / unit_weight)
    elif np.isnan(quantity).any():
        cells.name_rows(kept & cells.blank("quantity") & (sku != ""), "the quantity is blank in {}")
    if np.isnan(weight).all():
        weight = unit_weight * quantity
    if charged == "unit_charge":
        charge = charge * quantity
    elif charged == "cost_per_kg":  # a rate is paid on the chargeable weight
        billed = cells.numbers("chargeable_weight")
        billed = np.where(np.isfinite(billed) & (billed > 0), billed, weight)
        charge = charge * billed / (per_kg(full_text(cells.table.by_label[has[charged]])) or 1)
    valued = next((part for part in ("unit_value", "line_value") if part in has), "")
    of_freight = "currency" in has and topics(has["currency"]) & {"carriage", "fees"}
    coin = "value_currency" if "value_currency" in has or of_freight else "currency"
    return {
        "quantity": quantity,
        "weight": weight,
        "weight_refers": cells.refers(weighed),
        "unit_weight": unit_weight,
        "charge": charge,
        "charge_refers": cells.refers(charged),
        "charge_currency": cells.currency(charged, "currency") if charged in has else cells.text(""),
        "unit_value": unit_value,
        "line_value": line_value,
        "value_currency": cells.currency(valued, coin) if valued else cells.text(""),
    }


def _is_a_units(weight: Floats, quantity: Floats, sku: np.ndarray, occasion: Ints) -> bool:
    """Whether nearly every product that was shipped in several quantities has one weight for them all."""
    both = np.isfinite(weight * quantity)
    product, shipment = codes_of(sku[both]), occasion[both]
    # Within one shipment, it may be the shipment's weight that is repeated.
    telling = vary(product, quantity[both]) & vary(product, shipment)
    steady = np.unique(product[telling & ~vary(product, weight[both])])
    return bool(telling.any()) and len(steady) >= 0.8 * len(np.unique(product[telling]))
