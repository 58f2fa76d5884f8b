"""Bytes to text, whatever program saved them."""

import codecs
import re
import unicodedata

from dms_core.model import quoted, refusal
from dms_core.sheets.findings import Findings
from dms_core.sheets.plain_text.code_pages import ranked
from dms_core.sheets.workbooks import is_workbook

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 100_000
_MOST_WORDS = 150
#: By how many bits a reading must lead to be taken without a warning, and may trail to be offered.
_CLEAR_LEAD, _PLAUSIBLE = 5.0, 25.0
#: Less for cp1252, which most files are in and whose letters are nearly all letters elsewhere too.
_CLEAR_WESTERN_LEAD = 2.0
_PREVIEW_LENGTH = 60
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")
# No byte below 0x30, nor one of :;<=>?, is ever the second half of a character.
_WORD_BREAK = re.compile(rb"[\x00-/:-?]+")
_CELL_BREAK = re.compile(r'[,;|"\t\n]')
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_NO_LATIN_UTF8 = re.compile("[\u0180-\u07ff\udc80-\udcff]")
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
UNNAMED_ENCODING = "The file does not name its encoding"
_SAVE_AGAIN = "Save it as CSV UTF-8 or as an Excel workbook."


def decode(content: bytes, encoding: str | None, findings: Findings) -> str:
    """Text with composed accents, plain line ends and no padding characters."""
    text = _decode(content, encoding, findings)
    if len(_CONTROL.findall(text[:4096])) > 0.02 * len(text[:4096]) + 2 or text.startswith("%PDF"):
        raise refusal("The file is neither text nor a workbook.", _SAVE_AGAIN)
    for unwanted, wanted in (("\r\n", "\n"), ("\r", "\n"), ("\x00", ""), ("\ufeff", ""), ("\u200b", "")):
        text = text.replace(unwanted, wanted)
    return unicodedata.normalize("NFC", text.removesuffix("\x1a"))


def encoding_choices(content: bytes) -> list[tuple[str, str]]:
    """Plausible encodings, each with a line of the file's cells as they read in it.

    The first is the one that `decode` takes, and no two read alike. Empty for a workbook, and for a file
    that names its encoding or is UTF-8.
    """
    if is_workbook(content) or _marked_encoding(content):
        return []
    try:
        content.decode()
    except UnicodeDecodeError:
        sample = _unusual_lines(content)
    else:
        return []
    if _is_mostly_utf8(sample):
        return []
    (best, _), *others = _readings(sample)
    # Naming an encoding is strict, so one that cannot read the whole file would only lead to a refusal.
    offered = [page for page, behind in others if behind <= _PLAUSIBLE and _can_read(content, page)]
    return [(page, _preview(sample.decode(page, "replace"))) for page in (best, *offered)]


def _decode(content: bytes, encoding: str | None, findings: Findings) -> str:
    encoding = _marked_encoding(content) or encoding
    if encoding:
        try:
            text = content.decode(encoding)
            text.encode()  # a few codecs let halves of surrogate pairs through
        except (LookupError, ValueError):
            message = f"The file cannot be read in the encoding {quoted(encoding)}."
            raise refusal(message, f"Name another, such as cp1252. Or: {_SAVE_AGAIN}") from None
        return text
    try:
        return content.decode()
    except UnicodeDecodeError:
        return _guess(content, findings)


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess(content: bytes, findings: Findings) -> str:
    sample = _unusual_lines(content)
    if _is_mostly_utf8(sample):
        findings.note("The file is UTF-8 with a few stray letters, which were read as Windows-1252.")
        text = content.decode(errors="surrogateescape")
        return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 255]).decode("cp1252", "replace"), text)
    (encoding, _), *others = _readings(sample)
    text = content.decode(encoding, "replace")
    lead = _CLEAR_WESTERN_LEAD if encoding == "cp1252" else _CLEAR_LEAD
    is_clear = all(behind >= lead for _, behind in others) and "\ufffd" not in text
    (findings.note if is_clear else findings.warn)(
        f"{UNNAMED_ENCODING} and was read as {encoding}. "
        "If names look wrong, choose the encoding (--encoding)."
    )
    return text


def _is_mostly_utf8(sample: bytes) -> bool:
    as_utf8 = sample.decode(errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(as_utf8))
    sound = sum(not letter.isascii() for letter in as_utf8) - strays
    if sound >= 2 * strays + 4:
        return True
    # Two bytes of an Asian word often pass for UTF-8 by chance, but seldom a whole word of Latin letters.
    whole = (word for word in re.split(r"[\x00-/:-?]", as_utf8) if not _NO_LATIN_UTF8.search(word))
    return sum(not letter.isascii() for word in whole for letter in word) >= strays


def _readings(sample: bytes) -> list[tuple[str, float]]:
    """Code pages and the bits by which each trails, without those that read like a likelier one."""
    words = [word for word in dict.fromkeys(_WORD_BREAK.split(sample)) if not word.isascii()]
    words = words[:: len(words) // _MOST_WORDS + 1]
    readings: dict[str, tuple[str, float]] = {}
    for page, behind in ranked(words):
        readings.setdefault(sample.decode(page, "replace"), (page, behind))
    return list(readings.values())


def _can_read(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _preview(text: str) -> str:
    cells = dict.fromkeys(cell.strip() for cell in _CELL_BREAK.split(text) if not cell.isascii())
    line = "".join(each if each.isprintable() else " " for each in ", ".join(cells)[: _PREVIEW_LENGTH + 1])
    return line if len(line) <= _PREVIEW_LENGTH else line[: _PREVIEW_LENGTH - 1] + "…"


def _unusual_lines(content: bytes) -> bytes:
    """Whole lines that hold more than ASCII, since only those tell encodings apart."""
    first = _BEYOND_ASCII.search(content)
    start = max(0, first.start() - 200) if first else 0
    lines = content[start : start + 20 * _SAMPLE_BYTES].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    return sample if len(sample) <= _SAMPLE_BYTES else sample[:_SAMPLE_BYTES].rsplit(b"\n", 1)[0]
