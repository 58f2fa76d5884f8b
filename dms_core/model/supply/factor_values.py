"""The emission factor of one mode."""

from dataclasses import dataclass

from dms_core.model.units import KG_PER_TONNE, Floats


@dataclass(frozen=True)
class Factor:
    """kg CO2e for a tonne of goods: once a shipment, and for each km."""

    mode: str
    per_tonne: float
    per_tonne_km: float
    #: The two parts of `per_tonne_km`; None where one is not counted or not known.
    tank_to_wheel: float | None
    well_to_tank: float | None
    source: str

    def emission_kg(self, weight_kg: Floats, distance_km: Floats) -> Floats:
        return weight_kg * (self.per_tonne + self.per_tonne_km * distance_km) / KG_PER_TONNE
