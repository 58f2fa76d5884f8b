"""The draft of a list that is already stored, to edit it again."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from dms_core.inputs import Settings
from dms_core.inputs.products import exact_csv, is_export_of, model_table, was_exported_from
from dms_core.model import Assortment, Floats, InputError, labels
from dms_core.samples import (
    DEFAULT_SAMPLE,
    SAMPLES,
    list_without_timetables,
    load_sample,
    sample_files,
    sample_without_timetables,
)
from dms_core.sheets import File, FileOptions
from dms_core.store.draft_reading import DraftReader, open_once
from dms_core.store.drafts import Draft, KeptFile
from dms_core.store.packed_sales_days import packed_days


def reopened_draft(reader: DraftReader, assortment: Assortment, made_from: Draft | None) -> Draft:
    """A draft that reads as the stored list: its own files only if they still do."""
    if made_from and made_from.has_list and all(reader.load(key) is not None for key in made_from.file_keys):
        with suppress(InputError):
            if _same_figures(reader.list_of(made_from), assortment):
                return made_from
        return replace(_in_model_units(reader, assortment), as_stored=True)
    has_new_sales = assortment.sales_days and assortment.sales_days.files
    for key, sample in SAMPLES.items():
        named = sample.assortment_type is None and assortment.name.startswith(sample.title)
        if named and not has_new_sales and (listed := _list_of_sample(key, assortment)):
            sales = sample_files(key)[1]
            return Draft(
                (KeptFile.of(assortment.name, listed, reader.keep),),
                (KeptFile.of(sales.name, sales.read_bytes(), reader.keep),),
            )
    return _in_model_units(reader, assortment)


def draft_of_export(
    reader: DraftReader, upload: File, assortment: Assortment, made_from: Draft | None
) -> Draft | None:
    """The draft for an upload that is the list in use in model units, or its workbook; else None.

    Unchanged, it reopens the list as it is. Changed, it keeps the list's history and forecast.
    """
    try:
        tables = open_once(upload, FileOptions())
    except InputError:
        return None
    if not (table := next((each for each in tables if was_exported_from(each, assortment)), None)):
        return None
    if is_export_of(table, assortment):
        return reopened_draft(reader, assortment, made_from)
    kept = KeptFile.of(upload.name, upload.content, reader.keep, uploaded=True)
    draft = replace(_in_model_units(reader, assortment), products=(kept,))
    return draft.with_setting(("products", "sheet"), table.sheet or None)


def _in_model_units(reader: DraftReader, assortment: Assortment) -> Draft:
    def by_period(name: str, values: Floats) -> tuple[KeptFile, ...]:
        if not np.isfinite(values).any():
            return ()
        periods = labels(assortment, 0, values.shape[1])
        headers = periods if assortment.first_day else [f"{assortment.period} {number}" for number in periods]
        table = pd.DataFrame(np.array(values), columns=headers)
        table.insert(0, "sku", assortment.sku)
        return (KeptFile.of(name, exact_csv(table), reader.keep),)

    days = packed_days(assortment.sales_days).encode()
    return Draft(
        (KeptFile.of(assortment.name, exact_csv(model_table(assortment)), reader.keep),),
        by_period("The list's own history", assortment.history),
        Settings(period=assortment.period, empirical=assortment.empirical),
        forecast=by_period("The list's own forecast", assortment.forecast),
        sales_days=KeptFile.of("The list's sales by the day", days, reader.keep) if days else None,
    )


def _list_of_sample(key: str, stored: Assortment) -> bytes | None:
    """The file of the sample's product list, if the `stored` list is that sample."""
    if _same_figures(load_sample(key), stored):
        return sample_files(key)[0].read_bytes()
    if key == DEFAULT_SAMPLE and _same_figures(sample_without_timetables(), stored):
        return list_without_timetables()
    return None


def _same_figures(fresh: Assortment, stored: Assortment) -> bool:
    """The wording of notes may have changed, format 1 kept no dates, and formats 1 and 2 no places."""
    alike = replace(
        fresh,
        notes=stored.notes,
        name=stored.name,
        first_day=stored.first_day and fresh.first_day,
        fast_service=(),
        slow_service=(),
        carried={name: texts for name, texts in fresh.carried.items() if name in stored.carried},
    )
    return alike.fingerprint == replace(stored, fast_service=(), slow_service=()).fingerprint
