"""What commands write: results to a file or standard output, everything else to standard error."""

import codecs
import io
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from dms_core.model import DmsError

if sys.platform != "win32":
    import fcntl

_DRAFT_NAME = re.compile(r"\.[0-9a-f]{32}\.part")
#: A draft is made first and locked then, so one that is new and empty may be in use without a lock.
_SECONDS_TO_LOCK = 60
#: Where files cannot be locked, a draft counts as abandoned at this age.
_SECONDS_TO_WRITE = 3600
_RESPELL = "dms-respell"
_IN_ASCII = {
    "−": "-", "–": "-", "—": "-", "·": "-", "×": "x", "±": "+/-", "≤": "<=", "≥": ">=", "…": "~",
    "‘": "'", "’": "'", "“": '"', "”": '"', "€": "EUR ", "£": "GBP ", "¥": "JPY ", "₹": "INR ",
}  # fmt: skip


def _respell(error: UnicodeError) -> tuple[str, int]:
    """Our own signs get a plain spelling. Any other is escaped, so that no two names look alike."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    return _IN_ASCII.get(sign) or sign.encode("ascii", "backslashreplace").decode(), error.start + 1


def allow_any_encoding() -> None:
    """Help and messages must not fail on a stream that lacks a character. Results are always UTF-8."""
    codecs.register_error(_RESPELL, _respell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_RESPELL)


def warn(text: str) -> None:
    print(text, file=sys.stderr)


def refuse_to_replace(source: Path | None, *outputs: Path | None) -> None:
    """No output may overwrite the input, or another output. With no `source`, only the latter is checked."""
    seen = set()
    for path in filter(None, (source, *outputs)):
        if path.exists() and not path.is_file():  # a pipe or a device takes any number of writes
            continue
        if (place := os.path.normcase(path.resolve())) in seen:
            raise DmsError(
                f"{path.name} is named twice and would be overwritten. Give each file its own name."
            )
        seen.add(place)


def refuse_two_on_standard_output(as_json: bool, out: Path | None) -> None:
    if as_json and str(out) == "-":
        raise DmsError("--json and --out - both need standard output. Give --out a file name.")


def write_output(path: Path | None, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves what was there."""
    if path is None or str(path) == "-":
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    else:
        write_outputs({path: content})


def write_outputs(contents: dict[Path, bytes], new_folder: Path | None = None) -> None:
    """Write several files; none is replaced until all are safely on disk."""
    refuse_to_replace(None, *contents)
    drafts: dict[Path, Path] = {}
    path = new_folder or Path()
    try:
        if new_folder:
            new_folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as held:
            for path, content in contents.items():
                if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
                    path.write_bytes(content)
                else:
                    drafts[path] = held.enter_context(_draft_of(path.resolve(), content))
            for path, draft in drafts.items():
                draft.replace(path.resolve())
    except OSError as error:
        raise DmsError(f"Cannot write {path}: {error.strerror}. Close it, or choose another place.") from None
    for folder in {draft.parent for draft in drafts.values()}:
        _clear_abandoned_drafts(folder)


@contextmanager
def _draft_of(path: Path, content: bytes) -> Iterator[Path]:
    """A file beside `path` that is ready to take its place. It is locked while in use, and removed after."""
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # not every file system has locks
                _lock(file.fileno())
            with suppress(OSError):  # there may be no earlier file, or no permissions to keep
                _copy_permissions(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
            if sys.platform == "win32":  # there, an open file cannot be renamed
                file.close()
            yield draft
    finally:
        if draft.exists():
            draft.unlink()


def _copy_permissions(path: Path, draft: Path) -> None:
    if sys.platform != "win32":
        shutil.copymode(path, draft)
        earlier = path.stat()
        os.chown(draft, -1, earlier.st_gid)
        os.chown(draft, earlier.st_uid, -1)  # last, since only an administrator may


def _lock(descriptor: int) -> None:
    """Raises `BlockingIOError` if another holds the lock. It ends with the process, even on a kill."""
    if sys.platform == "win32":
        raise OSError("Files are not locked on Windows.")
    fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _clear_abandoned_drafts(folder: Path) -> None:
    """Those of a command that was killed while it wrote."""
    for draft in folder.glob(".*.part"):
        with suppress(OSError):  # it is gone meanwhile, or not this user's to delete
            if _DRAFT_NAME.fullmatch(draft.name) and draft.is_file() and _is_abandoned(draft):
                draft.unlink()


def _is_abandoned(draft: Path) -> bool:
    status = draft.stat()
    age = time.time() - status.st_mtime
    if not status.st_size and age < _SECONDS_TO_LOCK:
        return False
    with draft.open("rb") as file:
        try:
            _lock(file.fileno())
        except BlockingIOError:
            return False
        except OSError:
            return age > _SECONDS_TO_WRITE
    return True
