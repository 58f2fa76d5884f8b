"""Which columns of numbers in a shipment report are the quantity, the weight, the charge and the value."""

import itertools

import numpy as np

from dms_core.freight import freight_mode
from dms_core.inputs.columns import MARGIN, SHIPMENTS, column_flag
from dms_core.inputs.shipments.freight_cells import kg_in_header
from dms_core.inputs.shipments.freight_headers import Casting, Clues, topics
from dms_core.model import Floats, named, quoted
from dms_core.sheets import Weight, snake_case

#: All that "Total cost" or "Invoice amount" says, which leaves open what the money is for.
_VAGUE = topics("total net gross line invoice amount cost price per")
_IN_ITS_PLACE = {
    "quantity": {"quantity"},
    "weight": {"unit_weight", "chargeable_weight"},
    "charge": {"cost_per_kg", "unit_charge"},
    "unit_value": {"line_value"},
}
#: A "rate" that is higher than this is a whole shipment's.
_MOST_A_KG = 50.0


def give_figures(casting: Casting) -> None:
    figures = [each for each in casting.free if each.figures and not each.says("emission")]
    figures = [each for each in figures if each.says("quantity") or not each.says("code")]
    for each in figures:  # a header that is the part's own name
        if (name := snake_case(each.label)) in ("unit_weight", "unit_charge", "line_value", "lead_days"):
            casting.give(name, {each.label: 1.0})
    for part in ("chargeable_weight", "unit_weight", "weight"):
        merits = {each.label: _weight_merit(part, each) for each in figures}
        casting.give(part, merits, ask=part == "weight" and not _are_one_weight(casting, merits))
    for part in ("lead_days", "transit_days"):
        casting.give(part, {each.label: _days_merit(part, each) for each in figures}, ask=False)
    casting.give("quantity", {each.label: _quantity_merit(each) for each in figures})
    money = [each for each in figures if each in casting.free]
    price, amount = _price_and_amount(casting, money)
    taxed = any(each.says("levy") for each in money)
    for part in ("cost_per_kg", "unit_charge", "charge"):
        merits = {each.label: _freight_merit(part, each, taxed) for each in money}
        casting.give(part, merits, ask=part == "charge")
    # Of a pack's price and a tablet's, the one that the quantity counts is the one that gives the amount.
    casting.give("unit_value", {e.label: _price_merit(e) + 5 * (e is price) for e in money})
    casting.give("line_value", {e.label: _amount_merit(e) + 5 * (e is amount) for e in money}, ask=False)


def _weight_merit(part: str, column: Clues) -> float:
    by_unit = kg_in_header(column.text) or column.content.unit == "mass"
    if not (column.says("weight laden") or by_unit) or column.by_weight or column.units.currency:
        return 0.0
    if column.says("cost price fees tariff") or (column.says("bulk") and not column.says("billed")):
        return 0.0
    single = column.says("single")
    own = "chargeable_weight" if column.says("billed") else "unit_weight" if single else "weight"
    if own != part or (column.says("packages") and "per" in snake_case(column.text).split("_")):
        return 0.0
    merit = (
        6.0
        + 3.5 * column.says("gross laden happened")
        - 3 * column.says("nett")
        - 3 * column.says("intended")
    )
    # A line's own weight tells more than its shipment's.
    merit += 2 * column.says("counter product") - 2 * column.says("parcel master packages")
    return max(merit - 3 * (1 - column.content.filled) + 0.1 * (kg_in_header(column.text) == 1), 0.1)


def _are_one_weight(casting: Casting, merits: dict[str, float]) -> bool:
    """Such as the same weight in kg and in pounds."""
    best = [casting.clues[label] for label in sorted(merits, key=merits.__getitem__)[-2:]]
    kg = [each.content.numbers * (kg_in_header(each.text) or 1) for each in best]
    return len(kg) == 2 and _agree(kg[0], kg[1], 0.02)


def _days_merit(part: str, column: Clues) -> float:
    words = set(snake_case(column.text).split("_"))
    if column.monetary or words & {"delay", "delayed", "late", "free", "dwell", "variance", "storage"}:
        return 0.0
    in_transit = any(word.startswith(("transit", "laufzeit")) for word in words)
    ordering = column.says("lead") and not in_transit
    plain = column.says("duration") and column.said <= {"duration", "means", "postage", "happened", "total"}
    fits = ordering if part == "lead_days" else in_transit or plain
    return fits * (3.0 + column.says("happened") - column.says("intended"))


def _quantity_merit(column: Clues) -> float:
    if set() < column.units.words <= {"shipped", "delivered", "received", "items"} and column.content.whole:
        return 3.0
    if not column.says("quantity") or column.says("weight price cost bulk packages worth duration stock"):
        return 0.0
    if column.units.currency or column.content.currency:
        return 0.0
    event = 2 * column.says("departed") + MARGIN * column.says("handed_over") / 3 - 2 * column.says("placed")
    merit = 7.0 + event - 3 * column.says("pieces") - 4 * column.says("intended aside returned void")
    return max(
        merit - 2 * (column.says("total") and column.says("parcel")) - 2 * (1 - column.content.filled), 0.1
    )


def _freight_merit(part: str, column: Clues, taxed: bool) -> float:
    """`taxed`: the table has duty or tax too, which a plain total may include."""
    freight = column.says("carriage") or (column.says("postage") and not column.says("worth"))
    if column.says("levy duration distance quantity bulk least group") or column.content.unit == "percent":
        return 0.0
    if column.says("extra") and not column.says("all_in total"):
        return 0.0
    if not len(column.content.known) and column.says("tariff"):
        return 0.0
    if column.by_weight:
        return (part == "cost_per_kg") * (
            3.0 * (freight or column.says("tariff fees")) + column.says("all_in")
        )
    if column.says("tariff") and (freight or column.units.words == {"rate"}) and not column.says("single"):
        return 1.0 * (part == ("cost_per_kg" if np.median(column.content.known) <= _MOST_A_KG else "charge"))
    paid = column.says("carriage fees") or (freight and column.monetary) or column.units.words == {"shipping"}
    if not paid or column.says("weight"):
        return 0.0
    if part != ("unit_charge" if column.says("single") else "charge"):
        return 0.0
    whole = column.says("all_in") or (
        column.says("total") and not column.says("extra") and (freight or not taxed)
    )
    merit = (
        6.0
        + 3 * whole
        + column.says("carriage") / 2
        - 3 * column.says("intended")
        - (column.says("extra") and not column.says("all_in")) * 3
    )
    return max(merit - 2 * (1 - column.content.filled), 0.1)


def _is_about_goods(column: Clues) -> bool:
    return not (column.says("carriage fees extra tariff weight duration") or column.by_weight)


def _price_merit(column: Clues) -> float:
    priced = column.says("price") or (column.says("single purchase") and column.says("cost"))
    priced = priced or (column.says("single") and column.says("worth"))
    if not (priced and _is_about_goods(column)) or column.says("total levy postage"):
        return 0.0
    if column.says("unit") and column.content.whole and set(column.content.known) <= {1, 10, 100, 1000}:
        return 0.5  # the number of units that a price is for, unless nothing else is one
    return 5.0 + 2 * column.says("cost purchase") + column.says("single") * 2 - 4 * column.says("selling")


def _amount_merit(column: Clues) -> float:
    valued = column.says("worth") or (column.monetary and column.says("product placed purchase"))
    if not (valued and _is_about_goods(column)) or column.says("single"):
        return 0.0
    return (4.0 + column.says("counter product") - 2 * column.says("levy")) * (
        column.says("worth") or not column.says("levy")
    )


def _price_and_amount(casting: Casting, figures: list[Clues]) -> tuple[Clues | None, Clues | None]:
    """The columns for which quantity × price = amount."""
    if quantity := casting.of("quantity"):
        units = np.where(quantity.content.numbers == 1, np.nan, quantity.content.numbers)
        goods = sorted(filter(_is_about_goods, figures), key=lambda each: (-_price_merit(each), each.label))
        for price, amount in itertools.permutations([e for e in goods if not e.says("postage")][:12], 2):
            if (price.monetary or amount.monetary) and _agree(
                units * price.content.numbers, amount.content.numbers, 0.005
            ):
                return price, amount
    return None, None


def _agree(first: Floats, second: Floats, tolerance: float) -> bool:
    both = (first > 0) & (second > 0)
    return bool(both.any() and np.isclose(first[both], second[both], rtol=tolerance).mean() >= 0.7)


def settle_unnamed_figures(casting: Casting) -> None:
    """Bare numbers cannot tell a weight from a charge, so they are asked about or named, never guessed."""
    _mend_values(casting)
    _give_vague_money(casting)
    has, findings = casting.columns.keys(), casting.findings
    figures = [e for e in casting.clues.values() if e.figures and e.label != casting.columns.get("sku")]
    unnamed = [e for e in figures if e.said <= {"filler"} and not (e.units.units or e.content.running)]
    spare = [each.label for each in unnamed if each in casting.free]
    if casting.is_open("quantity"):  # an "amount" may be one of units
        spare += [
            e.label for e in casting.free if e.said == {"money"} and e.content.whole and not e.units.currency
        ]
    wanted = [part for part, others in _IN_ITS_PLACE.items() if casting.is_open(part) and not has & others]
    foreign = 2 * len(unnamed) > len(figures)
    for part in wanted if spare else ():
        if likely := [label for label in spare if foreign or _may_be(part, casting.clues[label], casting)]:
            casting.ask(part, likely, optional=True)
        else:
            remedy = f"If it is one of {named(spare)}, choose it ({column_flag(part, SHIPMENTS)})."
            findings.tell(f"no column was recognised as the {part}. {remedy}", Weight.DOUBT)
    _doubt_choices(casting)


def _may_be(part: str, column: Clues, casting: Casting) -> bool:
    """Whether it is worth a question. A charge shows itself: it is far higher a kg by air than by sea."""
    weight, mode = casting.of("weight"), casting.of("mode")
    if part != "charge" or not (weight and mode):
        return part == "weight" or (part == "quantity" and column.content.whole)
    weighed = (weight.content.numbers > 0) & (column.content.numbers > 0)
    a_kg = column.content.numbers[weighed] / weight.content.numbers[weighed]
    modes = [freight_mode(text) for text in mode.content.texts[weighed]]
    by_air, by_sea = (a_kg[np.array([each == one for each in modes], dtype=bool)] for one in ("air", "sea"))
    return bool(len(by_air) and len(by_sea) and np.median(by_air) > 3 * np.median(by_sea))


def _value_shown(casting: Casting, column: Clues, across_modes: bool = False) -> str:
    """unit_value if a product keeps the figure as its quantity changes, line_value if both change alike.

    Freight follows the quantity too, but not `across_modes`.
    """
    sku, quantity, mode = map(casting.of, ("sku", "quantity", "mode"))
    if not (sku and quantity):
        return ""
    order = np.lexsort((column.content.numbers, quantity.content.numbers, sku.content.codes))
    units, amounts = quantity.content.numbers[order], column.content.numbers[order]
    telling = (np.diff(sku.content.codes[order]) == 0) & (units[1:] > 1.25 * units[:-1]) & (units[:-1] > 0)
    if across_modes and mode:
        telling &= np.diff(mode.content.codes[order]) != 0
    for part, values in (("unit_value", amounts), ("line_value", amounts / np.where(units, units, np.nan))):
        if _agree(values[1:][telling], values[:-1][telling], 0.1):
            return part
    return ""


def _mend_values(casting: Casting) -> None:
    """A "Price" may be the line's, and an "Item value" one unit's."""
    for part, other in (("unit_value", "line_value"), ("line_value", "unit_value")):
        column = casting.of(part)
        if not column or part in casting.chosen or not casting.is_open(other) or column.says("single total"):
            continue
        if (shown := _value_shown(casting, column)) == other:
            casting.columns[other] = casting.columns.pop(part)
        elif not shown and column.says("product purchase") and not column.says("counter price"):
            text = f"{quoted(column.label)} was read as {part}. If it is not, choose it for the other"
            casting.findings.tell(f"{text} ({column_flag(other, SHIPMENTS)}).", Weight.DOUBT)
        return


def _give_vague_money(casting: Casting) -> None:
    """'Cost' or 'Amount' is the goods' if it goes with the product, and else the freight's."""
    vague = [e for e in casting.free if e.figures and (e.monetary or e.says("total")) and e.said <= _VAGUE]
    freight_known = not casting.is_open("charge") or bool(casting.columns.keys() & _IN_ITS_PLACE["charge"])
    for each in vague:
        if part := _value_shown(casting, each, across_modes=not freight_known):
            casting.give(part, {each.label: 1.0})
            if not freight_known and casting.columns.get(part) == each.label:
                text = f"{quoted(each.label)} was read as what the goods cost. If it is the freight, say so"
                casting.findings.tell(f"{text} ({column_flag('charge', SHIPMENTS)}).", Weight.DOUBT)
    counting = casting.is_open("quantity")
    left = [
        e for e in vague if e in casting.free and not (counting and e.said == {"money"} and e.content.whole)
    ]
    if left and not freight_known:
        casting.give("charge", {each.label: 1.0 + 2 * each.says("total") for each in left})
        casting.findings.tell(
            f"{quoted(casting.columns['charge'])} was read as the freight charge. If it is what the goods"
            f" cost, say so ({column_flag('line_value', SHIPMENTS)}).",
            Weight.DOUBT,
        )


def _doubt_choices(casting: Casting) -> None:
    """What was taken for want of better, and what was left although it is money paid."""
    doubts = {
        "quantity": (
            "pieces",
            "was read as units of the product. If it counts packages, unit weights are wrong",
        ),
        "weight": ("nett", "leaves out the packaging, so emissions come out low and rates high"),
        "unit_value": ("selling", "was read as what a unit cost to buy, but seems to be a selling price"),
        "arrived": ("intended", "is a planned date, so lead times leave out delays"),
    }
    for part, (topic, doubt) in doubts.items():
        if (column := casting.of(part)) and column.says(topic) and part not in casting.chosen:
            casting.findings.tell(f"{quoted(column.label)} {doubt}.", Weight.ROUGH)
    for part, topic in (("weight", "weight"), ("charge", "carriage"), ("quantity", "quantity")):
        wordy = [
            e.label
            for e in casting.free
            if e.says(topic) and not (e.figures or e.says("unit kind firm coin detail code"))
        ]
        if wordy and casting.is_open(part) and not casting.columns.keys() & _IN_ITS_PLACE[part]:
            casting.findings.tell(f"it gives no {part}: {named(wordy)} holds too few numbers.", Weight.DOUBT)
    rate = casting.of("cost_per_kg")
    if rate and not (rate.by_weight or "charge" in casting.columns or "cost_per_kg" in casting.chosen):
        casting.findings.tell(f"{quoted(rate.label)} names no unit, and was read as a kg's.", Weight.DOUBT)
    spare = [each for each in casting.free if each.figures]
    charge = casting.of("charge")
    extras = [e.label for e in spare if e.says("extra") and not e.says("code levy detail duration")]
    if charge and extras and not charge.says("total all_in"):
        remedy = f"To count them, add a column of the total ({column_flag('charge', SHIPMENTS)})."
        casting.findings.tell(f"the rates leave out {named(extras)}. {remedy}", Weight.DOUBT)
    if casting.is_open("quantity") and (packed := [each.label for each in spare if each.says("packages")]):
        remedy = f"If that is the unit you plan in, choose it ({column_flag('quantity', SHIPMENTS)})."
        casting.findings.tell(f"{named(packed)} counts packages, not units. {remedy}", Weight.DOUBT)
