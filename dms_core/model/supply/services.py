"""One mode on one lane, as a product list uses it, with where each of its figures came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from dms_core.model.supply.ways import Place, Way


class Basis(StrEnum):
    """In their order of precedence."""

    LIST = "list"
    QUOTE = "quote"
    MEASURED = "measured"
    DEFAULT = "default"
    #: Measured, but elsewhere.
    OTHER_LANES = "other lanes"
    PRESET = "preset"
    ESTIMATE = "estimate"

    @property
    def is_rough(self) -> bool:
        return self in (Basis.OTHER_LANES, Basis.PRESET, Basis.ESTIMATE)


@dataclass(frozen=True)
class End:
    #: Unique among a list's ends; "" where none was given.
    title: str
    #: None for a name that is not known.
    place: Place | None = None


@dataclass(frozen=True)
class Detour:
    """What a closed canal adds."""

    canal: str
    km: float
    days: float


@dataclass(frozen=True)
class Service:
    origin: End
    destination: End
    #: "" where the list gives an emission and no mode.
    mode: str
    #: None where the places give none.
    way: Way | None
    #: Of the main leg and of the road legs, in words for an assurer. The lane's particulars end in [].
    distance_basis: str
    road_basis: str
    time_basis: Basis
    rate_basis: Basis
    #: Its products' median, not yet rounded to periods, and their mean by weight.
    days: float | None
    cost_per_kg: float | None
    detours: tuple[Detour, ...] = ()
    #: Whether it also stands for its products' shipments on other lanes.
    pooled: bool = False
    #: As its products' delays were given, to show and edit. The list's fingerprint has their chances instead.
    on_time: float | None = field(default=None, repr=False)
    delay_days: float | None = field(default=None, repr=False)

    @property
    def is_rough(self) -> bool:
        return self.time_basis.is_rough or self.rate_basis.is_rough

    @property
    def lane(self) -> str:
        return f"{self.origin.title or 'Unknown'} to {self.destination.title or 'unknown'}"


def numbered(column: Sequence[Service | None]) -> tuple[list[Service], list[int]]:
    """The distinct services of a column, and each product's place among them; -1 for none."""
    places: dict[Service, int] = {}
    objects = {id(each): each for each in column if each}  # hashing a way's path for every product is slow
    by_object = {key: places.setdefault(each, len(places)) for key, each in objects.items()}
    return list(places), [by_object.get(id(each), -1) for each in column]
