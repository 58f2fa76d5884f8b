"""A table that holds a forecast, perhaps beside actual sales, made to read like one of sales alone."""

import re
from dataclasses import replace

from dms_core.inputs.columns.period_headers import period_labels
from dms_core.inputs.columns.topics import hints
from dms_core.sheets import FileOptions, Table

_FORECAST = re.compile(r"forecast(ed)?|fcst|prognose|prévision|prediction|predicted|yhat", re.IGNORECASE)
_PLAN = re.compile(r"\b(plan(ned)?|budget|expected)\b", re.IGNORECASE)
_NO_QUANTITY = re.compile(
    r"date|week|month|period|version|error|accuracy|revenue|value|lower|upper|[%$€£]", re.IGNORECASE
)


def as_sales(table: Table, options: FileOptions) -> tuple[Table, FileOptions]:
    """A column called Forecast is the quantity, also beside actual sales. So is 'Forecast Jan'."""
    for words in (_FORECAST, _PLAN):
        marked = [
            each for each in table.headers if words.search(f"{each.name} {each.group}".replace("_", " "))
        ]
        bare = [
            replace(each, name=words.sub("", each.name.replace("_", " ")).strip(" -()")) for each in marked
        ]
        if periods := set(period_labels(bare, of_forecast=True)):
            # Other columns of periods, such as the actual sales, are left out.
            headers = {each.label: each for each in bare if each.label in periods}
            others = set(
                period_labels([each for each in table.headers if each.label not in periods], fewest=1)
            )
            kept = (headers.get(each.label, each) for each in table.headers if each.label not in others)
            return replace(table, headers=tuple(kept)), options
        quantities = [
            each
            for each in marked
            if words.search(each.name.replace("_", " ")) and not _NO_QUANTITY.search(each.name)
        ]
        if quantities and "quantity" not in options.columns:
            return table, replace(options, columns={"quantity": quantities[0].label, **options.columns})
    hinted = [
        each.label
        for each in table.headers
        if "forecast" in hints(each.name)
        and not _NO_QUANTITY.search(each.name)
        and len(table.content(each.label).known)
    ]
    if len(hinted) == 1 and "quantity" not in options.columns:
        return table, replace(options, columns={"quantity": hinted[0], **options.columns})
    return table, options
