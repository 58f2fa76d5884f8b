"""Results as text, tables, charts and files, each built on those before it."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.outputs.dossier import Dossier

__getattr__ = on_first_use(__name__, __file__)
