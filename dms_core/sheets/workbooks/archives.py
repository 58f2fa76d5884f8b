"""The zip file around an xlsx or ods workbook, and its XML in pieces.

The XML is searched as bytes: a parser would take several times as long as calamine takes to read it all.
"""

import io
import re
import zipfile
from collections.abc import Iterator

from dms_core.model import refusal
from dms_core.sheets.sizes import MAX_UNPACKED_BYTES, MEGABYTE

_BLOCK_BYTES = MEGABYTE
_WORKBOOK_PART = re.compile(r"\[Content_Types]\.xml|xl[/\\].*\.(?:xml|bin)|content\.xml|mimetype")
_ATTRIBUTE = re.compile(rb"""\s([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
#: What follows a tag's name up to its closing bracket, which a quoted value may hold too.
IN_TAG = rb"""(?=[\s/>])(?:[^>"']++|"[^"]*+"|'[^']*+')*+"""


def is_bundle(content: bytes) -> bool:
    """Whether it is a sound zip of other files, with none of the parts of a workbook."""
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False
    return not any(map(_WORKBOOK_PART.fullmatch, names))


def open_archive(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        message = f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE:,} MB."
        raise refusal(message, "Save the one sheet that is needed as CSV.")
    return archive


def blocks(archive: zipfile.ZipFile, member: str, row_tag: bytes) -> Iterator[bytes]:
    """All of the member, cut only before a `row_tag`, so that no row is in two blocks."""
    held: list[bytes] = []
    with archive.open(member) as file:
        while piece := file.read(_BLOCK_BYTES):
            if (cut := piece.rfind(row_tag)) >= 0:
                yield b"".join((*held, piece[:cut]))
                held, piece = [], piece[cut:]
            held.append(piece)
    yield b"".join(held)


def attributes(tag: bytes) -> dict[bytes, bytes]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(tag)}
