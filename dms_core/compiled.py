"""How the package compiles its inner loops."""

import hashlib
import inspect
import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """Compile without the GIL, for a thread pool. numba's own `parallel=True` can abort a server."""
    return _compile(function, fastmath=False)


def compiled_sum(function: _Function) -> _Function:
    """As `compiled`, but sums may be regrouped into vector lanes."""
    return _compile(function, fastmath={"reassoc", "contract"})


def compiled_within(seconds: float) -> bool:
    """Whether any thread is compiling, or was that recently. Loading from the disk cache does not count."""
    return _WATCH.depth > 0 or time.monotonic() - _WATCH.ended < seconds


class _Watch(event.Listener):
    """numba compiles under one lock, so only one thread at a time reports here."""

    depth, ended = 0, -math.inf

    def on_start(self, _: event.Event) -> None:
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.ended = time.monotonic()
        self.depth -= 1


_WATCH = _Watch()
event.register("numba:compile", _WATCH)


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
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # there is no folder that the cache may be written to
        return cast(_Function, numba.njit(**options)(function))
