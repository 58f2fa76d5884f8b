"""A history with a date on each row: one row a sale, or one column a product."""

import re
from dataclasses import replace

import numpy as np

from dms_core.freight import mode_of
from dms_core.inputs.columns import SPEEDS, Parts, hints
from dms_core.inputs.sales.entries import Sales, check_quantities, products_of, span_of_days
from dms_core.inputs.sales.times import Timing, read_times
from dms_core.model import Floats, Ints, Problem, count, named, quoted
from dms_core.sheets import Findings, NumberReader, Table, Weight, as_text, distinct, month_number


def read_transactions(
    table: Table, parts: Parts, factor: Floats, reader: NumberReader, timing: Timing
) -> Sales:
    """`factor` has one entry a row."""
    findings, label = reader.findings, parts.columns["quantity"]
    used = ", ".join(f"{name} from {quoted(header)}" for name, header in parts.columns.items())
    findings.tell(f"one row a sale, with {used}.", Weight.ROUTINE)
    content = table.content(label)
    if not content.filled and table.blank(label).all():
        findings.refuse(
            Problem("The column holds no quantity.", "Export the quantities sold too.", column=label)
        )
    if "quantity" not in hints(label) and not content.whole and (content.cents or "sold" in hints(label)):
        findings.warn(f"{quoted(label)} was read as units sold. Check that it is not money.", Weight.GRAVE)
    elif (
        hints(label) >= {"sold", "demand", "outflow"}
        and "quantity" not in hints(label)
        and not re.search("unit|sold", label, re.IGNORECASE)
    ):
        findings.warn(f"{quoted(label)} was read as units sold. Check that it is not money.")
    product, names = products_of(table, parts.columns["sku"], findings)
    quantity = reader.read([label], dash=0.0).values
    check_quantities(quantity, table, [label], findings)
    mode, modes = _modes(table, parts.columns["mode"], findings) if "mode" in parts.columns else (None, ())
    with np.errstate(invalid="ignore"):
        quantity = np.where(factor == 0, 0.0, quantity * factor)
    return replace(
        _timed(table, parts, timing, findings),
        names=names,
        product=product,
        quantity=quantity,
        mode=mode,
        modes=modes,
    )


def read_product_columns(table: Table, parts: Parts, reader: NumberReader, timing: Timing) -> Sales:
    findings, labels = reader.findings, list(parts.products)
    findings.tell(
        f"date from {quoted(parts.columns['date'])}, and {count(len(labels), 'column')} of one product each:"
        f" {named(labels, 3)}.",
        Weight.ROUTINE,
    )
    quantity = reader.read(labels, dash=0.0).values
    check_quantities(quantity, table, labels, findings)
    once = _timed(table, parts, timing, findings)
    days = np.unique(once.time[once.time > 0])
    return replace(
        once,
        names=[table.by_label[label].name or label for label in labels]
        if len({table.by_label[e].name for e in labels}) == len(labels)
        else labels,
        row=np.tile(once.row, len(labels)),
        product=np.repeat(np.arange(len(labels)), len(table.rows)),
        time=np.tile(once.time, len(labels)),
        quantity=quantity,
        span=once.span or (span_of_days(days) if once.dated and len(days) > 1 else ""),
    )


def _timed(table: Table, parts: Parts, timing: Timing, findings: Findings) -> Sales:
    """An entry a row, with no product or quantity yet."""
    time, dated, span = read_times(table, parts, timing, findings)
    first = None if dated or not (time >= 0).any() else int(time[time >= 0].min())
    months = not dated and bool(month_number(as_text(table.cells[parts.columns["date"]].iloc[0])))
    return Sales(
        [], table.rows, time[:0], time, np.empty(0), dated, span, first_number=first, named_months=months
    )


def _modes(table: Table, label: str, findings: Findings) -> tuple[Ints | None, tuple[str, ...]]:
    codes, cells = distinct(table.cells[label])
    names = [as_text(cell) for cell in cells]
    modes = tuple(name.casefold() if name.casefold() in SPEEDS else mode_of(name) or "" for name in names)
    unknown = sorted(name for name, mode in zip(names, modes, strict=True) if name and not mode)
    if unknown:
        findings.tell(f"{named(unknown)} in {quoted(label)}: not air, sea, road or rail.", Weight.ROUTINE)
    return (codes, modes) if any(modes) else (None, ())
