"""Orders that were cancelled, or never placed."""

from collections.abc import Collection, Sequence

import numpy as np

from dms_core.inputs.columns import has_other_words, hints
from dms_core.inputs.sales.rows.kinds import Kinds
from dms_core.inputs.sales.rows.lines import Lines
from dms_core.model import Bools, count, named, quoted
from dms_core.sheets import NO_WORDS, Findings, Weight, distinct


def without_cancelled(
    lines: Lines, columns: Sequence[Kinds], settled: Collection[str], findings: Findings
) -> Bools:
    """Which rows still count."""
    marks = {kinds.label: _by_value(lines, kinds) for kinds in columns if "void" not in kinds.said}
    for label in lines.others:
        if (
            "void" in hints(label)
            and label not in settled
            and not hints(label) & {"quantity", "money", "price"}
        ):
            kinds = Kinds.of(lines.table, label)
            marked = ~kinds.rows([value for value in kinds.values if value.casefold() in NO_WORDS])
            # A date on most orders is the last day on which they may be delivered.
            if marked.mean() <= 0.5 or len(kinds.values) == 2:
                marks[label] = marked
    marks = {label: marked for label, marked in marks.items() if marked.any()}
    cancelled = np.logical_or.reduce([np.zeros(len(lines.factor), dtype=bool), *marks.values()])
    if marks:
        findings.tell(
            f"left out {count(int(cancelled.sum()), 'row')} that {' or '.join(map(quoted, marks))} marks as"
            " cancelled.",
            Weight.GRAVE if cancelled.mean() > 0.6 else Weight.NOTE,
        )
    for kinds in columns:
        if (
            "status" in kinds.said
            and 1 < len(kinds.names) <= 12
            and (left := kinds.values)
            and not cancelled.all()
        ):
            counted = sorted({left[code] for code in np.unique(kinds.codes[~cancelled])} - {""})
            findings.tell(
                f"under {quoted(kinds.label)}, {named(counted, 12)} count as demand (--keep-rows).",
                Weight.ROUTINE,
            )
    return ~cancelled


def _by_value(lines: Lines, kinds: Kinds) -> Bools:
    is_status = "status" in kinds.said
    marked = kinds.rows(
        [
            value
            for value in kinds.hinting("void") - kinds.hinting("negation")
            if is_status or not has_other_words(value)
        ]
    )
    if is_status or marked.sum() < 3:
        return marked
    # A word that stays with its products, such as Draft among beers, describes them and not the order.
    products = distinct(lines.table.cells[lines.sku])[0]
    return marked & bool(np.isin(products[~marked], products[marked]).any())
