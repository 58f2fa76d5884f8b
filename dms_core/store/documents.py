"""Lists, settings and scenarios as versioned JSON with a checksum. Nothing in a document is ever run."""

import base64
import hashlib
import json
import zlib
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from dms_core.analysis import Outcome
from dms_core.freight import factors_named
from dms_core.model import (
    TEXT_COLUMNS,
    Approach,
    Assortment,
    Baseline,
    DmsError,
    FastCeiling,
    Floats,
    GroupCap,
    Kind,
    LimitReport,
    MinFillRate,
    ModeLock,
    Pathway,
    Plan,
    PlanSettings,
    PolicyKind,
    ProductPlans,
    Promise,
    Scale,
    Target,
    TargetKind,
    YearSoFar,
    columns_of,
)
from dms_core.model.supply import closures_text, numbered, parse_closures
from dms_core.solver import without_levels
from dms_core.store import records
from dms_core.store.packed_sales_days import packed_days, unpacked_days
from dms_core.store.scenario import Scenario, Source

VERSION = 7
MAX_BYTES = 900_000_000
_MAX_HISTORY_CELLS = 250_000_000
_LIMITS = {"group-cap": GroupCap, "fast-ceiling": FastCeiling, "lock": ModeLock, "min-fill-rate": MinFillRate}
_NUMBERS = columns_of(Kind.NUMBER)
_PLAIN = (
    "sku",
    "empirical",
    "period",
    "currency",
    "name",
    "emission_source",
    "notes",
    "first_day",
    "assumed_first_day",
)
_MARGINS = ("fast_margin", "slow_margin")
_PLAN_ARRAYS = (
    "fast_base_stock",
    "slow_base_stock",
    "slow_order_cap",
    "fast_share",
    "fill_rate",
    "on_hand",
    "backlog",
    "error",
)

_Value = TypeVar("_Value")
_Record = TypeVar("_Record", bound=BaseModel)


def list_bytes(assortment: Assortment, source: Source) -> bytes:
    return _seal("list", _list_record(assortment, source))


def read_list(content: bytes) -> tuple[Assortment, Source]:
    return _open("list", content, records.ListRecord, lambda record: (_assortment(record), record.source))


def read_settings(content: bytes) -> PlanSettings:
    """As the first schema of the database kept them, in a document of their own."""
    return _open("settings", content, records.SettingsRecord, _settings)


def is_first_format(content: bytes) -> bool:
    """Of a document that has been read without error."""
    return bool(json.loads(content)["version"] == 1)


def scenario_bytes(scenario: Scenario) -> bytes:
    outcome, planned = scenario.outcome, scenario.outcome.plan.assortment
    target = outcome.plan.target
    results = {
        "approach": outcome.plan.approach.value,
        "plan": _plan_record(outcome.plan),
        "cheapest": _plan_record(outcome.cheapest),
        "scale": {name: getattr(outcome.scale, name) for name in records.ScaleRecord.model_fields},
        "expected": None
        if planned is outcome.listed
        else (planned.demand_mean.tolist(), planned.demand_std.tolist()),
        "baseline": {
            name: getattr(outcome.baseline.products, name).tolist()
            for name in records.BaselineRecord.model_fields
        }
        if outcome.baseline.products is not outcome.cheapest.products
        else None,
        "range_tonnes": outcome.range_tonnes,
        "steered_target": None if target == scenario.settings.target else (target.kind, target.value),
    }
    settings, inputs = settings_record(scenario.settings), _list_record(scenario.assortment, scenario.source)
    return _seal(
        "scenario", {"name": scenario.name, "settings": settings, "inputs": inputs, "results": results}
    )


def read_scenario(content: bytes) -> Scenario:
    return _open("scenario", content, records.ScenarioRecord, _scenario)


def _checksum(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _seal(kind: str, content: dict[str, Any]) -> bytes:
    content = json.loads(json.dumps(content, default=str))  # as it will be read back: keys and dates as text
    document = {"format": f"dms-{kind}", "version": VERSION, "sha256": _checksum(content), "content": content}
    return json.dumps(document, separators=(",", ":")).encode()


def _open(kind: str, content: bytes, shape: type[_Record], build: Callable[[_Record], _Value]) -> _Value:
    if len(content) > MAX_BYTES:
        raise DmsError(f"The {kind} file is above the limit of {MAX_BYTES // 10**6} MB. Save a shorter list.")
    damaged = f"The {kind} file is damaged: it was cut short or changed after saving. Use another copy of it."
    foreign = f"This is not a {kind} file of this planner. Choose a file that was saved as a {kind}."
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        raise DmsError(damaged if f"dms-{kind}".encode() in content[:100] else foreign) from None
    if not isinstance(document, dict) or document.get("format") != f"dms-{kind}":
        raise DmsError(foreign)
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise DmsError(
            f"The {kind} was saved by a newer release (format {version}; this one reads up to {VERSION}). "
            "Update the planner to open it."
        )
    try:
        if version in range(1, VERSION + 1) and document["sha256"] == _checksum(document["content"]):
            return build(shape.model_validate(document["content"]))
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError, zlib.error):
        pass
    raise DmsError(damaged)


def _numbers(values: Floats) -> list[float | None]:
    return [value if value == value else None for value in values.tolist()]


def _list_record(assortment: Assortment, source: Source) -> dict[str, Any]:
    services, service_of = numbered((*assortment.fast_service, *assortment.slow_service))
    delays = {row: place for place, row in enumerate(dict.fromkeys(assortment.slow_delay_chances))}
    closures = {row: place for place, row in enumerate(dict.fromkeys(assortment.closed))}
    return {name: getattr(assortment, name) for name in _PLAIN} | {
        "closures": [closures_text(row) for row in closures],
        "closures_of": [closures[row] for row in assortment.closed],
        "dates": {name: getattr(assortment, name) for name in columns_of(Kind.DATE)},
        "delays": list(delays),
        "delay_of": [delays[row] for row in assortment.slow_delay_chances],
        "services": [asdict(each) for each in services],
        "service_of": service_of,
        "factors": [asdict(each) for each in assortment.factors],
        "numbers": {name: _numbers(getattr(assortment, name)) for name in _NUMBERS},
        "flags": {name: getattr(assortment, name).tolist() for name in columns_of(Kind.FLAG)},
        "modes": {name: getattr(assortment, name) for name in TEXT_COLUMNS},
        "carried": list(assortment.carried.items()),
        "history_periods": assortment.history.shape[1],
        "history": _packed(assortment.history),
        "forecast_periods": assortment.forecast.shape[1],
        "forecast": _packed(assortment.forecast),
        "sales_days": packed_days(assortment.sales_days),
        "source": source,
    }


def _packed(table: Floats) -> str:
    return base64.b64encode(zlib.compress(table.astype("<f8").tobytes(), 3)).decode()


def _unpacked(text: str, products: int, periods: int) -> Floats:
    if products * periods > _MAX_HISTORY_CELLS:
        raise ValueError
    content = zlib.decompressobj().decompress(base64.b64decode(text), 8 * products * periods + 1)
    return np.frombuffer(content, "<f8").reshape(products, periods)


def _assortment(record: records.ListRecord) -> Assortment:
    for stored, kind in ((record.numbers, Kind.NUMBER), (record.flags, Kind.FLAG), (record.dates, Kind.DATE)):
        if not set(stored) <= set(columns_of(kind)):
            raise ValueError
    columns: dict[Any, Any] = {name: np.array(values, dtype=float) for name, values in record.numbers.items()}
    columns |= record.model_dump(include=set(_PLAIN))
    columns.update(
        [
            *record.flags.items(),
            *record.modes.items(),
            *record.dates.items(),
            ("carried", dict(record.carried)),
        ]
    )
    services = tuple(record.services[place] if place >= 0 else None for place in record.service_of)
    delays = [tuple(row) for row in record.delays]
    closures = [parse_closures(text) for text in record.closures]
    return Assortment(
        **columns,
        fast_service=services[: len(record.sku)],
        slow_service=services[len(record.sku) :],
        factors=factors_named(record.emission_source) if record.factors is None else tuple(record.factors),
        slow_delay_chances=tuple(delays[place] for place in record.delay_of),
        closed=tuple(closures[place] for place in record.closures_of),
        history=_unpacked(record.history, len(record.sku), record.history_periods),
        forecast=_unpacked(record.forecast, len(record.sku), record.forecast_periods),
        sales_days=unpacked_days(record.sales_days),
    )


def settings_record(settings: PlanSettings) -> dict[str, Any]:
    kinds = {shape: kind for kind, shape in _LIMITS.items()}
    return {
        "target_kind": settings.target.kind,
        "target_value": settings.target.value,
        "policy": settings.policy,
        "seed": settings.seed,
        "limits": [{"kind": kinds[type(limit)], **asdict(limit)} for limit in settings.limits],
        "year": settings.year and asdict(settings.year),
        "own_carbon_price": settings.own_carbon_price,
        "path": settings.path and asdict(settings.path),
        "promise": settings.promise and asdict(settings.promise),
        "so_far": settings.so_far and asdict(settings.so_far),
    }


def settings_from_record(record: object) -> PlanSettings:
    """The reverse of `settings_record`, after a passage through JSON. Raises `ValueError`."""
    return _settings(records.SettingsRecord.model_validate(record))


def _settings(record: records.SettingsRecord) -> PlanSettings:
    limits = tuple(_LIMITS[limit.kind](**limit.model_dump(exclude={"kind"})) for limit in record.limits)
    return PlanSettings(
        Target(TargetKind(record.target_kind), record.target_value),
        PolicyKind(record.policy),
        record.seed,
        limits,
        YearSoFar(**record.year.model_dump()) if record.year else None,
        record.own_carbon_price,
        Pathway(**record.path.model_dump()) if record.path else None,
        Promise(**record.promise.model_dump()) if record.promise else None,
        YearSoFar(**record.so_far.model_dump()) if record.so_far else None,
    )


def _plan_record(plan: Plan) -> dict[str, Any]:
    return {
        name: _numbers(getattr(plan.products, name)) for name in (*_PLAN_ARRAYS, *_MARGINS, "fast_level_step")
    } | {
        "cap_kg_per_period": plan.cap_kg_per_period,
        "lower_bound": plan.lower_bound,
        "carbon_price_per_tonne": plan.carbon_price_per_tonne,
        "limits": [
            {name: getattr(each, name) for name in records.ReportRecord.model_fields} for each in plan.limits
        ],
    }


def _scenario(record: records.ScenarioRecord) -> Scenario:
    assortment, settings, results = _assortment(record.inputs), _settings(record.settings), record.results
    planned, target = assortment, settings.target
    if results.expected:
        planned = replace(
            assortment, demand_mean=np.array(results.expected[0]), demand_std=np.array(results.expected[1])
        )
    if results.steered_target:
        target = Target(TargetKind(results.steered_target[0]), results.steered_target[1])

    def plan(stored: records.PlanRecord, approach: Approach, target: Target) -> Plan:
        arrays = {
            name: np.array(getattr(stored, name), dtype=float).reshape(len(assortment))
            for name in (*_PLAN_ARRAYS, *(_MARGINS if settings.policy is PolicyKind.FORECAST else ()))
        }
        if stored.fast_level_step:
            arrays["fast_level_step"] = np.array(stored.fast_level_step, dtype=float).reshape(len(assortment))
        pairs = zip(settings.limits, stored.limits, strict=True)
        reports = tuple(LimitReport(limit, **report.model_dump()) for limit, report in pairs)
        figures = stored.cap_kg_per_period, stored.lower_bound, stored.carbon_price_per_tonne
        return Plan(approach, target, ProductPlans(planned, **arrays), *figures, limits=reports)

    cheapest = plan(results.cheapest, Approach.DMS, Target.reduce(0))
    baseline = Baseline(cheapest.products, is_today=False)
    if results.baseline:
        arrays = {name: np.array(values).reshape(len(assortment)) for name, values in results.baseline}
        baseline = Baseline(without_levels(planned, **arrays), results.scale.baseline_is_today)
    outcome = Outcome(
        plan(results.plan, Approach(results.approach), target),
        cheapest,
        Scale(assortment.period, **results.scale.model_dump()),
        assortment,
        results.range_tonnes,
        baseline,
        is_steered=settings.year is not None,
    )
    return Scenario(record.name, settings, outcome, record.inputs.source)
