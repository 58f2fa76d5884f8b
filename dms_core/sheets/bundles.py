"""The files behind a path or an upload: one file, or those of a folder or a zip archive."""

import io
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from dms_core.model import DmsError, quoted, refusal, sku_order
from dms_core.sheets.sizes import MAX_FILE_BYTES, MEGABYTE, read_bytes
from dms_core.sheets.workbooks import is_workbook

MAX_FILES = 400
TABLE_SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods")


@dataclass(frozen=True)
class File:
    name: str
    content: bytes = field(repr=False)
    #: Merely found in a folder or an archive, so it may be about something else.
    found: bool = False


def files_at(paths: Iterable[Path]) -> tuple[File, ...]:
    files: list[File] = []
    for path in paths:
        name = _printable(path.name)
        if not path.is_dir():
            files += unpacked(File(name, read_bytes(path)))
            continue
        inside = paths_in(path)
        _check_bundle(f"The folder {quoted(path)}", [each.stat().st_size for each in inside])
        for each in inside:
            files += unpacked(File(_printable(each.relative_to(path).as_posix()), read_bytes(each), True))
    return tuple(files)


def paths_in(folder: Path) -> list[Path]:
    """Its tables and archives, and those of the folders directly in it."""
    found = (*folder.glob("*"), *folder.glob("*/*"))
    return sorted(
        (each for each in found if _is_wanted(each.relative_to(folder).as_posix(), "zip") and each.is_file()),
        key=lambda each: sku_order(str(each)),
    )


def unpacked(file: File) -> list[File]:
    """The file itself, unless it is an archive. Nothing is written to disk."""
    if not file.content.startswith(b"PK") or is_workbook(file.content):
        return [file]
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            members = [each for each in archive.infolist() if _is_wanted(each.filename)]
            _check_bundle(f"The archive {quoted(file.name)}", [each.file_size for each in members])
            members.sort(key=lambda each: sku_order(each.filename))
            return [File(_printable(each.filename), archive.read(each), len(members) > 1) for each in members]
    except DmsError:
        raise
    except Exception:  # each way of compressing has errors of its own
        if not file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):  # a text that begins with PK
            return [file]
        message = f"The archive {quoted(file.name)} is damaged, or protected by a password."
        raise refusal(message, "Unpack it, and give its files.") from None


def _is_wanted(name: str, *more_suffixes: str) -> bool:
    """Not the hidden and lock files that systems and spreadsheets leave behind."""
    parts = name.replace("\\", "/").split("/")
    litter = any(part.startswith((".", "~$", "__MACOSX")) and part != "." for part in parts)
    return not litter and name.rpartition(".")[2].casefold() in (*TABLE_SUFFIXES, *more_suffixes)


def _check_bundle(what: str, sizes: list[int]) -> None:
    if not sizes:
        raise refusal(f"{what} holds no table.", f"Give files that end in {', '.join(TABLE_SUFFIXES)}.")
    if len(sizes) > MAX_FILES or sum(sizes) > MAX_FILE_BYTES:
        limits = f"{MAX_FILES} files and {MAX_FILE_BYTES // MEGABYTE} MB"
        raise refusal(
            f"{what} holds more than the limit of {limits}.", "Give only the files that are needed."
        )


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()
