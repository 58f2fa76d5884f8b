"""A folder's exports, imported on first use, so that `dms --help` does not wait for numba or pandas."""

import ast
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


@cache
def exports(file: str) -> dict[str, str]:
    """Each name that an `__init__.py` imports under `if TYPE_CHECKING:`, with the module that has it."""
    blocks = [node for node in ast.parse(Path(file).read_bytes()).body if isinstance(node, ast.If)]
    return {
        alias.name: line.module or ""
        for block in blocks
        for line in block.body
        if isinstance(line, ast.ImportFrom)
        for alias in line.names
    }


def on_first_use(package: str, file: str) -> Callable[[str], Any]:
    """The package's `__getattr__`."""

    def find(name: str) -> Any:
        if not (home := exports(file).get(name)):
            raise AttributeError(f"module '{package}' has no attribute '{name}'")
        value = import_module(f"{home}.{name}") if home == package else getattr(import_module(home), name)
        setattr(sys.modules[package], name, value)
        return value

    return find
