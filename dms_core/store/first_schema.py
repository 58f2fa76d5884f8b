"""A workspace as the first schema of the database held it: one row for each part, overwritten in place.

It becomes the workspace's first revision when it is next opened.
"""

import json
import sqlite3
from contextlib import suppress
from dataclasses import replace

from dms_core.model import (
    Assortment,
    DmsError,
    PlanSettings,
    Promise,
    TargetKind,
    Tracking,
    YearSoFar,
    day_of,
    settings_for,
)
from dms_core.samples import SAMPLE_OF_FORMAT_1, load_sample
from dms_core.solver import Planner
from dms_core.store import documents
from dms_core.store.drafts import Draft, Keep, KeptFile
from dms_core.store.scenario import promise_of_target
from dms_core.store.work import KeptDocument, StockTable, Tightened, Work

_FILE = "page/file-"
#: In the order in which they were stored. The first release had only three.
_PATH_FIELDS = (
    "cut_percent", "base_year", "target_year", "growth_percent", "fast_factor_percent", "slow_factor_percent",
)  # fmt: skip
_UNREADABLE = (ValueError, LookupError, TypeError)


def take_over(database: sqlite3.Connection, workspace: str, keep: Keep) -> tuple[Work, str]:
    """The work in the old rows, and a summary for its revision. If one cannot be read, the rows stay."""
    query = "SELECT key, content FROM items WHERE workspace = ? AND key NOT LIKE ?"
    rows: dict[str, bytes] = dict(database.execute(query, (workspace, f"{_FILE}%")))
    query = "SELECT name, content FROM scenarios WHERE workspace = ? ORDER BY saved, name"
    scenarios = tuple(
        _scenario(name, content, keep) for name, content in database.execute(query, (workspace,))
    )
    if not rows and not scenarios:
        return Work.new(), "Started the workspace"
    work, trouble = _work(rows, keep)
    rename = "UPDATE items SET key = substr(key, length('page/') + 1) WHERE workspace = ? AND key LIKE ?"
    database.execute(rename, (workspace, f"{_FILE}%"))
    database.execute("DELETE FROM scenarios WHERE workspace = ?", (workspace,))
    if not trouble:
        database.executemany(
            "DELETE FROM items WHERE workspace = ? AND key = ?", [(workspace, key) for key in rows]
        )
    return replace(work, scenarios=scenarios), f"Opened the work of an earlier release{trouble}"


def _scenario(name: str, content: bytes, keep: Keep) -> KeptDocument:
    source = None
    with suppress(*_UNREADABLE):  # the page that lists it says what is wrong
        source = json.loads(content)["content"]["inputs"]["source"]
    return KeptDocument.of(name, content, source if isinstance(source, dict) else None, keep)


def _work(rows: dict[str, bytes], keep: Keep) -> tuple[Work, str]:
    work, products, settings, trouble = Work(), None, None, ""
    if content := rows.get("list"):
        name, source = "Your list", None
        with suppress(DmsError):  # the dashboard says so when it opens the list
            products, source = documents.read_list(content)
            name = products.name
        work = replace(work, products=KeptDocument.of(name, content, source, keep))
    if content := rows.get("settings"):
        try:
            settings = documents.read_settings(content)
        except DmsError:
            trouble = ", without its damaged target and limits"
        if settings and not work.products and documents.is_first_format(content):
            # That work was on the sample of its day, which was not stored with it.
            products = load_sample(SAMPLE_OF_FORMAT_1)
            work = replace(work, products=KeptDocument.of_list(products, None, keep))
    if products is None:
        products = work.opening_sample
        settings = settings or settings_for(products, PlanSettings())
    settings = settings or PlanSettings()
    work = replace(
        work, settings=replace(settings, year=None), decimal_comma=rows.get("decimal-comma") == b"1"
    )
    if settings.year:
        promise = _promise(work.settings_in_force(products), settings.year, products)
        tracking = Tracking.of(products, promise, settings.year)
        work = replace(work, tracking=replace(tracking, steering=promise is not None))
    for key in rows:
        try:
            work = _with_part(work, key, rows, products, keep)
        except _UNREADABLE:
            trouble = trouble or ", without a part that is damaged"
    return work, trouble


def _promise(settings: PlanSettings, year: YearSoFar, products: Assortment) -> Promise | None:
    """The year was steered to the target's cap, however that was stated."""
    if settings.target.kind is TargetKind.CAP:
        return Promise(settings.target.value, year.year_end)
    try:
        planner = Planner(products, policy=settings.policy, seed=settings.seed, limits=settings.limits)
        return promise_of_target(planner.scale, settings.target, year)
    except DmsError:
        return None


def _with_part(work: Work, key: str, rows: dict[str, bytes], products: Assortment, keep: Keep) -> Work:
    """With what one page kept for itself."""
    content = rows[key]
    if key == "page/draft":
        return replace(work, draft=Draft.from_source(json.loads(content)) or Draft())
    if key == "page/stock-table":
        decimal = rows.get("page/stock-decimal", b"").decode() or None
        return replace(
            work, stock=StockTable(KeptFile.of("stock table", content, keep, uploaded=True), decimal)
        )
    if key == "page/path" and not work.settings.path:
        return replace(work, path_fields=dict(zip(_PATH_FIELDS, json.loads(content), strict=False)))
    if key == "page/stress-promise":
        return replace(work, tightened=Tightened(*json.loads(content)))
    if key == "page/year-so-far" and not work.tracking.year_end:
        typed = json.loads(content)
        today = day_of(typed["today"]) if typed["today"] else None
        tracking = Tracking(
            typed["list"], day_of(typed["year_end"]), None, typed["emitted_tonnes"], None, today
        )
        counted_to = None if tracking.emitted_tonnes is None else tracking.now(products)
        return replace(work, tracking=replace(tracking, counted_to=counted_to, counted_in=tracking.year_end))
    return work
