"""What commands write: results to a file or standard output, everything else to standard error."""

import codecs
import io
import os
import sys
import uuid
from pathlib import Path

from dms_core.model import DmsError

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


def refuse_to_replace(source: Path, *outputs: Path | None) -> None:
    """No output may overwrite the input, or another output."""
    paths = [path.resolve() for path in (source, *outputs) if path and (path.is_file() or not path.exists())]
    if twice := next((path for path in paths if paths.count(path) > 1), None):
        raise DmsError(f"{twice.name} is named twice and would be overwritten. Give each file its own name.")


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
    drafts: dict[Path, Path] = {}
    path = new_folder or Path()
    try:
        if new_folder:
            new_folder.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
                path.write_bytes(content)
                continue
            drafts[path] = path.resolve().with_name(f".{uuid.uuid4().hex}.part")
            with drafts[path].open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    except OSError as error:
        raise DmsError(f"Cannot write {path}: {error.strerror}. Close it, or choose another place.") from None
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()
