"""How a table's columns and the key figures read to a person, on a page or in the report."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["text", "amount", "units", "share", "percent", "year", "factor"]


@dataclass(frozen=True)
class Heading:
    label: str
    kind: Kind


@dataclass(frozen=True)
class KeyFigure:
    value: str
    note: str = ""


# ¤ stands for the currency and § for the period.
_HEADINGS: dict[str, tuple[str, Kind]] = {
    "sku": ("Product", "text"),
    "strategy": ("Modes", "text"),
    "fast_base_stock": ("Fast level", "units"),
    "slow_base_stock": ("Slow level", "units"),
    "slow_order_cap": ("Slow order cap", "units"),
    "order_multiple": ("Case pack", "units"),
    "slow_minimum_order": ("Minimum slow order", "units"),
    "production_time": ("Production, §s", "units"),
    "order_cycle": ("Order every, §s", "units"),
    "first_day": ("Closed from", "text"),
    "last_day": ("Closed to", "text"),
    "skus": ("Which", "text"),
    "suppliers": ("Supplier", "text"),
    "order_by": ("Order by", "text"),
    "periods_of_demand": ("Lasts, §s", "amount"),
    "extra_tonnes_per_year": ("Extra t CO2e a year", "amount"),
    "extra_cost_with_carbon_per_year": ("With carbon, ¤ a year", "amount"),
    "fast_share": ("Sent fast", "share"),
    "mean_fast_share": ("Fast, mean over products", "share"),
    "fast_share_before": ("Fast before", "share"),
    "fast_share_after": ("Fast, this plan", "share"),
    "fill_rate": ("Fill rate", "share"),
    "running_share_of_cut": ("Running share", "share"),
    "cost_per_period": ("Cost, ¤ a §", "amount"),
    "emission_kg_per_period": ("kg CO2e a §", "amount"),
    "cost_per_year": ("Cost, ¤ a year", "amount"),
    "extra_cost_per_year": ("Extra cost, ¤ a year", "amount"),
    "extra_cost_percent": ("Over DMS", "percent"),
    "unused_cap_percent": ("Cap unused", "percent"),
    "cut_percent": ("Cut", "percent"),
    "cost_per_tonne": ("¤ a tonne", "amount"),
    "carbon_price_per_tonne": ("Carbon price, ¤ a tonne", "amount"),
    "shadow_price": ("Shadow price, ¤", "amount"),
    "shadow_price_unit": ("Saved", "text"),
    "emission_tonnes_per_year": ("t CO2e a year", "amount"),
    "cheapest_plan_tonnes_per_year": ("With no target, t", "amount"),
    "baseline_tonnes_per_year": ("Before, t a year", "amount"),
    "cost_over_baseline_per_year": ("Over the baseline, ¤ a year", "amount"),
    "growth_tonnes_per_year": ("Demand, t", "amount"),
    "factor_tonnes_per_year": ("Factors, t", "amount"),
    "mode_choice_tonnes_per_year": ("Mode choice, t", "amount"),
    "cut_tonnes_per_year": ("Cut, t a year", "amount"),
    "cap_tonnes_per_year": ("Cap, t a year", "amount"),
    "shortfall_tonnes_per_year": ("Beyond mode choice, t", "amount"),
    "goods_tonnes_per_year": ("Goods, t a year", "amount"),
    "tonne_km_per_year": ("Tonne-km a year", "amount"),
    "tank_to_wheel_tonnes_per_year": ("Tank-to-wheel, t", "amount"),
    "well_to_tank_tonnes_per_year": ("Well-to-tank, t", "amount"),
    "factor_kg_per_tonne_km": ("kg CO2e a tonne-km", "factor"),
    "tank_to_wheel_kg_per_tonne_km": ("Tank-to-wheel part", "factor"),
    "well_to_tank_kg_per_tonne_km": ("Well-to-tank part", "factor"),
    "factor_kg_per_tonne": ("Plus kg a tonne", "factor"),
    "factor_source": ("Source", "text"),
    "distance_basis": ("Distance", "text"),
    "baseline_goods_tonnes_per_year": ("Goods before, t", "amount"),
    "baseline_fast_share_by_weight": ("Fast before", "share"),
    "fast_share_by_weight": ("Fast by weight", "share"),
    "baseline_emission_tonnes_per_year": ("t CO2e before", "amount"),
    "baseline_freight_cost_per_year": ("Freight before, ¤", "amount"),
    "freight_cost_per_year": ("Freight, ¤", "amount"),
    "from_gateway": ("From", "text"),
    "to_gateway": ("To", "text"),
    "days": ("Days", "amount"),
    "days_basis": ("Days from", "text"),
    "cost_per_kg": ("Rate a kg", "amount"),
    "rate_currency": ("Currency", "text"),
    "rate_basis": ("Rate from", "text"),
    "realised_emission_tonnes_per_year": ("Emitted, t a year", "amount"),
    "realised_cost_per_year": ("Cost, ¤ a year", "amount"),
    "stated_cost_per_year": ("Stated cost, ¤", "amount"),
    "stated_range": ("Stated range", "text"),
    "emission_low_tonnes_per_year": ("A low year, t", "amount"),
    "emission_high_tonnes_per_year": ("A high year, t", "amount"),
    "forecast": ("Forecast", "units"),
    "expected_fast_order": ("Expected fast order", "units"),
    "expected_slow_order": ("Expected slow order", "units"),
    "products": ("Products", "units"),
    "year": ("Year", "year"),
    "fast_position": ("Stock and near arrivals", "units"),
    "whole_position": ("Stock and all arrivals", "units"),
    "fast_order": ("Send fast", "units"),
    "slow_order": ("Send slow", "units"),
    "purchase_order": ("Purchase order", "units"),
    "expected_purchase_order": ("Expected purchase order", "units"),
    **{
        name: (name.capitalize(), "text")
        for name in ("approach", "group", "limit", "achieved", "status", "mode", "lane", "rule", "period")
    },
}


def heading(column: str, numeric: bool, currency: str, period: str) -> Heading:
    """A column that is not listed, such as one of the user's own, keeps its name."""
    if column not in _HEADINGS or numeric == (_HEADINGS[column][1] == "text"):
        return Heading(column, "amount" if numeric else "text")
    label, kind = _HEADINGS[column]
    return Heading(label.replace("§", period).replace("¤", currency), kind)
