"""Which columns hold production times, order cycles, closures, and blocked or ending products.

A list can do without them and their headers have look-alikes, so the cells must agree with the header. A
doubtful column is named and left alone.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date

from dms_core.inputs.columns.duration_cells import Duration, read_duration
from dms_core.inputs.columns.mark_cells import Mark, read_mark
from dms_core.inputs.columns.schema import TIMETABLE_COLUMNS
from dms_core.inputs.columns.timetable_headers import Heading, heading_of
from dms_core.inputs.columns.vocabulary import full_text
from dms_core.model import quoted
from dms_core.sheets import Findings, Table, as_text, distinct, is_blank, is_moment, read_moment

PRODUCTION_DAYS, PRODUCTION_TIME = PRODUCTION = ("production_days", "production_time")
CYCLE_DAYS, ORDER_CYCLE = CYCLE = ("order_cycle_days", "order_cycle")
CLOSED, CLOSED_FROM, CLOSED_TO = CLOSURES = ("closed", "closed_from", "closed_to")
CAN_ORDER, BLOCKED = BUYING = ("can_order", "blocked")
ORDER_DAY, LAST_SALE_DAY, PLAN_START = "order_day", "last_sale_day", "plan_start"

#: Under these headers an export may hold anything, so they are judged like any other.
_ORDINARY_WORDS = (CLOSED, BLOCKED)
#: Bare numbers under "Order frequency" are days only if all are among these. Others may count orders.
_USUAL_CYCLES = {0, 7, 10, 14, 15, 21, 28, 30, 31, 35, 42, 45, 56, 60, 84, 90, 91, 120, 180}
_HOLDS_A_YEAR = re.compile(r"\d{4}|\d[./]\d\d?[./]\d\d")

#: For each header that may hold a part, why it cannot be taken unasked; "" if it can.
_Faults = dict[str, str]


def is_timetable_name(label: str) -> bool:
    """To the letter: "Production time" is somebody's header, and counts days."""
    return label in TIMETABLE_COLUMNS and label not in _ORDINARY_WORDS


def heading_in(table: Table, label: str) -> Heading:
    return heading_of(full_text(table.by_label[label]))


def timetable_parts(
    table: Table, labels: Sequence[str], chosen: Mapping[str, str], findings: Findings
) -> dict[str, str]:
    """Column name to header, among the free `labels` and for what the user has not `chosen`."""
    found = {label: label for label in labels if is_timetable_name(label) and label not in chosen}
    if CLOSED in labels and CLOSED not in chosen and not table.content(CLOSED).values:
        found[CLOSED] = CLOSED
    headings = {label: heading_in(table, label) for label in labels if label not in found}
    # A template's column that was left empty gives way to the user's own.
    vacant = [
        names for names in (PRODUCTION, CYCLE, BUYING) if names[0] in found and table.blank(names[0]).all()
    ]
    for names in vacant:
        del found[names[0]]
    headings = {label: each for label, each in headings.items() if each.topics - {"idle", "other"}}

    def is_open(*names: str) -> bool:
        return not any(name in chosen or name in found for name in names)

    def take(name: str, what: str, judge: Callable[[Table, str, Heading], str | None]) -> None:
        judged = {label: judge(table, label, each) for label, each in headings.items()}
        faults = {label: fault for label, fault in judged.items() if fault is not None}
        if best := _best(table, faults, name, what, findings):
            found[name] = best
            del headings[best]

    if is_open(*PRODUCTION):
        take(PRODUCTION_DAYS, "a production time", _as_production)
    if is_open(*CYCLE):
        take(CYCLE_DAYS, "an order cycle", _as_cycle)
    if is_open(ORDER_DAY):
        take(ORDER_DAY, "an order day", _as_order_day)
    if is_open(*CLOSURES):
        found |= _closure_parts(table, headings, findings)
    if is_open(LAST_SALE_DAY):
        take(LAST_SALE_DAY, "a last day of sale", _as_last_sale)
    if is_open(*BUYING) and (marked := buying_columns(table, headings)):
        found[BLOCKED if headings[marked[0]].says_stopped else CAN_ORDER] = marked[0]
    taken = {name for name, label in found.items() if not is_timetable_name(label)}
    return found | {names[0]: names[0] for names in vacant if not taken & {*names}}


def _best(table: Table, faults: _Faults, name: str, what: str, findings: Findings) -> str:
    fitting = sorted(
        (label for label in faults if not faults[label]),
        key=lambda label: (-table.content(label).filled, label),
    )
    if fitting:
        rivals = [label for label in fitting[1:] if not table.cells[label].equals(table.cells[fitting[0]])]
        faults = dict.fromkeys(rivals, f"{quoted(fitting[0])} comes first")
    for label, why in list(faults.items())[:1]:
        findings.warn(
            f"{quoted(label)} looks like {what}, but was not used: {why}. To use it, map it to {name}"
            f" (--column {name}=HEADER)."
        )
    return fitting[0] if fitting else ""


def durations_in(table: Table, label: str) -> list[Duration]:
    """The distinct ones of a column; none if it holds mostly something else, such as dates."""
    content = table.content(label)
    values = [text for text in content.values if not is_blank(text)]
    durations = [each for each in map(read_duration, values) if each]
    is_timed = len(durations) >= len(values) / 2 or content.share(read_duration) >= 0.5
    return durations if is_timed and not content.numbered_dates and not content.years else []


def _as_production(table: Table, label: str, heading: Heading) -> str | None:
    if not heading.is_of_production or not (durations := durations_in(table, label)):
        return None
    units = [each.unit or heading.unit for each in durations]
    if not (heading.names_a_span or any(units)):
        return None
    if any(unit and unit < 1 for unit in units):
        return "it counts hours or less, as the time to make one unit does"
    return "" if heading.is_plainly_production else "its header may mean something else"


def _as_cycle(table: Table, label: str, heading: Heading) -> str | None:
    if not heading.is_of_cycle or not (durations := durations_in(table, label)):
        return None
    if not heading.is_plainly_cycle:
        return "its header may mean something else"
    bare = {each.amount for each in durations if not (each.unit or heading.unit)}
    if "frequency" in heading.topics and not bare <= _USUAL_CYCLES:
        return "its numbers may count orders, and not days"
    return ""


def _as_order_day(table: Table, label: str, heading: Heading) -> str | None:
    return "" if heading.is_order_day and _holds_dates(table, label) else None


def _as_last_sale(table: Table, label: str, heading: Heading) -> str | None:
    if not (heading.is_of_ending or "latest_sale" in heading.topics) or not _holds_dates(table, label):
        return None
    if heading.is_of_ending:
        return ""
    # The day on which a product was last sold is never in the future, and nearly every product has one.
    content = table.content(label)
    moments = (read_moment(text, "dmy") or read_moment(text, "mdy") for text in content.values)
    is_ahead = any(each and each.day > date.today() for each in moments)
    return "" if is_ahead or content.filled <= 0.5 else None


def _holds_dates(table: Table, label: str) -> bool:
    """Systems write "never" as a date out of all range, so those count too."""
    cells = [text for text in _all_texts(table, label) if not is_blank(text)][:200]
    dated = [text for text in cells if is_moment(text)]
    odd = [text for text in cells if _HOLDS_A_YEAR.search(text) and not is_moment(text)]
    return bool(dated) and len(dated) + len(odd) >= len(cells) / 2


def _all_texts(table: Table, label: str) -> list[str]:
    """Of the whole column, since a sample may miss the few products that are marked."""
    return [as_text(cell) for cell in distinct(table.cells[label])[1]]


def _closure_parts(table: Table, headings: Mapping[str, Heading], findings: Findings) -> dict[str, str]:
    """One column of stretches, or one of first days and one of last days."""
    closing = [label for label, each in headings.items() if each.is_of_closure]
    dated = [label for label in closing if _holds_dates(table, label)]
    first = next((label for label in dated if "beginning" in headings[label].topics), None)
    last = next((label for label in closing if label != first and "until" in headings[label].topics), None)
    if first and last:
        return {CLOSED_FROM: first, CLOSED_TO: last}
    for label in closing:
        if any(".." in text or len(_HOLDS_A_YEAR.findall(text)) > 1 for text in _all_texts(table, label)):
            return {CLOSED: label}
    if CLOSED in dated:
        return {CLOSED: CLOSED}
    worded = [
        label
        for label in closing
        if any(len(text) > 5 and re.search(r"\d", text) for text in _all_texts(table, label))
    ]
    _best(table, dict.fromkeys(worded, "it gives no first and last day"), CLOSED, "a closure", findings)
    return {}


def buying_columns(table: Table, labels: Collection[str]) -> list[str]:
    """All that say which products are bought. Columns of yes and no come before those of status words."""
    flags, statuses = [], []
    for label in labels:
        heading = heading_in(table, label)
        if not (heading.is_of_buying or "lifecycle" in heading.topics):
            continue
        marks = [read_mark(text) for text in _all_texts(table, label)]
        if heading.is_of_buying and {Mark.YES, Mark.NO} & {*marks} and not _counts_things(table, label):
            flags.append(label)
        elif {Mark.STOPPED, Mark.FADING} & {*marks} and not heading.topics & {"supplier", "maker"}:
            statuses.append(label)
    return sorted(flags, key=lambda label: "buying" not in heading_in(table, label).topics) + statuses


def _counts_things(table: Table, label: str) -> bool:
    """Under "Blocked", a stock report has the units that may not be sold."""
    return bool((abs(table.content(label).known) > 1).any())
