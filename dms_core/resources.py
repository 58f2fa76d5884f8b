"""Where the dashboard and the shipped data live, in a checkout and in an installed wheel."""

from pathlib import Path

_BESIDE_PACKAGE = Path(__file__).resolve().parent.parent
_INSTALLED = _BESIDE_PACKAGE / "dms_app"

APP_FOLDER = _INSTALLED if _INSTALLED.is_dir() else _BESIDE_PACKAGE
DATA_FOLDER = APP_FOLDER / "data"
#: Under the name by which Plotly asks for it.
LAND_OUTLINE = DATA_FOLDER / "map" / "world_110m.json"
