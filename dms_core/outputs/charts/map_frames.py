"""The part of the world that a map shows, and where its names have room."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import NamedTuple

_Point = tuple[float, float]

#: The map on a phone, and a name on it. What has room there has room anywhere.
_WIDTH_PX, _LETTER_PX, _LINE_PX, _GAP_PX = 330, 5.5, 11, 3
#: Plotly's text positions in order of preference, with the directions in which they lie.
_SIDES = {
    "top center": (0, 1),
    "bottom center": (0, -1),
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top right": (1, 1),
    "top left": (-1, 1),
    "bottom right": (1, -1),
    "bottom left": (-1, -1),
}


class _Box(NamedTuple):
    """In pixels, from its middle."""

    x: float
    y: float
    half_width: float
    half_height: float

    def overlaps(self, other: "_Box") -> bool:
        return (
            abs(self.x - other.x) < self.half_width + other.half_width
            and abs(self.y - other.y) < self.half_height + other.half_height
        )


@dataclass(frozen=True)
class Frame:
    """In degrees. It reaches `half` to the east and to the west of `middle`."""

    middle: float
    half: float
    south: float
    north: float

    @classmethod
    def around(cls, points: Sequence[_Point]) -> "Frame":
        """The world is cut where no lane runs, which for the Pacific is not at the date line."""
        longitudes, latitudes = (sorted(each) for each in zip(*points, strict=True))
        east, west = max(pairwise([*longitudes, longitudes[0] + 360]), key=lambda pair: pair[1] - pair[0])
        half = (360 - (west - east)) / 2
        middle, half = (west + half + 180) % 360 - 180, min(max(1.1 * half + 8, 18), 180)
        level, tall = (
            (latitudes[0] + latitudes[-1]) / 2,
            max((latitudes[-1] - latitudes[0]) / 2 + 9, half / 2),
        )
        return cls(middle, half, max(level - tall, min(latitudes[0], -60)), min(level + tall, 90))

    def geo(self) -> dict[str, object]:
        return {
            "projection": {"type": "equirectangular", "rotation": {"lon": self.middle}},
            "lonaxis": {"range": [self.middle - self.half, self.middle + self.half]},
            "lataxis": {"range": [self.south, self.north]},
            "showland": True,
            "landcolor": "rgba(138,145,153,0.28)",
            "bgcolor": "rgba(0,0,0,0)",
            "showcoastlines": False,
            "showlakes": False,
            "showframe": False,
        }

    def sides_for_names(self, towns: Mapping[str, _Point], most: int) -> dict[str, str]:
        """For those of the first `most` towns that have room: on which side of its dot the name goes.

        A name covers no other name, nor the dot of a named town before it, and as few other dots as it can.
        """
        scale = _WIDTH_PX / (2 * self.half)
        dots = [
            _Box(scale * ((longitude - self.middle + 180) % 360 - 180), scale * latitude, 1.0, 1.0)
            for longitude, latitude in towns.values()
        ]
        taken: list[_Box] = []
        sides = {}
        for name, dot in islice(zip(towns, dots, strict=True), most):
            wide, tall = len(name) * _LETTER_PX / 2, _LINE_PX / 2
            boxes = {
                side: _Box(dot.x + right * (wide + _GAP_PX), dot.y + up * (tall + _GAP_PX), wide, tall)
                for side, (right, up) in _SIDES.items()
            }
            covered = {
                side: sum(map(box.overlaps, dots))
                for side, box in boxes.items()
                if abs(box.x) + wide <= _WIDTH_PX / 2 and not any(map(box.overlaps, taken))
            }
            if covered:
                sides[name] = min(covered, key=covered.__getitem__)
                taken += [boxes[sides[name]], dot]
        return sides
