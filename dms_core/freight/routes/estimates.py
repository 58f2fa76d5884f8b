"""Transit times and freight rates from a way's length. They are rough, and a quote should replace them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class _Tariff:
    #: Booking, handling, waiting and customs.
    fixed_days: float
    km_per_day: float
    dollars_per_kg: float
    dollars_per_kg_and_1000_km: float


#: The rates follow data/lanes.toml. The sea times fit Flexport's for July 2024 from China, cargo ready to
#: leaving the far port: 68 days to northern Europe round the Cape, and 39.5 to the US west coast.
_TARIFFS = {
    "air": _Tariff(4, 3500, 1.2, 0.3),
    "road": _Tariff(2, 600, 0.06, 0.075),
    "rail": _Tariff(6, 500, 0.04, 0.04),
    "sea": _Tariff(19, 525, 0.06, 0.016),
}
#: Short-sea ships sail more often and are not transhipped. The fixed time is in full from this length.
_SHORT_SEA_DAYS, _DEEP_SEA_KM = 7, 10_000


def transit_days(mode: str, km: float, road_km: float, open_km: float) -> float:
    """Whole days from cargo ready to delivery. `open_km` is the main leg with every canal open."""
    tariff = _TARIFFS[mode]
    fixed = tariff.fixed_days
    if mode == "sea":
        fixed = _SHORT_SEA_DAYS + (fixed - _SHORT_SEA_DAYS) * min(open_km / _DEEP_SEA_KM, 1)
    return float(round(fixed + km / tariff.km_per_day + road_km / _TARIFFS["road"].km_per_day))


def dollars_per_kg(mode: str, km: float, road_km: float) -> float:
    tariff = _TARIFFS[mode]
    by_distance = (
        km * tariff.dollars_per_kg_and_1000_km + road_km * _TARIFFS["road"].dollars_per_kg_and_1000_km
    )
    return float(f"{tariff.dollars_per_kg + by_distance / 1000:.2g}")
