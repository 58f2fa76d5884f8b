"""Which of the given tables are the report, or the rate card."""

from collections.abc import Callable, Mapping, Sequence

from dms_core.inputs.columns import Parts, find_header
from dms_core.model import refusal, some
from dms_core.sheets import Findings, Question, Table, Weight

_FindParts = Callable[[Table, Mapping[str, str], Findings], Parts]


def tables_to_read(
    tables: Sequence[Table],
    holds: Callable[[Table], bool],
    find_parts: _FindParts,
    chosen: Mapping[str, str],
    findings: Findings,
) -> list[Table]:
    """Those that `holds` knows, or else the likeliest, since the user says there is one; and their likes."""
    filled = [table for table in tables if len(table.rows)]
    if not filled:
        raise refusal(f"The {findings.subject} has no rows.", "Give a table with rows under its header.")
    if len(tables) == 1:
        return list(tables)
    merits = {}
    for table in filled:
        trial = Findings(findings.subject)
        parts = find_parts(table, chosen_in(table, filled, chosen), trial)
        merits[table] = all(isinstance(each, Question) for each in trial.problems), len(parts.columns)
    held = [table for table in filled if holds(table)]
    # A summary sheet has freight on it too, but no products.
    known = [table for table in held if merits[table][0]] or [max(held or filled, key=merits.__getitem__)]
    layouts = [set(table.by_label) for table in known]
    taken = [table for table in filled if set(table.by_label) in layouts]
    if passed := [table for table in tables if table not in taken]:
        doubtful = any(table in held or merits.get(table, (False,))[0] for table in passed)
        text = f"passed over {some([table.title for table in passed])}: not read as a {findings.subject}."
        findings.tell(text, Weight.DOUBT if doubtful else Weight.NOTE)
    return taken


def chosen_in(table: Table, tables: Sequence[Table], chosen: Mapping[str, str]) -> dict[str, str]:
    """The user's choices, but for headers that only the other tables have."""
    return {
        part: header
        for part, header in chosen.items()
        if find_header(table, header) or not any(find_header(each, header) for each in tables)
    }
