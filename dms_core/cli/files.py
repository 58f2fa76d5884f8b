"""What commands write: results to a file or standard output, everything else to standard error."""

import os
import sys
import uuid
from pathlib import Path

from dms_core.model.errors import DmsError


def warn(text: str) -> None:
    print(text, file=sys.stderr)


def write_output(path: Path | None, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves what was there."""
    if path is None or str(path) == "-":
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    else:
        write_outputs({path: content})


def write_outputs(contents: dict[Path, bytes]) -> None:
    """Write several files; none is replaced until all are safely on disk."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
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
