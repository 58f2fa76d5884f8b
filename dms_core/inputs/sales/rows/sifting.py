"""The stages that leave a table's sales, in their order."""

from dataclasses import replace

from dms_core.inputs.columns import Parts
from dms_core.inputs.sales.rows.cancelled import without_cancelled
from dms_core.inputs.sales.rows.kinds import as_chosen, kinds_of
from dms_core.inputs.sales.rows.lines import Lines
from dms_core.inputs.sales.rows.measures import of_one_measure
from dms_core.inputs.sales.rows.movements import issues_only
from dms_core.inputs.sales.rows.order_lines import with_first_lines_spread
from dms_core.inputs.sales.rows.pack_units import PackSizes, in_one_unit
from dms_core.inputs.sales.rows.totals import without_totals
from dms_core.sheets import FileOptions, Findings, Table


def sold_lines(
    table: Table, parts: Parts, options: FileOptions, sizes: PackSizes, findings: Findings
) -> Lines:
    lines = without_totals(Lines.of(table, parts, options.decimal), findings)
    lines = with_first_lines_spread(lines, findings)
    lines, settled = as_chosen(lines, options.keep_rows, findings)
    if not len(lines.factor):
        return lines
    columns = kinds_of(lines, settled)
    if not (measured := of_one_measure(lines, columns, findings)).all() and measured.any():
        lines = lines.only(measured)
        columns = kinds_of(lines, settled)
    factor = without_cancelled(lines, columns, settled, findings).astype(float)
    if not (settled or findings.blocked):
        factor *= issues_only(replace(lines, factor=factor), columns, findings)
    lines = lines.times(factor)
    return lines.times(in_one_unit(lines, sizes, findings))
