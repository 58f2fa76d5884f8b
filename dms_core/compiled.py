"""How the package compiles its inner loops."""

import hashlib
import inspect
import math
import re
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from dms_core.lazy import exports

_Function = TypeVar("_Function", bound=Callable[..., object])
#: Where from, and the names. Parsing every file instead would slow each start.
_IMPORT = re.compile(r"\n *(?:from ([\w.]+) )?import (?:\(([^)]*)\)|(.+))")
_COMMENT = re.compile(r"#.*")


def compiled(function: _Function) -> _Function:
    """Compile without the GIL, for a thread pool. numba's own `parallel=True` can abort a server."""
    return _compile(function, fastmath=False)


def compiled_sum(function: _Function) -> _Function:
    """As `compiled`, but sums may be regrouped into vector lanes."""
    return _compile(function, fastmath={"reassoc", "contract"})


def compiled_inline(function: _Function) -> _Function:
    """As `compiled`, but written out in each compiled caller, whose loop can then use vector instructions."""
    return _compile(function, fastmath=False, inline="always")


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


def _compile(function: _Function, **options: Any) -> _Function:
    """numba's disk cache notices changes to the function's own file only, though compiled code holds the
    constants and callees of other files. The function's name is part of the cache's key, so it takes in a
    digest of those files.
    """
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    source = Path(inspect.getfile(function))
    try:
        digest = _digest(function.__module__, source)
        function.__qualname__ += f"_{digest}"
        dispatcher = numba.njit(cache=True, **options)(function)
    except (OSError, RuntimeError):  # there is no source, or no folder that the cache may be written to
        return cast(_Function, numba.njit(**options)(function))
    if dispatcher is not function:  # NUMBA_DISABLE_JIT gives the function back
        _remove_outdated(Path(dispatcher.stats.cache_path), source, digest)
    return cast(_Function, dispatcher)


@cache
def _digest(module: str, source: Path) -> str:
    """Of the module's file and of all that it imports from its own package, at any depth."""
    root = source.parents[module.count(".") + (source.name == "__init__.py")]
    found: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in found:
            found[name], imported = _read_module(root, name)
            waiting += imported
    digests = (found[name] for name in sorted(found))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:12]


@cache
def _file_of(root: Path, module: str) -> Path | None:
    path = root.joinpath(*module.split("."))
    return next((file for file in (path / "__init__.py", path.with_suffix(".py")) if file.is_file()), None)


@cache
def _read_module(root: Path, module: str) -> tuple[bytes, list[str]]:
    """The digest of its file, and the modules of the same package that it imports."""
    if (file := _file_of(root, module)) is None:
        raise FileNotFoundError(module)
    content = file.read_bytes()
    code = _COMMENT.sub("", content.decode(errors="replace"))
    package = module if file.name == "__init__.py" else module.rpartition(".")[0]
    top, imported = module.partition(".")[0], []
    for origin, in_brackets, on_one_line in _IMPORT.findall(f"\n{code}"):
        names = [each.split()[0] for each in (in_brackets or on_one_line).split(",") if each.strip()]
        if not origin:
            imported += [name for name in names if name.partition(".")[0] == top]
        elif (origin := resolve_name(origin, package)).partition(".")[0] == top:
            imported += [_home(root, origin, name) for name in names]
    return hashlib.sha256(content).digest(), [name for name in imported if _file_of(root, name)]


def _home(root: Path, origin: str, name: str) -> str:
    """The module that `from origin import name` gets it from. A folder's other exports play no part."""
    file = _file_of(root, origin)
    if file and file.name != "__init__.py":
        return origin
    if _file_of(root, f"{origin}.{name}"):
        return f"{origin}.{name}"
    home = exports(str(file)).get(name, origin) if file else origin
    return home if _file_of(root, home) else origin


@cache
def _remove_outdated(folder: Path, source: Path, digest: str) -> None:
    """Delete what numba kept of this module's earlier versions, and of modules beside it that are gone."""
    with suppress(OSError):  # another process may be at the same work, or hold a file open
        modules = {file.stem for file in source.parent.iterdir()}
        for name in [file.name for file in folder.iterdir()]:
            module = name.partition(".")[0]
            is_outdated = f"_{digest}-" not in name if module == source.stem else module not in modules
            if is_outdated and name.endswith((".nbi", ".nbc")):
                (folder / name).unlink(missing_ok=True)
