"""What a list's notes say of its history, worked out again for a longer one.

Notes are stored as text alone, so those to renew are known by their words.
"""

import re
from datetime import date

import numpy as np

from dms_core.inputs.sales.aggregation import History, doubt_silent_end
from dms_core.inputs.sales.patterns import flag_patterns
from dms_core.model import Assortment, Bools, PolicyKind, count, named, notes_under
from dms_core.sheets import WARNING, Findings

_OUTDATED = re.compile(
    r"(Warning: )?(New sales|\(?In the new sales|Short history, |Where only one period was observed"
    r"|Sales history: (nothing at all was sold in the last|the file covers only part of its [a-z ]+; the"
    r" mean))|.*\(In the new sales"
)
_EXTENT = re.compile(r"Sales history: [\d,]+ \w+(?: from (\S+) to (\S+))?(\. A \w+ with no sale counts.*)")
_ABSENT = re.compile(r"((?:Warning: )?In the product list but not in the sales history: ).*\)(\. .*)")


def renewed_notes(longer: Assortment, new_days: tuple[date, date] | None) -> list[str]:
    """Warnings first, and nothing of earlier new sales. `new_days` are the first and last day just added."""
    has_history = np.isfinite(longer.history).sum(axis=1) > 0
    sku, demand = tuple(np.array(longer.sku, dtype=object)[has_history]), longer.history[has_history]
    findings, span = Findings(), longer.period.value
    doubt_silent_end(demand, span, findings)
    flag_patterns(History(sku, demand, np.nansum(demand, axis=1), span, longer.period, {}), findings)
    notes = []
    # Under the forecast rule, the notes on trends and seasons are left out.
    for note in notes_under(PolicyKind.FORECAST, longer.notes):
        if extent := _EXTENT.fullmatch(note):
            notes.append(_extent(extent, longer, new_days))
        elif absent := _ABSENT.fullmatch(note):
            notes += _absent(absent, longer, ~has_history)
        elif not _OUTDATED.match(note):
            notes.append(note)
    return sorted([*notes, *findings.notes], key=lambda note: not note.startswith(WARNING))


def _extent(said: re.Match[str], longer: Assortment, new_days: tuple[date, date] | None) -> str:
    days = sorted([said[1], said[2], *map(str, new_days or ())]) if said[1] else []
    dates = f" from {days[0]} to {days[-1]}" if days else ""
    return f"Sales history: {count(longer.past_periods, longer.period)}{dates}{said[3]}"


def _absent(said: re.Match[str], longer: Assortment, absent: Bools) -> list[str]:
    """One note is of the products with no demand at all, and another of those whose demand the list gives."""
    without_demand = longer.demand_mean == 0
    absent = absent & (without_demand if "demand is 0" in said[2] else ~without_demand)
    codes = sorted(np.array(longer.sku, dtype=object)[absent])
    return [f"{said[1]}{count(len(codes), 'product')} ({named(codes, 10)}){said[2]}"] if codes else []
