"""The part of the world that a map shows, and where its names have room."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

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

    def sides_for_names(self, towns: Mapping[str, _Point]) -> dict[str, str]:
        """On which side of its dot each name covers no other name or dot. The first come first."""
        scale = _WIDTH_PX / (2 * self.half)
        dots = {
            name: (scale * ((longitude - self.middle + 180) % 360 - 180), scale * latitude)
            for name, (longitude, latitude) in towns.items()
        }
        taken = [(x, y, 1.0, 1.0) for x, y in dots.values()]  # middles, half widths and half heights
        sides = {}
        for name, dot in dots.items():
            wide, tall = len(name) * _LETTER_PX / 2, _LINE_PX / 2
            for side, (right, up) in _SIDES.items():
                x, y = dot[0] + right * (wide + _GAP_PX), dot[1] + up * (tall + _GAP_PX)
                free = all(abs(x - a) >= wide + w or abs(y - b) >= tall + h for a, b, w, h in taken)
                if free and abs(x) + wide <= _WIDTH_PX / 2:
                    sides[name] = side
                    taken.append((x, y, wide, tall))
                    break
        return sides
