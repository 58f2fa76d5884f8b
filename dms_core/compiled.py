"""How the package compiles its inner loops."""

import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """Compile without the GIL, for a thread pool. numba's own `parallel=True` can abort a server."""
    return _compile(function, fastmath=False)


def compiled_sum(function: _Function) -> _Function:
    """As `compiled`, but sums may be regrouped into vector lanes."""
    return _compile(function, fastmath={"reassoc", "contract"})


def _is_compiled(value: object) -> bool:
    return type(value).__module__.startswith("numba.") and hasattr(value, "__wrapped__")


def _compile(function: _Function, **options: Any) -> _Function:
    # numba's disk cache notices changes to the function's own file only. Its name is part of the key, so
    # the name takes in the files of compiled functions that were imported: an update cannot run stale code.
    known = [each.__wrapped__ for each in function.__globals__.values() if _is_compiled(each)]
    files = sorted({inspect.getfile(each) for each in known} - {inspect.getfile(function)})
    if files:
        digest = hashlib.sha256(b"".join(Path(file).read_bytes() for file in files))
        function.__qualname__ += f"_{digest.hexdigest()[:8]}"
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # there is no folder that the cache may be written to
        return cast(_Function, numba.njit(**options)(function))
