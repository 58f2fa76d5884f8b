"""The manual's tables of columns and limits: `python -m dms_core.inputs.reference docs/*.md` renews them."""

import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from dms_core.freight import LANES, Lane
from dms_core.inputs.columns import HISTORY_COLUMNS, PRODUCT_COLUMNS, SPEEDS, Column, Group
from dms_core.inputs.products.supply import MOST_PLACES
from dms_core.model import bounds
from dms_core.sheets import MAX_FILES, sizes

_BLOCK = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
_MOST_SYNONYMS = 4


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def _columns(columns: Iterable[Column], *groups: Group) -> str:
    return _table(
        ("Column", "Given in", "Meaning", "Other headers include"),
        (
            (f"`{each.name}`", each.kind.value, each.meaning, ", ".join(each.synonyms[:_MOST_SYNONYMS]))
            for each in columns
            if each.group in groups
        ),
    )


def _mode(lane: Lane, speed: str) -> str:
    mode, km, days, rate = (
        lane.values[f"{speed}_{each}"] for each in ("mode", "distance_km", "lead_days", "cost_per_kg")
    )
    road = lane.values.get(f"{speed}_road_km")
    return f"{mode} {km:,} km{f' + road {road} km' if road else ''}, {days} days, {rate} a kg"


def _limits() -> list[tuple[str, str]]:
    return [
        ("File", f"{sizes.MAX_FILE_BYTES // sizes.MEGABYTE} MB"),
        ("Files in a folder or a zip", f"{MAX_FILES}, as large together as one file may be"),
        ("Workbook, unpacked", f"{sizes.MAX_UNPACKED_BYTES // sizes.MEGABYTE:,} MB"),
        ("Products", f"{bounds.MAX_PRODUCTS:,}"),
        ("Different names of places", f"{MOST_PLACES:,}"),
        ("Rows; columns", f"{sizes.MAX_ROWS:,}; {sizes.MAX_COLUMNS:,}"),
        ("Cells of a text file; of a sheet", f"{sizes.MAX_CELLS:,}; {sizes.MAX_WORKBOOK_CELLS:,}"),
        ("Products × periods of a history", f"{sizes.MAX_CELLS:,}"),
        ("Dates", f"{sizes.FIRST_YEAR} to {sizes.LAST_YEAR}"),
        ("Lead time", f"{bounds.MAX_LEAD_TIME} periods"),
        (
            "Demand",
            f"{bounds.MAX_DEMAND:,.0f} a period; its deviation {bounds.MAX_DEMAND_CV:,.0f} times the mean",
        ),
        (
            "Money or emission a unit",
            f"{bounds.MIN_AMOUNT:g} to {bounds.MAX_AMOUNT:g}; freight and emission may be 0",
        ),
        ("Backorder over holding cost", f"within a factor of {bounds.MAX_COST_RATIO:,.0f}"),
        *(
            (
                PRODUCT_COLUMNS[name].title.removeprefix("Fast ").capitalize(),
                f"{PRODUCT_COLUMNS[name].largest:,.0f} {unit}",
            )
            for name, unit in (("weight_kg", "kg"), ("fast_distance_km", "km"))
        ),
    ]


def with_current_tables(document: str) -> str:
    """Fill each block between `<!-- table: NAME -->` and `<!-- end -->`."""
    tables = {
        "business": _columns(PRODUCT_COLUMNS.values(), Group.KEY, Group.BUSINESS),
        "model": _columns(PRODUCT_COLUMNS.values(), Group.MODEL, Group.FILE),
        "places": _columns(PRODUCT_COLUMNS.values(), Group.PLACES),
        "terms": _columns(PRODUCT_COLUMNS.values(), Group.TERMS),
        "timetable": _columns(PRODUCT_COLUMNS.values(), Group.TIMETABLE),
        "history": _columns(HISTORY_COLUMNS.values(), Group.HISTORY),
        "lanes": _table(
            ("Lane", "Fast", "Slow"),
            ((f"`{key}`", *(_mode(lane, speed) for speed in SPEEDS)) for key, lane in LANES.items()),
        ),
        "limits": _table(("What", "Limit"), _limits()),
    }
    return _BLOCK.sub(lambda block: block[1] + tables[block[2]] + block[3], document)


if __name__ == "__main__":
    for page in map(Path, sys.argv[1:]):
        page.write_text(with_current_tables(page.read_text("utf-8")), "utf-8")
