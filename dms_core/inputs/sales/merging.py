"""Several exports of sales as one, with nothing counted twice."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from dms_core.inputs.columns import Parts, hints
from dms_core.inputs.sales.entries import (
    NO_FILE,
    SPANS_A_YEAR,
    Sales,
    span_numbers,
    span_of_days,
    span_starts,
)
from dms_core.inputs.sales.times import FEWEST_DATES_FOR_A_RHYTHM
from dms_core.model import Bools, places_of, refusal
from dms_core.sheets import Findings, Question, Table, Weight, texts

#: Two exports are of the same sales if this share of the figures on their common days agrees.
_SAME = 0.6
#: With fewer products and days in common than this, they are of different ones.
_APART = 0.2


@dataclass(frozen=True, eq=False)
class Export:
    table: Table
    parts: Parts
    sales: Sales


def merged(exports: Sequence[Export], overlap: str | None, findings: Findings) -> Sales:
    if len(exports) == 1:
        return exports[0].sales
    exports = _on_one_scale(exports, findings)
    exports.sort(
        key=lambda each: (
            each.sales.time.max(),
            each.sales.time.min(),
            len(each.sales.time),
            each.table.title,
        )
    )
    keep = [np.ones(len(each.sales.time), dtype=bool) for each in exports]
    for (first, earlier), (second, later) in combinations(enumerate(exports), 2):
        if later.sales.time.min() <= earlier.sales.time.max():
            _settle(earlier, later, keep[first], keep[second], overlap, findings)
    _warn_of_gaps(exports, findings)
    kept = [each.sales.only(rows) for each, rows in zip(exports, keep, strict=True)]
    modes = tuple(dict.fromkeys(("", *(mode for each in kept for mode in each.modes))))
    by_mode = [
        (
            np.zeros_like(each.row)
            if each.mode is None
            else np.array([modes.index(m) for m in each.modes])[each.mode]
        )
        for each in kept
    ]
    joint: dict[str, Any] = {
        name: np.concatenate([getattr(each, name) for each in kept])
        for name in ("row", "product", "time", "quantity")
    }
    sales = replace(kept[0], **joint, mode=np.concatenate(by_mode) if any(modes) else None, modes=modes)
    sales = replace(sales, in_columns=all(each.in_columns for each in kept))
    if not sales.dated:
        return replace(sales, first_number=int(sales.time.min()))
    days = np.unique(sales.time)
    return replace(
        sales, span=sales.span or (span_of_days(days) if len(days) >= FEWEST_DATES_FOR_A_RHYTHM else "")
    )


def _on_one_scale(exports: Sequence[Export], findings: Findings) -> list[Export]:
    """With one list of products, and the longest of their spans of time."""
    spans = {each.sales.span for each in exports}
    undated = [each for each in exports if not each.sales.dated]
    if undated and (
        len(undated) < len(exports) or len(spans) > 1 or None in (e.sales.first_number for e in undated)
    ):
        raise refusal(
            f"The periods of {undated[0].table.title} have no dates, so it cannot be placed among the other"
            " files.",
            "Head them with dates, or put the year in the name of the file or sheet.",
        )
    span = min(spans, key=lambda each: SPANS_A_YEAR.get(each, 366))
    if len(spans - {"", "day"}) == 1 < len(spans) or len(spans - {"", "day"}) > 1:
        findings.tell(f"some files are by the {span}, so all were added up by the {span}.", Weight.ROUGH)
    names: list[str] = []
    placed = []
    for each in sorted(exports, key=lambda each: each.table.title):
        sales, places = each.sales, places_of(each.sales.names, names)
        new = np.flatnonzero(places < 0)
        places[new] = len(names) + np.arange(len(new))
        names += [sales.names[place] for place in new]
        time = sales.time - sales.time.min() + (sales.first_number or 0)
        if sales.dated:
            time = span_starts(span_numbers(sales.time, span), span) if span else sales.time
        placed.append(
            replace(
                each, sales=replace(sales, names=names, product=places[sales.product], time=time, span=span)
            )
        )
    return placed


def _settle(
    earlier: Export, later: Export, keep_old: Bools, keep_new: Bools, overlap: str | None, findings: Findings
) -> None:
    """Clears the marks of what the other file has too."""
    old, new = earlier.sales, later.sales
    start, end = max(old.time.min(), new.time.min()), min(old.time.max(), new.time.max())
    inside = [
        keep & (each.time >= start) & (each.time <= end) & np.isfinite(each.quantity)
        for each, keep in ((old, keep_old), (new, keep_new))
    ]
    keys = [
        each.product[rows] * (end - start + 1) + each.time[rows] - start
        for each, rows in zip((old, new), inside, strict=True)
    ]
    cells, cell = np.unique(np.concatenate(keys), return_inverse=True)
    own = cell[: len(keys[0])], cell[len(keys[0]) :]
    had, has = (
        np.bincount(places, each.quantity[rows], len(cells))
        for places, each, rows in zip(own, (old, new), inside, strict=True)
    )
    in_old, in_new = (np.bincount(places, minlength=len(cells)) > 0 for places in own)
    if not ((had != 0) & in_new).any():
        return
    day = cells % (end - start + 1)
    # An export may begin or end in the middle of a day or a period.
    judged = (day > 0) & (day < end - start) & (had != 0)
    judged = (day > 0) & (day < end - start) if judged.any() else np.ones(len(cells), dtype=bool)
    fewer = max(min(((had != 0) & judged).sum(), ((has != 0) & judged).sum()), 1)
    shared, same = (((had != 0) & judged & each).sum() / fewer for each in (has != 0, np.isclose(had, has)))
    both = f"{earlier.table.title} and {later.table.title}"
    if overlap is None:
        apart = _telling_apart(earlier, later, inside)
        touching = start == end and not old.span and old.time.min() < start < new.time.max()
        if apart & ({"party", "document"} if same >= _SAME else {"party", "document", "other"}):
            overlap = "add"
        elif same >= _SAME or (touching and (has >= had).all() and same > 0):
            overlap = "replace"
        elif shared < _APART or (touching and shared < 1):
            overlap = "add"
        else:
            findings.refuse(
                Question(
                    f"{both} cover some of the same time with other figures.",
                    "Add them up (--overlap add), or let the one that reaches further count (--overlap"
                    " replace)."
                    + " If they are different years, put the year in each name."
                    * (not old.dated),
                    setting="overlap",
                    answers=(
                        ("add", "Different sales: add them up"),
                        ("replace", "The same sales: count them once"),
                    ),
                )
            )
            return
    if overlap == "add":
        findings.tell(f"{both} cover some of the same time with different sales, which were added up.")
        return
    stays = in_old & (~in_new | ((day == 0) & (had > has) & (old.time.min() < start) & (not old.span)))
    keep_old[inside[0]] = stays[own[0]]
    keep_new[inside[1]] = ~stays[own[1]]
    findings.tell(f"{both} overlap, and what both hold was counted once.")


def _telling_apart(first: Export, second: Export, inside: Sequence[Bools]) -> set[str]:
    """What the columns are about in which the two files have no value in common, such as a store."""
    found: set[str] = set()
    for label in first.table.by_label.keys() & second.table.by_label.keys():
        if label in (*first.parts.columns.values(), *first.parts.periods) or label in second.parts.periods:
            continue
        content, said = first.table.content(label), hints(label)
        if content.dates > 0.5 or (len(content.known) and not said & {"party", "document"}):
            continue
        counts_rows = all(
            len(e.known) and e.known.min() <= 2 and e.unique == 1
            for e in (content, second.table.content(label))
        )
        values = [
            set(texts(each.table.cells[label][np.isin(each.table.rows, each.sales.row[rows])])) - {""}
            for each, rows in zip((first, second), inside, strict=True)
        ]
        if all(values) and not values[0] & values[1] and not counts_rows:
            found |= said & {"party", "document"} or {"other"}
    return found


def _warn_of_gaps(exports: Sequence[Export], findings: Findings) -> None:
    steps = [int(np.diff(np.unique(each.sales.time)).max(initial=0)) for each in exports]
    span = exports[0].sales.span
    usual: float = max(2 * max(steps), 10) if exports[0].sales.dated else 1
    usual = 1.5 * 365 / SPANS_A_YEAR[span] if exports[0].sales.dated and span not in ("", "day") else usual
    reached = None
    for each in sorted(exports, key=lambda each: each.sales.time.min()):
        if reached and max(steps) and each.sales.time.min() - reached.sales.time.max() > usual:
            findings.tell(
                f"{NO_FILE} between {reached.table.title} and {each.table.title}, which counts"
                " as no sales. If a file is missing, add it.",
                Weight.GRAVE,
            )
        reached = each if not reached or each.sales.time.max() > reached.sales.time.max() else reached
