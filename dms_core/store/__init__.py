"""Workspaces, scenario files, and the drafts that lists are made from."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.store import documents, records, supplier_table
    from dms_core.store.database import LOOPBACK, StoreError, serves_one_person
    from dms_core.store.documents import MAX_BYTES, read_scenario, scenario_bytes
    from dms_core.store.draft_files import Shelf
    from dms_core.store.drafts import BESIDE_THE_LIST, Draft, KeptFile, lost_between
    from dms_core.store.ending_columns import ENDING_COLUMNS, with_ending_columns
    from dms_core.store.reopening import draft_of_export, reopened_draft
    from dms_core.store.scenario import MAX_NAME_LENGTH, Scenario
    from dms_core.store.supplier_edits import with_supplier_edit, without_supplier_edits
    from dms_core.store.supplier_table import SupplierTable, without_closures
    from dms_core.store.view import View
    from dms_core.store.work import KeptDocument, StockTable, Tightened, Work
    from dms_core.store.workspace import KEPT_REVISIONS, HistoryEntry, Workspace

__getattr__ = on_first_use(__name__, __file__)
