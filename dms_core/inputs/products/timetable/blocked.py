"""Which products of a list are not bought again."""

import numpy as np

from dms_core.inputs.columns import (
    BLOCKED,
    BUYING,
    MOST_COLUMNS,
    TICKS,
    Mark,
    buying_columns,
    heading_in,
    read_mark,
)
from dms_core.inputs.products.timetable.date_cells import reject_problems
from dms_core.inputs.products.timetable.sheet_cells import SheetCells
from dms_core.model import Bools, Floats, Problem, count, named, quoted
from dms_core.sheets import cell_fault, texts


def read_can_order(cells: SheetCells) -> Floats | None:
    """1, 0, or NaN where the list does not say. A product is stopped if any column says so."""
    table, names = cells.table, [name for name in BUYING if name in cells.columns]
    if not names:
        return None
    meant = {cells.columns[name]: name for name in names if cells.is_meant(name)}
    used = {label for name, label in cells.columns.items() if name not in BUYING}
    labels = list(meant) or buying_columns(table, [e for e in table.by_label if e not in used][:MOST_COLUMNS])
    marks = {label: np.array([read_mark(text) for text in texts(table.cells[label])]) for label in labels}
    has_flags = any(Mark.YES in each or Mark.NO in each for each in marks.values())
    stopped, said = np.zeros((2, len(table.rows)), dtype=bool)
    for label, own in marks.items():
        is_flag = Mark.YES in own or Mark.NO in own
        heading = heading_in(table, label)
        yes_stops = meant.get(label) == BLOCKED or (heading.is_of_buying and heading.says_stopped)
        stops = (
            _stops(cells, label, own, yes_stops)
            if is_flag and (meant or heading.is_of_buying)
            else own == Mark.STOPPED
        )
        # Where the list also marks what is blocked, a product on its way out is bought until it is marked.
        if is_flag or not has_flags:
            stops |= own == Mark.FADING
        if is_flag or (meant and not stops.any()):
            _report_unknown(cells, label, own, is_error=bool(meant))
        if stops.all() and len(stops) > 1 and not meant:
            cells.findings.warn(
                f"{quoted(label)} was not used, since it would block every product. To use it, map it to"
                " can_order or blocked (--column blocked=HEADER)."
            )
            continue
        if stops.any() and label != "can_order":
            words = named(sorted(set(texts(table.cells[label])[stops]) - {""}), 3) or "A blank"
            cells.findings.note(f"{words} under {quoted(label)} means that a product is not bought again.")
        stopped, said = stopped | stops, said | stops | (own != Mark.BLANK)
    _doubt_fading(cells, marks, stopped)
    return np.where(said, ~stopped, np.nan)


def _stops(cells: SheetCells, label: str, marks: np.ndarray, yes_stops: bool) -> Bools:
    """In a column of yes and no."""
    stops = (marks == Mark.STOPPED) | (marks == (Mark.YES if yes_stops else Mark.NO))
    written = {text.casefold() for text in texts(cells.table.cells[label])} - {""}
    # Where the products that are bought have a tick, the others have nothing.
    return stops | (marks == Mark.BLANK) if written <= TICKS and not yes_stops else stops


def _report_unknown(cells: SheetCells, label: str, marks: np.ndarray, is_error: bool) -> None:
    written, unknown = texts(cells.table.cells[label]), marks == Mark.UNKNOWN
    if is_error:
        problems = [
            cell_fault(text) or Problem(f"{quoted(text)} is not understood.", "Enter yes or no.")
            if is_bad
            else None
            for text, is_bad in zip(written, unknown, strict=True)
        ]
        reject_problems(problems, cells.table.rows, label, cells.findings)
    elif unknown.any():
        cells.pass_over(label, unknown, "is neither yes nor no.")


def _doubt_fading(cells: SheetCells, marks: dict[str, np.ndarray], stopped: Bools) -> None:
    for label, own in marks.items():
        if (bought := (own == Mark.FADING) & ~stopped).any():
            example = min(texts(cells.table.cells[label])[bought])
            cells.findings.warn(
                f"Still bought, since not blocked: {count(int(bought.sum()), 'product')} with"
                f" {quoted(example)} under {quoted(label)}. To go by that column, map it to can_order"
                " (--column can_order=HEADER)."
            )
