"""A lead time that names no mode. It may be the supplier's production, or the whole time by the slow mode."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from dms_core.inputs.columns.duration_cells import read_duration
from dms_core.inputs.columns.product_codes import MOST_COLUMNS
from dms_core.inputs.columns.schema import SPEEDS
from dms_core.inputs.columns.timetable_columns import PRODUCTION_DAYS, durations_in, heading_in
from dms_core.model import Floats, quoted
from dms_core.sheets import Findings, Question, Table, Weight

#: A bare lead time that is mostly shorter than this may count weeks, or be a shop's promise to its customers.
_LEAST_DAYS = 14
_CHOICES = (
    f"If it runs until the goods are ready, map it to {PRODUCTION_DAYS} (--column {PRODUCTION_DAYS}=HEADER)."
    " If it runs until they arrive by the slow mode, map it to slow_lead_days"
    " (--column slow_lead_days=HEADER)."
)


@dataclass(frozen=True)
class Transit:
    """Where transit times can come from, beside the list's own columns."""

    #: The names of the columns that have a default.
    defaults: Collection[str] = ()
    has_rate_card: bool = False
    has_preset: bool = False
    has_shipments: bool = False


def lone_lead_time(table: Table, used: Collection[str]) -> str | None:
    """Among the other columns. One that says that it is the supplier's comes first."""
    labels = [label for label in table.by_label if label not in used][:MOST_COLUMNS]
    found = [
        label for label in labels if heading_in(table, label).is_lead_time and durations_in(table, label)
    ]
    return min(found, key=lambda label: not heading_in(table, label).is_suppliers_own, default=None)


def is_production(
    table: Table, label: str, columns: Mapping[str, str], transit: Transit, findings: Findings
) -> bool:
    """Whether the lone lead time under `label` is clearly production. If not, it warns or asks."""
    heading, days = heading_in(table, label), _days(table, label)
    given = {*columns, *transit.defaults}
    timed = [speed for speed in SPEEDS if given & {f"{speed}_lead_days", f"{speed}_lead_time"}]
    has_places = any(name.endswith(("origin", "destination")) for name in given)
    own = {
        speed: _days(table, columns[name]) for speed in SPEEDS if (name := f"{speed}_lead_days") in columns
    }
    if not (days > 0).any() or any(_mostly(each == days, each + days) for each in own.values()):
        return False  # it is empty, or repeats a mode's time
    if any(f"{speed}_lead_time" in columns for speed in SPEEDS):
        return _leave(label, findings)  # a list in model units has been through such choices
    if timed == ["fast"] and not heading.is_suppliers_own:
        return _ask(label, "The list has a time for the fast mode, and none for the slow one.", findings)
    if (
        "fast" in own
        and _mostly(own["fast"] > days, own["fast"] + days)
        and np.nanmedian(days) >= _LEAST_DAYS
    ):
        return _ask(label, "Both modes take longer, so their times may include it.", findings)
    by_lane = transit.has_rate_card or transit.has_preset or transit.has_shipments or has_places
    if not (by_lane or "slow" in timed):
        return _ask(label, "Nothing else says how long the slow mode takes.", findings)
    if not heading.is_suppliers_own:
        # A preset's times are examples, and a report's may run from the order.
        is_rough = (transit.has_preset or transit.has_shipments) and not (transit.has_rate_card or timed)
        if is_rough or "door_to_door" in heading.topics or np.nanmedian(days) < _LEAST_DAYS:
            return _leave(label, findings)
    findings.warn(
        f"{quoted(label)} was taken for the supplier's production time, and transit comes on top. If it runs"
        " until the goods arrive, map it to slow_lead_days (--column slow_lead_days=HEADER).",
        Weight.NOTE if heading.is_suppliers_own else Weight.DOUBT,
    )
    return True


def _days(table: Table, label: str) -> Floats:
    """For a sample of the rows; NaN for none."""
    unit = heading_in(table, label).unit or 1
    durations = map(read_duration, table.content(label).texts)
    return np.array([each.amount * (each.unit or unit) if each else np.nan for each in durations])


def _mostly(holds: np.ndarray, known: Floats) -> bool:
    """Whether it holds in nine of ten rows in which `known` is a number."""
    counted = np.isfinite(known)
    return bool(counted.any() and holds[counted].mean() >= 0.9)


def _leave(label: str, findings: Findings) -> bool:
    findings.warn(f"{quoted(label)} looks like a lead time, but was not used. {_CHOICES}")
    return False


def _ask(label: str, why: str, findings: Findings) -> bool:
    findings.refuse(
        Question(
            f"Is {quoted(label)} the supplier's production time? {why}",
            f"{_CHOICES} Or leave it out (--column {PRODUCTION_DAYS}=).",
            setting="columns",
            entry=PRODUCTION_DAYS,
            answers=((label, "Yes, and transit comes on top"), ("", "No")),
        )
    )
    return False
