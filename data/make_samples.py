"""Write the made-up samples and the templates: `python data/make_samples.py`. Seeded, so nothing changes."""

import sys
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from dms_core.freight import LANES, USUAL_HOLIDAYS, holiday_closures
from dms_core.inputs.products import exact_csv
from dms_core.model import Floats, Ints
from dms_core.model.supply import closures_text
from dms_core.samples.templates import template

# Category, style, unit value, weight in kg, units a week.
GARMENTS = (
    ("Tops", "Crew T-shirt", 4.5, 0.19, 900),
    ("Tops", "Polo shirt", 9, 0.26, 420),
    ("Tops", "Oxford shirt", 15, 0.3, 300),
    ("Tops", "Silk blouse", 34, 0.14, 130),
    ("Knitwear", "Merino jumper", 36, 0.34, 170),
    ("Knitwear", "Zip hoodie", 17, 0.62, 330),
    ("Trousers", "Slim jeans", 19, 0.68, 450),
    ("Trousers", "Chinos", 16, 0.46, 280),
    ("Dresses", "Wrap dress", 28, 0.29, 190),
    ("Dresses", "Evening dress", 64, 0.48, 60),
    ("Outerwear", "Rain shell", 52, 0.42, 150),
    ("Outerwear", "Down jacket", 78, 0.74, 120),
    ("Outerwear", "Wool coat", 92, 1.55, 55),
    ("Sportswear", "Running tights", 14, 0.18, 360),
    ("Sportswear", "Swimsuit", 13, 0.12, 210),
    ("Footwear", "Trail shoe", 41, 0.86, 200),
)
# Origin; km, and money a kg, by air; km and days by sea.
FACTORIES = {
    "Factory A": ("Vietnam", 10073, 3.4, 17798, 56),
    "Factory B": ("Bangladesh", 7650, 4.4, 14800, 63),
    "Factory C": ("India", 6900, 2.3, 11900, 42),
    "Factory D": ("China", 8900, 2.6, 19492, 56),
    "Factory E": ("Indonesia", 11350, 2.2, 15900, 49),
}
COLOURS = ("black", "navy", "white", "olive", "sand", "red")
PARTS = (
    ("Bearings", "Ball bearing", 14, 0.35, 110),
    ("Bearings", "Roller bearing", 48, 1.6, 35),
    ("Drives", "Gear motor", 260, 14, 8),
    ("Drives", "Drive shaft", 62, 5.5, 18),
    ("Hydraulics", "Control valve", 120, 2.4, 14),
    ("Hydraulics", "Gear pump", 190, 7.5, 6),
    ("Castings", "Pump housing", 55, 11, 20),
    ("Castings", "Flange", 16, 3.2, 70),
    ("Electrics", "Pressure sensor", 44, 0.18, 30),
    ("Fasteners", "Bolt kit", 6, 0.9, 160),
)
# Category, style, unit value, weight in kg, units a week, the week of its peak, and how marked that is.
OUTDOOR_CLOTHING = (
    ("Winter clothing", "Down jacket", 78, 0.74, 60, 47, 0.9),
    ("Winter clothing", "Merino base layer", 26, 0.22, 120, 49, 0.7),
    ("Rainwear", "Rain shell", 52, 0.42, 70, 41, 0.4),
    ("Summer clothing", "Hiking shorts", 14, 0.24, 150, 25, 0.8),
    ("Footwear", "Trail shoe", 41, 0.86, 70, 20, 0.4),
)
OUTDOOR_EQUIPMENT = (
    ("Camping", "Gas stove", 38, 1.8, 45, 26, 0.7),
    ("Camping", "Folding chair", 19, 3.1, 70, 24, 0.8),
    ("Camping", "Cool box", 44, 5.2, 28, 27, 0.9),
    ("Cooking", "Cast-iron pot", 27, 5.5, 35, 49, 0.4),
    ("Cooking", "Charcoal grill", 96, 14, 14, 21, 0.8),
    ("Cycling", "Bike rack", 120, 13, 12, 18, 0.5),
    ("Cycling", "Chain lock", 22, 2.2, 55, 20, 0.3),
    ("Winter gear", "Sledge", 31, 4.4, 22, 1, 1.1),
    ("Winter gear", "Snow chains", 42, 3.9, 26, 51, 0.9),
    ("Lighting", "Head torch", 24, 0.2, 80, 46, 0.4),
)
# The nearby country, with km and money a kg by road; the distant one, with km and days by sea.
WORKSHOPS = (("Poland", 1050, 0.16, "China", 19492, 49), ("Italy", 1200, 0.18, "India", 11900, 42))
# For each of the outdoor retailer's origins: its supplier, the days of production, and those between orders.
# Equipment comes from stock, and its cycle is that of the containers.
TIMETABLES = {
    "Vietnam": ("Factory A", 56, 28),
    "Bangladesh": ("Factory B", 42, 14),
    "India": ("Factory C", 35, 14),
    "China": ("Factory D", 28, 14),
    "Indonesia": ("Factory E", 49, 28),
    "Poland or China": ("Workshop F or Factory G", 0, 14),
    "Italy or India": ("Workshop H or Factory J", 0, 14),
}
SIZES = ("size 10", "size 16", "size 20", "size 25", "size 32", "size 40")


def _sales(random: np.random.Generator, mean: Floats, ratio: Floats, weeks: int) -> Ints:
    """Poisson sales around a weekly level that varies by `ratio`."""
    level = random.gamma(ratio[:, None] ** -2, (mean * ratio**2)[:, None], (len(mean), weeks))
    return random.poisson(level)


def _catalogue(random: np.random.Generator, styles: tuple, variants: tuple[str, ...]) -> pd.DataFrame:
    rows = [
        (category, f"{style}, {each}", *numbers) for category, style, *numbers in styles for each in variants
    ]
    table = pd.DataFrame(rows, columns=["category", "name", "unit_value", "weight_kg", "mean"])
    table.insert(0, "sku", [f"{name[:3].upper()}-{101 + at}" for at, name in enumerate(table["category"])])
    table["unit_value"] = (table["unit_value"] * random.lognormal(0, 0.12, len(table))).round(2)
    table["weight_kg"] = (table["weight_kg"] * random.lognormal(0, 0.06, len(table))).round(2)
    table["mean"] *= random.lognormal(-0.15, 0.55, len(table))
    return table[["sku", "name", "category", "unit_value", "weight_kg", "mean"]]


def apparel() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The history has one column a week."""
    random = np.random.default_rng(11)
    table = _catalogue(random, GARMENTS, COLOURS)
    suppliers = np.repeat([f"Factory {letter}" for letter in "BAACDBBACCADDEEA"], len(COLOURS))
    origin, air_km, air_rate, sea_km, sea_days = zip(*(FACTORIES[each] for each in suppliers), strict=True)
    table.insert(3, "supplier", suppliers)
    table.insert(4, "origin", origin)
    sold = _sales(random, table.pop("mean").to_numpy(), random.uniform(0.55, 1.15, len(table)), 104)
    table["holding_rate"] = np.where(table["category"].isin(["Dresses", "Outerwear"]), 0.45, 0.35)
    table["service_level"] = np.where(table["unit_value"] > 25, 0.99, 0.98)
    table = table.assign(
        fast_mode="air", fast_distance_km=air_km, fast_lead_days=7, fast_cost_per_kg=air_rate
    )
    table = table.assign(
        slow_mode="sea", slow_distance_km=sea_km, slow_lead_days=sea_days, slow_cost_per_kg=0.4
    )
    table["current_fast_share"] = random.beta(4, 22, len(table)).round(2)
    table["currency"] = "€"
    weeks = [str(date(2024, 1, 1) + timedelta(weeks=week)) for week in range(sold.shape[1])]
    return table, pd.concat([table["sku"], pd.DataFrame(sold, columns=weeks)], axis=1)


def parts() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The history has one row an order, with the mode that the parts came in by."""
    random = np.random.default_rng(12)
    table = _catalogue(random, PARTS, SIZES)
    sold = _sales(random, table.pop("mean").to_numpy(), random.uniform(0.5, 1.2, len(table)), 78)
    table = table.assign(holding_rate=0.25, service_level=0.98)
    lane = LANES["stuttgart-shanghai-rotterdam"].values
    table = table.assign(**{name: value for name, value in lane.items() if name != "fast_cost_per_kg"})
    # The nearby supplier's higher price is part of what the fast mode costs.
    premium = table["unit_value"] * random.uniform(0.02, 0.1, len(table))
    table["fast_cost"] = (0.12 * table["weight_kg"] + premium).round(2)
    table["currency"] = "€"
    by_road = random.beta(3, 12, len(table))
    orders = [
        (
            date(2024, 7, 1) + timedelta(weeks=int(week), days=int(random.integers(5))),
            table["sku"][product],
            sold[product, week],
            "road" if random.random() < by_road[product] else "sea",
        )
        for product, week in zip(*np.nonzero(sold), strict=True)
    ]
    return table, pd.DataFrame(sorted(orders), columns=["date", "sku", "quantity", "mode"])


def _timetable(origin: str) -> dict[str, object]:
    """Factories in China and Vietnam close for the lunar new year. A workshop nearby stays open."""
    supplier, production, cycle = TIMETABLES[origin]
    country = {"Vietnam": "VN", "China": "CN"}.get(origin.rpartition(" or ")[2])
    closures = holiday_closures(range(2024, 2030), country, *USUAL_HOLIDAYS[country]) if country else ()
    if " or " in origin:
        closures = tuple(replace(each, only="slow") for each in closures)
    return {
        "supplier": supplier,
        "production_days": production,
        "order_cycle_days": cycle,
        "closed": closures_text(closures),
    }


def outdoor() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The fast mode is the dirtier for clothing and the cleaner for equipment. Three years of seasons."""
    random, rows, levels, week = np.random.default_rng(13), [], [], np.arange(156)
    mondays = [date(2023, 7, 3) + timedelta(weeks=int(each)) for each in week]
    of_year = np.array([monday.timetuple().tm_yday / 7 for monday in mondays])
    november_sale = np.array([1.6 if (day.month, day.day // 7) == (11, 3) else 1.0 for day in mondays])
    for place, style in enumerate((*OUTDOOR_CLOTHING, *OUTDOOR_EQUIPMENT)):
        category, name, value, weight, mean, peak, strength = style
        clothing = style in OUTDOOR_CLOTHING
        for variant in COLOURS[:4] if clothing else ("basic", "compact", "large", "pro"):
            price, kg = (
                round(value * random.lognormal(0, 0.12), 2),
                round(weight * random.lognormal(0, 0.06), 2),
            )
            if clothing:
                origin, fast_km, rate, sea_km, sea_days = list(FACTORIES.values())[place]
                near, far, fast_cost = "", "", rate * kg
            else:
                near, fast_km, rate, far, sea_km, sea_days = WORKSHOPS[place % 2]
                # The nearby supplier's higher price is part of what the fast mode costs.
                origin, fast_cost = f"{near} or {far}", rate * kg + price * random.uniform(0.02, 0.1)
            rows.append(
                {
                    "sku": f"{category[:3].upper()}-{101 + len(rows)}",
                    "name": f"{name}, {variant}",
                    "category": category,
                    "origin": origin,
                    "fast_origin": near,
                    "slow_origin": far,
                    "destination": "Rotterdam",
                    "unit_value": price,
                    "weight_kg": kg,
                    "holding_rate": 0.35,
                    "service_level": 0.98,
                    "fast_mode": "air" if clothing else "road",
                    "fast_distance_km": fast_km,
                    "fast_lead_days": 7,
                    "fast_cost": round(fast_cost, 2),
                    "slow_mode": "sea",
                    "slow_distance_km": sea_km,
                    "slow_lead_days": sea_days,
                    "slow_cost_per_kg": 0.4 if clothing else 0.2,
                    "current_fast_share": round(random.beta(4, 18), 2),
                    "currency": "€",
                    **_timetable(origin),
                }
            )
            season = np.exp(strength * np.cos(2 * np.pi * (of_year - peak) / 52.18))
            drift = np.exp(np.cumsum(random.normal(0.0004, 0.025, len(week))))
            levels.append(
                mean * random.lognormal(-0.1, 0.45) * season / season.mean() * november_sale * drift
            )
    table, ratio = pd.DataFrame(rows), random.uniform(0.35, 0.7, (len(rows), 1))
    sold = random.poisson(random.gamma(ratio**-2, np.array(levels) * ratio**2))
    return table, pd.concat([table["sku"], pd.DataFrame(sold, columns=list(map(str, mondays)))], axis=1)


def write_all(folder: Path) -> None:
    for name in ("samples", "templates"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    for key, (products, sales) in {"outdoor": outdoor(), "apparel": apparel(), "parts": parts()}.items():
        (folder / "samples" / f"{key}_products.csv").write_bytes(exact_csv(products))
        (folder / "samples" / f"{key}_sales.csv").write_bytes(exact_csv(sales))
    for kind in ("products", "model", "history"):
        (folder / "templates" / f"{kind}.csv").write_bytes(template(kind))
        (folder / "templates" / f"{kind}.xlsx").write_bytes(template(kind, workbook=True))


if __name__ == "__main__":
    write_all(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
