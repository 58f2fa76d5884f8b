"""New sales for a list: what they would do to it, and the list afterwards."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from dms_core.inputs.sales.history import SalesReading
from dms_core.inputs.sales.recent_days import latest_lines
from dms_core.inputs.sales.rows import READ_AS_ISSUES
from dms_core.inputs.sales.updates.doubts import doubts_about
from dms_core.inputs.sales.updates.history_notes import renewed_notes
from dms_core.inputs.sales.updates.sales_file import NEW_SALES, digest_of, placed, read_new_sales
from dms_core.inputs.sales.updates.summary import summary_of
from dms_core.inputs.sales.updates.timeline import Timeline
from dms_core.inputs.sales.updates.update import Update, updated, with_first_sales, with_lone_day
from dms_core.inputs.settings import Settings
from dms_core.model import (
    Assortment,
    InputError,
    SaleLines,
    SalesDays,
    coming_period,
    lacks_order_day,
    plan_start,
    refusal,
    start_of,
    with_history,
)
from dms_core.sheets import WARNING, File, Findings, Question, Weight, in_plain_words

#: The `setting` of the question that a doubt raises.
CONFIRM_NEW_SALES = "confirm_new_sales"
#: A file of negative lines with under this share of a period's usual units holds credit notes.
_CREDIT_NOTES = 0.1


@dataclass(frozen=True)
class NewSales:
    """What a file of new sales would do. The sentences are plain text, and name no flags."""

    #: The longer list; with doubts, as it would be if they were confirmed.
    products: Assortment
    #: What is added, replaced, corrected, kept for later or left out.
    summary: tuple[str, ...]
    doubts: tuple[str, ...] = ()
    #: Whether any figure that the list had would change.
    replaces: bool = False
    changes_nothing: bool = False

    def accepted(self) -> Assortment:
        """The longer list. Raises a `Question` if there are doubts."""
        if not self.doubts:
            return self.products
        question = Question(
            " ".join(self.doubts),
            "Correct the file, or confirm that it is right (--confirm-new-sales, or confirm=True in Python).",
            setting=CONFIRM_NEW_SALES,
            answers=(("yes", "Add them all the same"), ("no", "Leave them out")),
            subject=NEW_SALES,
        )
        raise InputError([question])


def with_new_sales(
    products: Assortment, files: Sequence[File], settings: Settings, *, confirmed: bool = False
) -> Assortment:
    """The longer list, whose last notes say what was done. Raises a `Question` for an unconfirmed doubt."""
    return preview_new_sales(products, files, settings, confirmed=confirmed).accepted()


def preview_new_sales(
    products: Assortment, files: Sequence[File], settings: Settings, *, confirmed: bool = False
) -> NewSales:
    """`settings` are those that the history was read with. With `confirmed`, there are no doubts.

    Raises `InputError` if the files cannot be read, or the list has no history.
    """
    if not products.has_history:
        raise refusal(
            f"The list has no sales history by the {products.period} to add to.",
            "Give the file as its history (--history).",
        )
    settings = replace(settings, period=products.period)
    read = read_new_sales(products, files, settings)
    memory, digest = products.sales_days or SalesDays(), digest_of(read, settings)
    if digest in memory.files:
        return NewSales(
            products, ("These sales were added before, so nothing changes.",), changes_nothing=True
        )
    update = _with_right_sign(products, read, settings)
    sentences, doubts = summary_of(update), () if confirmed else tuple(doubts_about(update))
    waiting_changed = _waiting_lines_changed(update)
    if not (update.added.any() or update.changed.any() or waiting_changed or _has_new_days(update)):
        remembered = replace(products, sales_days=replace(memory, files=(*memory.files, digest)))
        summary = (*(text for text, _ in sentences), "Nothing in the history changes.")
        return NewSales(remembered, summary, doubts, changes_nothing=True)
    longer = _longer(products, update, digest)
    sentences.append((f"The plan begins with {coming_period(longer)}.", Weight.NOTE))
    of_file = [
        (text, weight) for text, weight in update.file.findings.remarks.items() if weight < Weight.ROUTINE
    ]
    of_update = [(f"New sales: {text}", weight) for text, weight in sentences]
    said = [f"{WARNING}{text}" if weight < Weight.NOTE else text for text, weight in (*of_file, *of_update)]
    covered = update.file.days[update.coverage.covered[update.timeline.place(update.file.days)]]
    new_days = None
    if update.file.dated and len(covered):
        new_days = date.fromordinal(int(covered.min())), date.fromordinal(int(covered.max()))
    warnings = (in_plain_words(text) for text, weight in of_file if weight < Weight.NOTE)
    return NewSales(
        replace(longer, notes=(*renewed_notes(longer, new_days), *said)),
        (*(text for text, _ in sentences), *warnings),
        doubts,
        replaces=bool(update.changed.any()) or _replaces_waiting_lines(update),
    )


def _update(products: Assortment, read: SalesReading, settings: Settings) -> Update:
    findings = Findings(NEW_SALES)
    findings.take_remarks(read.findings)
    file = placed(products, replace(read, findings=findings), settings)
    timeline = Timeline.of(products, file.first_day, np.append(file.days, file.lines.day), settings)
    timeline = with_lone_day(with_first_sales(timeline, file, products.demand_mean == 0), file)
    update = updated(timeline, file)
    if file.dated:  # for the remarks on its returns and blanks
        timeline.totals(file.lines.only(update.coverage.covered[timeline.place(file.lines.day)]), findings)
    return update


def _with_right_sign(products: Assortment, read: SalesReading, settings: Settings) -> Update:
    """Negative lines alone are read as issues from stock, but a few of them may be credit notes."""
    update = _update(products, read, settings)
    was_turned = any(READ_AS_ISSUES in remark for remark in read.findings.remarks)
    if not was_turned or any(READ_AS_ISSUES in note for note in products.notes):
        return update
    is_small = np.nansum(update.file.lines.units) < _CREDIT_NOTES * update.timeline.usual_total
    if not is_small and (update.coverage.covered & ~update.coverage.held).any():
        return update
    if not is_small and update.coverage.covered.any() and len(update.file.lines) > len(products):
        return update
    findings = Findings(NEW_SALES)
    findings.remarks = {
        text: each for text, each in read.findings.remarks.items() if READ_AS_ISSUES not in text
    }
    credit_notes = replace(read.sales, quantity=-read.sales.quantity)
    return _update(products, replace(read, sales=credit_notes, findings=findings), settings)


def _waiting(update: Update, lines: SaleLines) -> SaleLines:
    """The lines in periods that the history did not have."""
    timeline = update.timeline
    waits = ~timeline.observed[timeline.calendar.numbers(lines.day)]
    return lines.only(
        waits & (lines.day >= timeline.calendar.start(timeline.stored.start)) & (lines.units != 0)
    )


def _differ(first: SaleLines, second: SaleLines) -> bool:
    first, second = first.in_order(), second.in_order()
    columns = (first.product, second.product), (first.day, second.day), (first.units, second.units)
    return not all(np.array_equal(one, other, equal_nan=True) for one, other in columns)


def _waiting_lines_changed(update: Update) -> bool:
    return _differ(_waiting(update, update.timeline.lines), _waiting(update, update.lines))


def _replaces_waiting_lines(update: Update) -> bool:
    before, after = _waiting(update, update.timeline.lines), _waiting(update, update.lines)
    return not update.coverage.as_totals and _differ(before, after.only(np.isin(after.day, before.day)))


def _has_new_days(update: Update) -> bool:
    timeline = update.timeline
    is_new = update.known_days & ~np.isin(timeline.days, timeline.memory.covered)
    return bool((is_new & (timeline.period_of_day >= timeline.stored.stop)).any())


def _longer(products: Assortment, update: Update, digest: str) -> Assortment:
    timeline, kept = update.timeline, update.kept
    first_day = date.fromordinal(timeline.calendar.start(kept.start))
    known_days = timeline.days[update.known_days]
    last_day = int(known_days.max(initial=timeline.calendar.start(kept.stop) - 1))
    is_placed = update.file.dated or timeline.memory.assumed_first_day
    memory = SalesDays(
        products.sku,
        latest_lines(update.lines, last_day, products.period).in_order(),
        known_days,
        update.trading,
        (timeline.corrections + update.corrections).in_order(),
        (*timeline.memory.files, digest),
        assumed_first_day=first_day if is_placed and not products.first_day else None,
    )
    # The forecast's columns are the history's, so it moves with the history's first period.
    earlier = timeline.stored.start - kept.start if products.has_forecast else 0
    if kept.stop > timeline.stored.stop:
        products = _with_order_days(products)
    assumed = products.assumed_first_day
    return replace(
        with_history(products, np.ascontiguousarray(update.history[:, kept])),
        first_day=products.first_day and first_day,
        assumed_first_day=assumed and start_of(assumed, products.period, kept.start - timeline.stored.start),
        forecast=np.pad(products.forecast, ((0, 0), (earlier, 0)), constant_values=np.nan),
        sales_days=memory,
    )


def _with_order_days(products: Assortment) -> Assortment:
    """A cycle without an order day begins with the plan. Left so, each new period would have an order."""
    if not lacks_order_day(products).any():
        return products
    # In a list without any date, the plan's first period is the one that is running today.
    first = plan_start(products) or date.today()
    days = products.order_day or (None,) * len(products)
    return replace(products, order_day=tuple(day or first for day in days))
