"""Which columns of a shipment report play which part, and whether a table is such a report at all."""

import re
from collections.abc import Mapping

import numpy as np

from dms_core.freight import freight_mode, is_only_mode, mode_of
from dms_core.inputs.columns import (
    MARGIN,
    SHIPMENT_COLUMNS,
    SHIPMENTS,
    Parts,
    Vocabulary,
    code_merits,
    column_flag,
    hints,
    loose_codes,
    match_merit,
    period_labels,
)
from dms_core.inputs.shipments.freight_cells import kg_in
from dms_core.inputs.shipments.freight_headers import Casting, Clues
from dms_core.inputs.shipments.shipment_figures import give_figures, settle_unnamed_figures
from dms_core.model import Floats, Problem, named, quoted
from dms_core.sheets import Findings, Table, Weight, mass_unit, read_moments, snake_case

_VOCABULARY = Vocabulary(SHIPMENT_COLUMNS)
_EVENTS = ("ordered", "left", "arrived")
_WEIGHTS = frozenset({"weight", "unit_weight", "chargeable_weight"})
_COUNTED_IN = frozenset({"each", "case", "pack", "pallet", "dozen"})
#: A column with less merit is not taken for the product unasked.
_SURE_PRODUCT = 4.0
_ENOUGH_SIGNS = 4
_FIRST_PROMISE = frozenset({"original", "initial", "promised"})
#: In a title, "Mar" is a month and "train" a set of data.
_NO_MODE = re.compile(r"(?i)\b(ship\w*|sendungen|reports?|rates?|card|tariffs?|imports|mar|train)\b")


def shipment_parts(
    table: Table, chosen: Mapping[str, str], findings: Findings, listed: frozenset[str] = frozenset()
) -> Parts:
    """`chosen` is the user's say, and `listed` the product list's codes, made loose. Doubts are refused."""
    casting = _cast(table, chosen, findings, listed)
    _place_unnamed_dates(casting)
    settle_unnamed_figures(casting)
    _name_unused_places(casting)
    headers = named(table.by_label, 40)
    if "sku" not in casting.columns and not chosen.get("sku"):
        remedy = f"Choose it ({column_flag('sku', SHIPMENTS)}) from {headers}, or export a row a product."
        findings.refuse(Problem("No product column was recognised.", remedy))
    if not ({"mode", *_WEIGHTS} & {*casting.columns, *casting.doubted} or mode_in_title(table)):
        remedy = f"Choose one ({column_flag('mode', SHIPMENTS)}, or weight=HEADER) from {headers}."
        findings.refuse(Problem("Neither a mode of transport nor a weight was recognised.", remedy))
    return casting.parts()


def holds_shipments(table: Table) -> bool:
    """Whether the table tells of freight that moved. Sales and product lists may have some of the signs."""
    # A column a week is sales, and many columns to judge.
    if not len(table.rows) or period_labels(table.headers, 6):
        return False
    casting = _cast(table, {}, Findings(SHIPMENTS), frozenset())
    has, clues = casting.columns.keys(), casting.clues.values()
    mode, sku, number, charge = map(casting.of, ("mode", "sku", "shipment", "charge"))
    moved = bool(has & {"left", "arrived"})
    if not has & {"quantity", "weight", "chargeable_weight", "charge"}:
        return False
    if not (number or {"left", "arrived"} <= has):
        planning = any(each.figures and each.says("demand stock holding service forecast") for each in clues)
        one_row_each = sku is None or not sku.content.repeats
        if planning or (one_row_each and not (moved and "quantity" in has)):
            return False
        if not moved and not has & {"quantity", "date"}:
            return False
    carried = mode.content.share(_is_freight) > 0 if mode else bool(mode_in_title(table))
    landed = any(each.dated and each.says("landed") for each in clues)
    waybill = bool(number and number.says("waybill"))
    if not (carried or landed or waybill or has & {"origin", "lane"}):
        return False
    signs = [
        2 * carried or bool(mode and "origin" in has),
        bool(has & {"origin", "lane"}),
        bool(has & _WEIGHTS),
        "chargeable_weight" in has,
        bool(charge and (charge.says("carriage") or "origin" in has or number)) or "cost_per_kg" in has,
        {"left", "arrived"} <= has or {"ordered", "arrived"} <= has or "transit_days" in has,
        landed,
        bool(number) + waybill,
        -any(each.says("buyer") and not each.says("code placed") and not each.dated for each in clues),
        -2 * any(each.says("takings") and (each.figures or each.dated) for each in clues),
        -("ordered" in has and not has & {"arrived", "origin", "shipment"}),
    ]
    return sum(signs) >= _ENOUGH_SIGNS


def _is_freight(mode: str) -> bool:
    """'Express' and 'Ground' are also how a shop sends its parcels."""
    flown = freight_mode(mode) == "air" and (mode_of(mode) == "air" or "expr" not in mode.casefold())
    return flown or freight_mode(mode) in ("sea", "rail") or mode_of(mode) == "road"


def mode_in_title(table: Table) -> str | None:
    """A workbook may have a sheet for each mode, and a folder a file."""
    for title in (table.sheet, table.file.rpartition("/")[2].rpartition(".")[0]):
        if is_only_mode(words := _NO_MODE.sub(" ", title.replace("_", " "))):
            return freight_mode(words)
    return None


def _cast(table: Table, chosen: Mapping[str, str], findings: Findings, listed: frozenset[str]) -> Casting:
    casting = Casting(table, _VOCABULARY, chosen, findings)
    casting.give_mode()
    for part in _EVENTS:
        casting.give(part, {each.label: _event_merit(part, each) for each in casting.free if each.dated})
    if (arrived := casting.of("arrived")) and not arrived.says("intended"):
        casting.give(
            "promised", {e.label: _promise_merit(e, arrived) for e in casting.free if e.dated}, False
        )
    if not casting.columns.keys() & _EVENTS:
        casting.give("date", {each.label: each.content.filled for each in casting.free if each.dated}, False)
    give_figures(casting)
    casting.give_places()
    casting.give("shipment", {each.label: _number_merit(each) for each in casting.free}, ask=False)
    _give_qualifiers(casting)
    _give_product(casting, listed)
    return casting


def _event_merit(part: str, column: Clues) -> float:
    """Door to door is what a stock waits for, and what happened beats what was planned."""
    arrival = column.says("landed handed_over")
    if part == "ordered":
        fits = column.says("placed") and not (arrival or column.says("departed collected intended"))
        merit = 6.0 * fits
    elif part == "left":
        merit = 0.0 if arrival else 7.5 if column.says("collected") else 6.0 * column.says("departed")
    else:
        merit = 7.5 if column.says("handed_over") else 6.0 * arrival
    if not merit or (column.says("clerical") and part == "left"):
        return 0.0
    merit += (
        MARGIN * column.says("happened") / 3 - 3.5 * column.says("intended") - 4 * column.says("clerical")
    )
    return max(merit - 4 * (1 - column.content.filled) ** 2, 0.1)


def _promise_merit(column: Clues, arrived: Clues) -> float:
    """A ship's ETA says nothing of the day at the door, and a revised date has the delay in it."""
    if not column.says("intended") or column.says("departed collected clerical"):
        return 0.0
    if column.says("landed handed_over") and column.says("handed_over") != arrived.says("handed_over"):
        return 0.0
    words = set(snake_case(column.text).split("_"))
    if words & {"revised", "latest", "current", "new"}:
        return 0.0
    return column.content.filled * (1 + column.says("landed handed_over") + bool(words & _FIRST_PROMISE))


def _place_unnamed_dates(casting: Casting) -> None:
    """Of two dates whose headers say nothing, the one that is always earlier is the departure."""
    loose = casting.columns.get("date") if "date" not in casting.chosen else None
    unnamed = [
        each
        for each in casting.clues.values()
        if each.dated and each.said <= {"date", "day"} and (each in casting.free or each.label == loose)
    ]
    start, end = casting.of("left") or casting.of("ordered"), casting.of("arrived")
    if len(unnamed) != (start is None) + (end is None) or not unnamed:
        return
    unnamed.sort(key=lambda each: float(np.nanmedian(_days(each))))
    start, end = start or unnamed[0], end or unnamed[-1]
    gaps = _days(end) - _days(start)
    taken = {part: each.label for part, each in (("left", start), ("arrived", end)) if each in unnamed}
    if all(map(casting.is_open, taken)) and (gaps > 0).sum() > 0.9 * np.isfinite(gaps).sum():
        casting.columns.update(taken)
        if loose:
            del casting.columns["date"]
        casting.findings.tell(
            f"lead times run from {quoted(start.label)} to {quoted(end.label)}, going by the order of their"
            f" dates. If that is not their meaning, choose others ({column_flag('arrived', SHIPMENTS)}).",
            Weight.DOUBT,
        )


def _name_unused_places(casting: Casting) -> None:
    words = [each for each in casting.free if each.words and not each.only_modes]
    places = [each.label for each in words if each.says("port town nation")]
    if not any(each.said for each in casting.clues.values()):
        places = [each.label for each in words]
    if places and all(map(casting.is_open, ("origin", "destination", "lane"))):
        remedy = f"Choose them ({column_flag('origin', SHIPMENTS)}, and destination=HEADER)."
        casting.findings.tell(
            f"it is not clear which of from and to {named(places)} is. {remedy}", Weight.DOUBT
        )


def _days(column: Clues) -> Floats:
    texts, places = np.unique(column.content.texts, return_inverse=True)
    moments = read_moments(texts.tolist(), None)[0]
    return np.array([each.day.toordinal() if each else np.nan for each in moments])[places]


def _number_merit(column: Clues) -> float:
    """A house waybill is one shipment; a master waybill or a container may hold several."""
    content = column.content
    if column.dated or column.only_modes or content.share(lambda text: any(map(str.isdigit, text))) < 0.5:
        return 0.0
    if column.says("sku product kind quantity weight cost money status date counter packages duration"):
        return 0.0
    merit = (
        6.0 if column.says("waybill parcel") else 2.0 * (column.says("master") and not column.says("bulk"))
    )
    if merit == 2 and not column.says("code") and len(content.values) < 6:
        return 0.0  # the sizes of containers
    if not merit or (column.figures and not content.whole):
        return 0.0
    return merit * content.filled**0.25 - 1.5 * column.says("master") + 0.5 * column.says("code")


def _mass_unit_merit(column: Clues, casting: Casting) -> float:
    """A bare "Unit" beside the quantity is the quantity's, and its L is litres."""
    share, near = column.content.share(kg_in), max(casting.nearness(column, part) for part in _WEIGHTS)
    if column.says("weight"):
        return (share > 0) * (2 + casting.nearness(column, "weight") - column.says("billed"))
    fits = share >= 0.5 and (column.says("unit") or not column.said)
    return fits * (near > casting.nearness(column, "quantity") or column.content.share(mass_unit) == 1) * near


def _give_qualifiers(casting: Casting) -> None:
    """Columns that say in what unit or currency a row's figures are."""
    words = [each for each in casting.free if each.words]
    if casting.columns.keys() & _WEIGHTS:
        merits = {each.label: _mass_unit_merit(each, casting) for each in words}
        casting.give("weight_uom", merits, ask=False)
    counts = [
        each
        for each in words
        if (each.says("unit") or not each.said) and not each.says("weight bulk price cost")
        if each.content.share(lambda text: hints(text) & _COUNTED_IN) >= 0.5
    ]
    casting.give("quantity_uom", {e.label: casting.nearness(e, "quantity") for e in counts}, ask=False)
    kinds = [each for each in words if each.says("fees cost") and each.says("kind name code")]
    casting.give("charge_type", {each.label: 1.0 + each.says("name") for each in kinds}, ask=False)
    coins = casting.currency_columns()
    of_freight = [each for each in coins if not each.says("worth price placed")]
    merits = {e.label: 1 + e.says("carriage fees") + casting.nearness(e, "charge") for e in of_freight}
    casting.give("currency", merits, ask=False)
    merits = {e.label: casting.nearness(e, "unit_value") + casting.nearness(e, "line_value") for e in coins}
    casting.give("value_currency", merits, ask=False)


def _give_product(casting: Casting, listed: frozenset[str]) -> None:
    table, free = casting.table, [each for each in casting.free if not (each.dated or each.only_modes)]
    ranks = _VOCABULARY.ranks([table.by_label[each.label] for each in free]).get("sku", {})
    merits = code_merits(table, [each.label for each in free], ranks)
    for label in merits:
        each = casting.clues[label]
        about_goods = each.says("sku product cargo barcode")
        if each.says("cargo") and not each.says("kind"):
            merits[label] = max(merits[label], _SURE_PRODUCT + 0.5 + MARGIN * each.says("code"))
        if each.says("counter") or (
            each.says("waybill parcel master firm from to means") and not about_goods
        ):
            merits[label] -= 5
        if each.figures and each.content.whole and each.content.known.max() < 1000:
            merits[label] -= 2.5  # more likely the item's place in its document
        merits[label] += match_merit(loose_codes(each.content.values), listed)
    likely = sorted((label for label in merits if merits[label] > 0), key=lambda e: (-merits[e], e))
    if casting.is_open("sku") and likely and merits[likely[0]] < _SURE_PRODUCT:
        casting.columns["sku"] = likely[0]
        numbered = [e.label for e in free if e.figures and e.content.whole and e.content.repeats]
        casting.ask("sku", list(dict.fromkeys([*likely, *numbered])))
    casting.give("sku", merits)
    if sku := casting.of("sku"):
        names = [
            e for e in casting.free if e.words and e.says("name") and not e.says("party firm port nation")
        ]
        fitting = {
            e.label: 1.0 + e.says("product cargo") for e in names if sku.content.decides(e.content, 0.7)
        }
        casting.give(
            "name", {e: m for e, m in fitting.items() if m > 1 or casting.clues[e].said == {"name"}}, False
        )
