"""Which columns of a rate card play which part, and whether a table is a rate card at all."""

import re
from collections.abc import Mapping
from dataclasses import replace

from dms_core.freight import MODES, QUOTED_DELAYS, QUOTED_FREIGHT, freight_mode
from dms_core.inputs.columns import (
    RATE_CARD,
    RATE_COLUMNS,
    Parts,
    Vocabulary,
    are_marks,
    column_flag,
    timetable_parts,
)
from dms_core.inputs.shipments.freight_cells import kg_in, per_kg
from dms_core.inputs.shipments.freight_headers import Casting, Clues
from dms_core.inputs.shipments.rates.returned_card import was_downloaded, without_record
from dms_core.inputs.shipments.shipment_columns import mode_in_title
from dms_core.model import Problem, named
from dms_core.sheets import Findings, Table, Weight, snake_case, without_accents

FIGURES = (*QUOTED_FREIGHT, *QUOTED_DELAYS)
_ON_TIME = re.compile(
    r"on_?time|reliab|punctual|(?<![a-z])otd|punktlich|termintreue|ponctual|p[uo]ntual|准班"
)
_LATE = re.compile(r"delay|(?<![a-z])late(?![a-z])|verspat|retard|retraso|atraso|ritardo|vertraging|延误")
_CHANCES = re.compile(r"chances|probabilities|distribution")
#: What a rate may be for that has no fixed weight.
NO_WEIGHT = re.compile(
    r"(?i)container|contenedor|conteneur|cntr|cbm|m3|m³|cubic|(?<![a-z])(teu|feu|w/m|wm|rt|ldm|flat)(?![a-z])"
    r"|(?<![\d.,+])(20|40|45)[ _]?('|’|ft|f\b|gp|dc|dv|hc|hq)|pallet|palet|lump|pauschal"
    r"|tkm|(tonne|ton|t|kg)[-_ /]?km"
    r"|(?:per|pro|je|por|/)[ _]?(shipment|sendung|truck|load|box|carton|unit|piece|km|mile|awb|bl)"
)
_WEIGHT_BREAK = re.compile(r"(?i)[+>≥<]\s*\d+|^-\d+|\d+\s*(kgs?)?\s*\+|\bq\d{2,}|\d+\s*-\s*\d+\s*kg")
#: A wider table has a column a period, and would take long to judge.
_MOST_COLUMNS = 80
_VOCABULARY = Vocabulary(RATE_COLUMNS)


def rate_parts(table: Table, chosen: Mapping[str, str], findings: Findings) -> Parts:
    """In a card with a row a lane, the parts are called air_days, sea_cost_per_kg and so on."""
    casting = _cast(table, chosen, findings)
    has, headers = casting.columns.keys(), named(table.by_label, 40)
    spare = [each for each in casting.free if each.figures and not each.says("code")]
    if unfit := [each.label for each in spare if NO_WEIGHT.search(each.text)]:
        text = (
            f"{named(unfit)} was not used: a rate a container, a cubic metre or a shipment is no rate a kg."
        )
        findings.tell(f"{text} Divide it by the kg that you load.", Weight.DOUBT)
    if extras := [each.label for each in spare if each.says("extra least") and each.label not in unfit]:
        findings.tell(f"{named(extras)} was not used. Rates should include all charges.", Weight.ROUGH)
    if late := [each.label for each in spare if _delay_part(each) and not each.monetary]:
        text = (
            f"{named(late)} was not used. Delays need the share that is on time, and the mean of the others"
        )
        findings.tell(f"{text} ({column_flag('on_time', RATE_CARD)}, and delay_days=HEADER).", Weight.DOUBT)
    unnamed = [each.label for each in spare if not each.said and each.label not in (*unfit, *late)]
    for part in ("days", "cost_per_kg"):
        if (
            unnamed
            and casting.is_open(part)
            and not any(e.endswith(part) and not e.endswith(QUOTED_DELAYS) for e in has)
        ):
            casting.ask(part, unnamed, optional=True)
    if not any(part.endswith(FIGURES) for part in (*has, *casting.doubted)):
        remedy = f"Choose one ({column_flag('cost_per_kg', RATE_CARD)}, or days=HEADER) from {headers}."
        remedy = f"Divide {named(unfit)} by the kg that you load, under 'Rate per kg'." if unfit else remedy
        findings.refuse(Problem("Neither a rate a kg nor a transit time was recognised.", remedy))
    elif has & {*QUOTED_FREIGHT} and "mode" not in has and not (mode_in_title(table) or chosen.get("mode")):
        remedy = f"Add a column of air, sea, road or rail, or choose it ({column_flag('mode', RATE_CARD)})."
        findings.refuse(Problem(f"No mode column was recognised among {headers}.", remedy))
    if not has & {"origin", "destination", "lane"} and not {"origin", "destination"} & chosen.keys():
        if places := [each.label for each in casting.free if each.words and each.says("port town nation")]:
            casting.ask("origin", places, optional=True)
        elif places := [each.label for each in casting.free if each.words and not each.said]:
            text = f"it names no places, so it holds for every lane. If {named(places)} does, say so"
            findings.tell(f"{text} ({column_flag('origin', RATE_CARD)}).", Weight.DOUBT)
    return casting.parts()


def holds_rates(table: Table) -> bool:
    """Whether the table quotes lanes or modes, and tells of no product and of nothing that was shipped."""
    if not len(table.rows) or len(table.headers) > _MOST_COLUMNS:
        return False
    if was_downloaded(table):
        return True
    casting = _cast(table, {}, Findings(RATE_CARD))
    if any(_tells_of_goods(each, casting) for each in casting.clues.values()):
        return False
    has = casting.columns.keys()
    by_mode = any(part.startswith(MODES) for part in has)
    priced = any(part.endswith("cost_per_kg") for part in has) or any(
        each.figures and NO_WEIGHT.search(each.text) for each in casting.free
    )
    timed = any(part.endswith("days") and not part.endswith(QUOTED_DELAYS) for part in has)
    late = any(part.endswith(("on_time", "delay_chances")) for part in has)
    mode = casting.of("mode")
    moded = by_mode or bool(mode and mode.content.share(freight_mode) > 0.5)
    if has & {"origin", "destination", "lane"}:
        return (
            (late and (moded or not casting.free))
            or (priced and timed)
            or ((priced or timed) and (moded or bool(mode_in_title(table))))
        )
    return moded and priced and len(table.rows) <= 3 * len(MODES) and len(casting.free) <= 2 and not by_mode


def _tells_of_goods(column: Clues, casting: Casting) -> bool:
    if column.label in casting.columns.values():
        priced = column.says("single purchase") and column.says("cost price")
        return priced and not column.by_weight and "basis" not in casting.columns
    if column.dated:
        return column.says("departed landed handed_over placed sold")
    if column.says("sku product barcode demand waybill"):
        return not (column.only_modes or column.says("fees"))
    if column.figures and not column.says("code"):
        counted = column.says("quantity weight stock worth purchase") and not column.says("bulk least extra")
        return (counted and not column.by_weight) or (column.says("single") and column.says("cost price"))
    # Rows that differ in a code, and not in their lane or mode, are products.
    keys = [each.content.texts for each in map(casting.of, ("origin", "destination", "lane", "mode")) if each]
    lanes = len(set(zip(*keys, strict=True)))
    return (
        column.said <= {"code", "name"} and len(column.content.values) == len(column.content.has) > 2 * lanes
    )


def _cast(table: Table, chosen: Mapping[str, str], findings: Findings) -> Casting:
    casting = Casting(_without_timetable(without_record(table), chosen), _VOCABULARY, chosen, findings)
    casting.give_mode()
    _give_delays(casting)
    by_mode: dict[str, list[Clues]] = {}
    for each in (each for each in casting.free if not _delay_part(each)):
        if not each.dated and (
            each.content.share(re.compile(r"\d").search) >= 0.15 or not each.content.values
        ):
            group = table.by_label[each.label].group
            mode = "" if "mode" in casting.columns else _mode_of_header(each.text) or _mode_of_header(group)
            by_mode.setdefault(mode, []).append(each)
    # Beside columns for each mode, a figure with no mode cannot be placed.
    for mode in [each for each in MODES if each in by_mode] or [""]:
        for part in ("km", "days", "cost_per_kg"):
            merits = {each.label: _merit(part, each, bool(mode)) for each in by_mode.get(mode, ())}
            casting.give(f"{mode}_{part}".lstrip("_"), merits)
    casting.give_places()
    casting.give("currency", {each.label: 1.0 for each in casting.currency_columns()}, ask=False)
    bases = {each.label: each.content.share(_is_basis) for each in casting.free if each.content.values}
    named_so = {label: share + casting.clues[label].says("basis") for label, share in bases.items() if share}
    casting.give("basis", {label: merit for label, merit in named_so.items() if merit > 0.8}, ask=False)
    return casting


def _without_timetable(table: Table, chosen: Mapping[str, str]) -> Table:
    """Production days are no days of transit."""
    labels = [label for label in table.by_label if label not in chosen.values()][:_MOST_COLUMNS]
    if not (taken := set(timetable_parts(table, labels, {}, Findings()).values())):
        return table
    headers = tuple(header for header in table.headers if header.label not in taken)
    return replace(table, headers=headers, cells=table.cells.drop(columns=list(taken)))


def _give_delays(casting: Casting) -> None:
    merits: dict[str, dict[str, float]] = {}
    for each in casting.free:
        part, content = _delay_part(each), each.content
        fits = content.share(re.compile(r"\d").search) >= 0.5 or not content.values
        other = re.search(r"(?i)max|worst|free", each.text) or each.monetary or each.dated
        rated = (
            part == "on_time" and are_marks(content, each.text) and not snake_case(each.label).endswith(part)
        )
        if part and fits and not (other or rated):
            group = casting.table.by_label[each.label].group
            mode = "" if "mode" in casting.columns else _mode_of_header(each.text) or _mode_of_header(group)
            merits.setdefault(f"{mode}_{part}".lstrip("_"), {})[each.label] = 4.0 + content.filled
    for part, labels in merits.items():
        # A delay says nothing without the share of shipments that have it.
        partner = part.replace("delay_days", "on_time")
        if partner in merits or partner in casting.columns or snake_case(min(labels)).endswith(part):
            casting.give(part, labels)


def _delay_part(column: Clues) -> str:
    words = snake_case(without_accents(column.text))
    if column.by_weight:
        return ""
    if _ON_TIME.search(words):
        return "on_time"
    if not _LATE.search(words) or column.units.unit("percent") or column.says("all_in"):
        return ""
    return "delay_chances" if _CHANCES.search(words) else "delay_days"


def _is_basis(text: str) -> bool:
    return bool(kg_in(text) or per_kg(text) or per_kg(f"/{text}") or NO_WEIGHT.search(text))


def _mode_of_header(text: str) -> str:
    words = [
        word for word in snake_case(text).split("_") if word not in ("ship", "container", "land", "route")
    ]
    # German joins them: Luftfrachtrate, Seelaufzeit.
    modes = {freight_mode(word) or ("sea" if word.startswith("see") else None) for word in words} - {None}
    return freight_mode(" ".join(words)) or (modes.pop() or "" if len(modes) == 1 else "")


def _merit(part: str, column: Clues, of_mode: bool) -> float:
    units, text = column.units, column.text
    if column.says("code emission clerical") or re.search(r"(?i)free|frequen|cut.?off|per week", text):
        return 0.0
    priced = column.monetary or column.says("tariff") or column.by_weight
    timed = column.says("duration lead") or units.unit("time") or column.content.unit == "time"
    far = column.says("distance") or units.unit("distance") or column.content.unit == "distance"
    if part == "km":
        return 5.0 * bool(far and not priced)
    if part == "days":
        door = "door" in text.casefold() or column.says("total")
        return (4.0 + 2 * column.says("lead") + 2 * door) * bool(timed and not priced)
    if (
        NO_WEIGHT.search(text)
        or column.says("least levy")
        or (column.says("extra") and not column.says("all_in"))
    ):
        return 0.0
    stepped = _WEIGHT_BREAK.search(text)
    bare = of_mode and column.said <= {"carriage", "freight"}
    if not (priced or stepped or ((bare or column.says("carriage all_in")) and not (timed or far))):
        return 0.0
    return (4.0 + 2 * column.by_weight + 3 * column.says("all_in total")) * (
        1 if column.content.values else 0.1
    )
