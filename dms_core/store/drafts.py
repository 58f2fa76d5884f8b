"""How a list is made in the dashboard: its files, the settings and the edits."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from pydantic import TypeAdapter, ValidationError

from dms_core.inputs import Settings
from dms_core.inputs.products import Edits, exact_csv, model_table
from dms_core.model import Assortment, Floats, labels
from dms_core.samples import SAMPLES, load_sample, sample_files
from dms_core.sheets import FileOptions, Table, texts

VERSION = 2

#: Keeps a file's content under a key.
Keep = Callable[[str, bytes], None]


@dataclass(frozen=True)
class KeptFile:
    name: str
    #: From the content alone, so that it can key a cache.
    key: str
    uploaded: bool = False

    @classmethod
    def of(cls, name: str, content: bytes, keep: Keep, uploaded: bool = False) -> "KeptFile":
        key = f"file-{hashlib.sha256(content).hexdigest()[:32]}"
        keep(key, content)
        return cls(name, key, uploaded)


@dataclass(frozen=True)
class Draft:
    products: KeptFile | None = None
    history: KeptFile | None = None
    settings: Settings = field(default_factory=Settings)
    edits: Edits = field(default_factory=Edits)
    forecast: KeptFile | None = None
    #: Files of later sales, in the order in which they were added to the history.
    new_sales: tuple[KeptFile, ...] = ()

    @property
    def file_keys(self) -> set[str]:
        return {file.key for file in (self.products, self.history, self.forecast, *self.new_sales) if file}

    def with_products(self, file: KeptFile) -> "Draft":
        """Another product list: the lane and the defaults stay, and other files only if uploaded."""
        draft = self if self.history and self.history.uploaded else self.with_history(None)
        draft = draft if draft.forecast and draft.forecast.uploaded else draft.with_forecast(None)
        settings = replace(draft.settings, products=FileOptions(), skip_bad_rows=False)
        return replace(draft, products=file, settings=settings, edits=Edits())

    def revised(self, file: KeptFile) -> "Draft":
        """A new version of the same list: every choice stays. Edits go, since their rows may have moved."""
        return replace(
            self, products=file, settings=replace(self.settings, skip_bad_rows=False), edits=Edits()
        )

    def with_history(self, file: KeptFile | None) -> "Draft":
        settings = replace(self.settings, history=FileOptions(), empirical=False)
        return replace(self, history=file, settings=settings, new_sales=())

    def with_forecast(self, file: KeptFile | None) -> "Draft":
        return replace(self, forecast=file, settings=replace(self.settings, forecast=FileOptions()))

    def with_setting(self, path: tuple[str, ...], value: object) -> "Draft":
        """See `Settings.changed`. Reading another table voids the old one's mapping and edits."""
        draft = replace(self, settings=self.settings.changed(path, value))
        if path[-1] not in ("sheet", "header_row", "encoding"):
            return draft
        edits = Edits() if path[0] == "products" else self.edits
        return replace(draft, settings=draft.settings.changed((path[0], "columns"), {}), edits=edits)

    def to_source(self) -> dict[str, Any]:
        """Safe for JSON."""
        return json.loads(json.dumps({"version": VERSION, "draft": asdict(self)}))

    @classmethod
    def from_source(cls, source: Mapping[str, Any] | None) -> "Draft | None":
        """None for a source that holds no draft that this version can read."""
        if not source or source.get("version") not in (1, VERSION):
            return None
        try:
            draft = _DRAFTS.validate_python(source.get("draft"))
        except ValidationError:
            return None
        # A draft is read as it was stored, and version 1 knew no column of growth.
        return (
            draft
            if source["version"] > 1
            else draft.with_setting(("products", "columns", "yearly_growth"), "")
        )


_DRAFTS = TypeAdapter(Draft)


def is_revision(old: Table, new: Table) -> bool:
    """Whether `new` has all the columns of `old`, and half of the shorter list's products."""
    if not set(old.by_label) <= set(new.by_label):
        return False
    before, after = (set(texts(table.cells[old.key])) for table in (old, new))
    return 2 * len(before & after) >= min(len(before), len(after)) > 0


def draft_of(assortment: Assortment, keep: Keep) -> Draft:
    """For a list whose own files are not at hand: a sample's files, or else the list in model units."""
    for key, sample in SAMPLES.items():
        named = sample.assortment_type is None and assortment.name.startswith(sample.title)
        if named and assortment.fingerprint == load_sample(key).fingerprint:
            products, sales = sample_files(key)
            return Draft(
                KeptFile.of(assortment.name, products.read_bytes(), keep),
                KeptFile.of(sales.name, sales.read_bytes(), keep),
            )

    def by_period(name: str, values: Floats) -> KeptFile | None:
        if not np.isfinite(values).any():
            return None
        periods = labels(assortment, 0, values.shape[1])
        headers = periods if assortment.first_day else [f"{assortment.period} {number}" for number in periods]
        table = pd.DataFrame(np.array(values), columns=headers)
        table.insert(0, "sku", assortment.sku)
        return KeptFile.of(name, exact_csv(table), keep)

    return Draft(
        KeptFile.of(assortment.name, exact_csv(model_table(assortment)), keep),
        by_period("The list's own history", assortment.history),
        Settings(period=assortment.period, empirical=assortment.empirical),
        forecast=by_period("The list's own forecast", assortment.forecast),
    )
