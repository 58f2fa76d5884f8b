"""Lane presets: two modes with their distances, and example transit times and rates."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dms_core.model import choice
from dms_core.resources import DATA_FOLDER


@dataclass(frozen=True)
class Lane:
    title: str
    #: Where the fast and the slow mode start, and where both end.
    places: Sequence[str]
    #: Column name to value.
    values: Mapping[str, float | str]


LANES = {
    key: Lane(**entry)
    for key, entry in tomllib.loads((DATA_FOLDER / "lanes.toml").read_text("utf-8")).items()
}


def lane_named(key: str) -> Lane:
    return LANES[choice(key, LANES, "lane")]
