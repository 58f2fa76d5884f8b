"""Places, and the ways between two of them."""

from dataclasses import dataclass

#: The canals that can be closed, with their titles.
CANALS = {"suez": "Suez Canal", "panama": "Panama Canal"}

#: Longitude and latitude of each point, in degrees. Longitudes run from -180 to 180.
Path = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Place:
    #: Such as "Hamburg" or "Vietnam".
    name: str
    #: "country", "city", "port" or "airport".
    kind: str
    #: ISO 3166, two letters.
    country: str
    #: ISO 3166 for a country, UN/LOCODE for a port, IATA for an airport; "" for a city.
    code: str
    latitude: float
    longitude: float

    def __str__(self) -> str:
        return self.name if self.kind == "country" else f"{self.name} ({self.code or self.country})"


@dataclass(frozen=True)
class Way:
    """One mode of transport between two places."""

    mode: str
    #: The main leg's bare length, without any allowance.
    km: float
    #: Where the main leg begins and ends: ports, airports, or for road and rail the places themselves.
    start: Place
    end: Place
    road_before_km: float
    road_after_km: float
    #: Estimates for the whole way: from cargo ready to delivery, and US dollars.
    days: float
    cost_per_kg: float
    #: The keys of the `CANALS` that it passes.
    via: tuple[str, ...] = ()
    #: The main leg, with just enough points to draw it.
    path: Path = ()

    @property
    def road_km(self) -> float:
        return self.road_before_km + self.road_after_km


@dataclass(frozen=True)
class Route:
    """The ways from one place to another, as `route` gives them.

    Attributes:
        origin, destination: The places as they were understood. Each has a `name`, a `kind` ("country",
            "city", "port" or "airport"), a `country`, a `code`, a `latitude` and a `longitude`.
        sea, air, road, rail: The way by that mode, or None where there is none. Each has `km`, the main leg's
            bare length; `start` and `end`, its gateways; `road_km`, the road legs before and after it;
            `via`, the canals that it passes; and the estimates `days` and `cost_per_kg`, in US dollars.
        avoid: The canals that were taken as closed.
    """

    origin: Place
    destination: Place
    sea: Way | None
    air: Way | None
    road: Way | None
    rail: Way | None
    avoid: tuple[str, ...] = ()
