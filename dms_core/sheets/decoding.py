"""Bytes to text, whatever program saved them."""

import codecs
import re
import unicodedata

from dms_core.model import quoted, refusal
from dms_core.sheets.findings import Findings

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp874"),
    *("gb18030", "big5", "cp932", "cp949", "mac_roman", "cp850"),
)
_SAMPLE_BYTES = 100_000
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
# Western text has its accents one or two at a time, and no sign in the middle of a word.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{4}|[A-Za-z][¹³¿¾¼¥£¯ˆ‡‚„ƒ†‰‹›¤¦¨¬¸][a-z]|[a-z][ŽŠŒŸ]|�")
_SAVE_AGAIN = "Save it as CSV UTF-8 or as an Excel workbook."


def decode(content: bytes, encoding: str | None, findings: Findings) -> str:
    """Text with composed accents, plain line ends and no padding characters."""
    text = _decode(content, encoding, findings)
    if len(_CONTROL.findall(text[:4096])) > 0.02 * len(text[:4096]) + 2 or text.startswith("%PDF"):
        raise refusal("The file is neither text nor a workbook.", _SAVE_AGAIN)
    for unwanted, wanted in (("\r\n", "\n"), ("\r", "\n"), ("\x00", ""), ("\ufeff", ""), ("\u200b", "")):
        text = text.replace(unwanted, wanted)
    return unicodedata.normalize("NFC", text.removesuffix("\x1a"))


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
    as_utf8 = sample.decode(errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(as_utf8))
    if sum(not letter.isascii() for letter in as_utf8) >= 2 * strays:
        findings.note("The file is UTF-8 with a few stray letters, which were read as Windows-1252.")
        text = content.decode(errors="surrogateescape")
        return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 255]).decode("cp1252", "replace"), text)
    encoding = "cp1252"
    if _NOT_WESTERN.search(sample.decode(encoding, "replace")):
        from charset_normalizer import from_bytes

        words = b" ".join(word for word in re.split(rb"[,;\t\n\r]", sample) if not word.isascii())
        best = from_bytes(words, cp_isolation=list(CODE_PAGES), threshold=0.5).best()
        encoding = best.encoding if best else encoding
    (findings.note if encoding == "cp1252" else findings.warn)(
        f"The file does not name its encoding and was read as {encoding}. "
        "If names look wrong, choose the encoding (--encoding)."
    )
    return content.decode(encoding, "replace")


def _unusual_lines(content: bytes) -> bytes:
    """Whole lines that hold more than ASCII, since only those tell encodings apart."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(0, first.start() - 200) if first else 0
    lines = content[start : start + 20 * _SAMPLE_BYTES].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    return sample if len(sample) <= _SAMPLE_BYTES else sample[:_SAMPLE_BYTES].rsplit(b"\n", 1)[0]
