"""What commands write: results to a file or standard output, everything else to standard error."""

import os
import sys
import uuid
from pathlib import Path

from dms_core.model import DmsError


def warn(text: str) -> None:
    print(text, file=sys.stderr)


def refuse_to_replace(source: Path, *outputs: Path | None) -> None:
    """No output may overwrite the input, or another output."""
    paths = [path.resolve() for path in (source, *outputs) if path and (path.is_file() or not path.exists())]
    if twice := next((path for path in paths if paths.count(path) > 1), None):
        raise DmsError(f"{twice.name} is named twice and would be overwritten. Give each file its own name.")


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
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    except OSError as error:
        raise DmsError(f"Cannot write {path}: {error.strerror}. Close it, or choose another place.") from None
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()
