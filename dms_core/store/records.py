"""The stored format. What these classes accept must keep opening in every later release.

A field with a default came with a later version, and its default is what the earlier ones meant.
`Service` and `Factor`, with the classes in them, are part of the format.
"""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from dms_core.model import MAX_PRODUCTS
from dms_core.model.supply import Factor, Service

#: null stands for NaN.
Numbers = Annotated[list[float | None], Field(max_length=MAX_PRODUCTS)]


class _Record(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)


class ListRecord(_Record):
    sku: list[str]
    numbers: dict[str, Numbers]
    flags: dict[str, list[bool]]
    modes: dict[Literal["fast_mode", "slow_mode"], list[str]]
    #: Pairs, because their order matters.
    carried: list[tuple[str, list[str]]]
    history_periods: int = Field(ge=0)
    #: Little-endian doubles, a product after another, deflated and in base 64.
    history: str
    empirical: bool
    period: Literal["day", "week", "month"]
    currency: str
    name: str
    emission_source: str
    notes: list[str]
    #: How the dashboard made the list, so that it can be edited again. No result depends on it.
    source: dict[str, Any] | None
    first_day: date | None = None
    #: The company's own, packed as the history is.
    forecast_periods: int = Field(default=0, ge=0)
    forecast: str = ""
    services: list[Service] = []
    #: For each product's fast mode and then for each one's slow mode, its place in `services`; -1 for none.
    service_of: list[Annotated[int, Field(ge=-1)]] = []
    #: None: those that `emission_source` names.
    factors: list[Factor] | None = None
    #: The distinct rows of `slow_delay_chances`, and each product's place among them; empty if punctual.
    delays: list[list[float]] = []
    delay_of: list[Annotated[int, Field(ge=0)]] = []
    #: As `packed_days` writes it.
    sales_days: str = ""
    #: The distinct rows of `closed` as text, and each product's place among them; empty if none closes.
    closures: list[str] = []
    closures_of: list[Annotated[int, Field(ge=0)]] = []
    dates: dict[str, list[date | None]] = {}
    assumed_first_day: date | None = None


class GroupCapRecord(_Record):
    kind: Literal["group-cap"] = "group-cap"
    column: str
    value: str
    tonnes_per_year: float


class FastCeilingRecord(_Record):
    kind: Literal["fast-ceiling"] = "fast-ceiling"
    tonnes_per_year: float


class ModeLockRecord(_Record):
    kind: Literal["lock"] = "lock"
    sku: str
    mode: Literal["fast", "slow"]


class MinFillRateRecord(_Record):
    kind: Literal["min-fill-rate"] = "min-fill-rate"
    sku: str
    fill_rate: float


LimitRecord = GroupCapRecord | FastCeilingRecord | ModeLockRecord | MinFillRateRecord


TargetKind = Literal["reduce", "baseline", "cap", "carbon-price", "air-share", "fast-share"]


class YearRecord(_Record):
    emitted_tonnes: float
    year_end: date
    today: date | None
    counted_to: date | None = None


class PromiseRecord(_Record):
    cap_tonnes: float
    year_end: date


class PathRecord(_Record):
    cut_percent: float
    base_year: int
    target_year: int
    growth_percent: float
    fast_factor_percent: float
    slow_factor_percent: float
    base_tonnes: float | None = None
    this_year: int | None = None


class SettingsRecord(_Record):
    target_kind: TargetKind
    target_value: float
    policy: Literal["dual-index", "capped", "forecast"]
    seed: int
    limits: list[Annotated[LimitRecord, Field(discriminator="kind")]]
    year: YearRecord | None = None
    own_carbon_price: float | None = None
    path: PathRecord | None = None
    promise: PromiseRecord | None = None
    so_far: YearRecord | None = None


class ReportRecord(_Record):
    achieved: float
    met: bool
    binds: bool
    shadow_price: float | None


class PlanRecord(_Record):
    fast_base_stock: Numbers
    slow_base_stock: Numbers
    slow_order_cap: Numbers
    fast_share: list[float]
    fill_rate: list[float]
    on_hand: list[float]
    backlog: list[float]
    error: Numbers
    cap_kg_per_period: float | None
    lower_bound: float | None
    carbon_price_per_tonne: float | None
    #: In the order of the settings' limits.
    limits: list[ReportRecord]
    fast_margin: Numbers = []
    slow_margin: Numbers = []
    fast_level_step: Numbers = []


class ScaleRecord(_Record):
    cheapest_kg: float
    lowest_kg: float
    baseline_kg: float
    baseline_freight: float
    baseline_fast_share: float
    baseline_is_today: bool


class BaselineRecord(_Record):
    fast_share: list[float]
    fill_rate: list[float]
    on_hand: list[float]
    backlog: list[float]


class ResultsRecord(_Record):
    approach: Literal["dms", "sms", "bms"]
    plan: PlanRecord
    cheapest: PlanRecord
    scale: ScaleRecord
    #: The coming year's mean demand and deviation, where the plan's are not the list's.
    expected: tuple[list[float], list[float]] | None = None
    range_tonnes: tuple[float, float] | None = None
    #: The target that steering chose, where it is not the settings'.
    steered_target: tuple[TargetKind, float] | None = None
    baseline: BaselineRecord | None = None


class ScenarioRecord(_Record):
    name: str
    settings: SettingsRecord
    inputs: ListRecord
    results: ResultsRecord
