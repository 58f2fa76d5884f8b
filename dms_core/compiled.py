"""How the package compiles its inner loops."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """Compile without the GIL, for a thread pool. numba's own `parallel=True` can abort a server."""
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def compiled_sum(function: _Function) -> _Function:
    """As `compiled`, but sums may be regrouped into vector lanes."""
    options = {"cache": True, "nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}
    return cast(_Function, numba.njit(**options)(function))  # type: ignore[call-overload]
