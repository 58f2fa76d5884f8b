"""Which legacy code page some words are in.

Each language gives a reading its surprise in bits, from how common each character is in the language and
how well it fits its neighbours. The least surprising reading wins. Unlike the detectors made for prose,
this can decide on a word or two, and the gap to the next reading says how sure it is.
"""

import codecs
import math
import unicodedata
from collections import Counter
from functools import cache

from dms_core.sheets.plain_text.letters import LANGUAGES, SIGNS, Language

ENCODING_TITLES = {
    "utf-8": "Unicode (utf-8)",
    "cp1252": "Western European (cp1252)",
    "cp1250": "Central European (cp1250)",
    "cp1251": "Cyrillic (cp1251)",
    "cp1253": "Greek (cp1253)",
    "cp1254": "Turkish (cp1254)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "cp874": "Thai (cp874)",
    "gb18030": "Simplified Chinese (gb18030)",
    "big5": "Traditional Chinese (big5)",
    "cp932": "Japanese (cp932)",
    "cp949": "Korean (cp949)",
    "mac_roman": "Western European, old Mac (mac_roman)",
    "cp850": "Western European, DOS (cp850)",
}
CODE_PAGES = tuple(name for name in ENCODING_TITLES if name != "utf-8")

#: Bits by which a code page is less likely than cp1252 before any of the file is seen.
_HANDICAP = dict.fromkeys(CODE_PAGES, 3.0) | {"cp1252": 0.0, "cp1250": 3.5, "mac_roman": 7.0, "cp850": 7.0}
_UNREADABLE, _UNHEARD_OF, _MISPLACED, _UNUSUAL = 40.0, 20.0, 9.0, 4.0
_FOREIGN_LETTER = 12.0
_WORD_BYTES = 30
_VOWELS = "aeiouyıæøœ"
_NOT_BEFORE_VOWELS = "ńśćźňěůęąèùìòàøêûîőű"
_LONE_LETTERS = "àáåèéíøôú"
_WORD_ENDS = "ךםןףץςةى"
_NOT_WORD_ENDS = "כמנפצσเแโใไั"
_NOT_WORD_STARTS = "ьъыßğąęńýůěőűõะาำๆ"
_THAI_CONSONANTS = frozenset(map(chr, range(0xE01, 0xE2F)))
_WITHIN_WORDS = "’´–—×\xa0·°"


def ranked(words: list[bytes]) -> list[tuple[str, float]]:
    """Every code page with the bits by which it trails the likeliest; ties in the order of `CODE_PAGES`."""
    bits = {}
    for page in CODE_PAGES:
        read = [_start_of(word, page) for word in words]
        characters = Counter(each for word in read for each in word if not each.isascii())
        languages = [language for language in LANGUAGES if page in language.code_pages]
        bits[page] = _HANDICAP[page] + sum(_misfit(word, languages[0].latin) for word in read)
        bits[page] += min(
            language.rarity + sum(times * _surprise(each, language) for each, times in characters.items())
            for language in languages
        )
    least = min(bits.values())
    return [(page, bits[page] - least) for page in sorted(bits, key=bits.__getitem__)]


def _start_of(word: bytes, page: str) -> str:
    decoder = codecs.getincrementaldecoder(page)("replace")
    return decoder.decode(word[:_WORD_BYTES], final=len(word) <= _WORD_BYTES)


def _surprise(character: str, language: Language) -> float:
    if character == "\ufffd" or unicodedata.category(character) in ("Cc", "Co"):
        return _UNREADABLE
    if known := _known(language).get(_small(character)):
        return known
    if language.latin and unicodedata.name(character, "").startswith("LATIN"):
        return _FOREIGN_LETTER
    code = character.encode(language.code_pages[0], "ignore")
    for first, last, bits in language.blocks:
        if first <= int.from_bytes(code) <= last and code[-1] >= language.lowest_last_byte:
            return bits
    return _UNHEARD_OF + _UNUSUAL * (len(code) > 1)


@cache
def _known(language: Language) -> dict[str, float]:
    tiers = (*SIGNS, *((letters, -math.log2(share / len(letters))) for letters, share in language.letters))
    return {letter: bits for letters, bits in sorted(tiers, key=lambda tier: -tier[1]) for letter in letters}


def _small(letter: str) -> str:
    return "ı" if letter == "İ" else letter.lower()


def _misfit(word: str, latin: bool) -> float:
    """Bits for characters that stand where they seldom do, whatever the language."""
    bits = 0.0
    for before, this, after in zip(f" {word}", word, f"{word[1:]} ", strict=False):
        if this.isascii():
            continue
        if unicodedata.category(this) == "Mn":
            is_carried = before in _THAI_CONSONANTS or unicodedata.category(before) == "Mn"
            bits += _MISPLACED * (this >= "\u0e00" and not is_carried)
        elif not _is_letter(this):
            bits += _sign_misfit(before, this, after)
        else:
            bits += _letter_misfit(before, this, after)
            bits += _latin_misfit(before, this, after) if latin else _script_misfit(before, this, after)
    return bits + _word_misfit(word, latin)


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM" and character not in "ºªµ"


def _sign_misfit(before: str, this: str, after: str) -> float:
    if this >= "\u3000":
        return 0.0
    if _is_letter(before) and _is_letter(after):
        return _UNUSUAL * (this != "’") if this in _WITHIN_WORDS else _MISPLACED
    if (_is_letter(after) and this in "™®²³”»…º") or (_is_letter(before) and this in "“„‚‘«¿¡£¥§±"):
        return _MISPLACED
    return _UNUSUAL * (not before.isascii())


def _letter_misfit(before: str, this: str, after: str) -> float:
    starts, ends, small = not _is_letter(before), not _is_letter(after), this.lower()
    misplaced = (
        before.islower() and this.isupper(),
        this.islower() and after.isupper() and after.isascii() and this != "ß",
        before.isupper() and this.isupper() and after.islower(),
        this in _NOT_WORD_ENDS if ends and not starts else this in _WORD_ENDS and not ends,
        starts and small in _NOT_WORD_STARTS,
    )
    return _MISPLACED * sum(misplaced)


def _latin_misfit(before: str, this: str, after: str) -> float:
    """Accents come one or two at a time, and vowels and consonants mostly take turns."""
    bits = _UNUSUAL * (not before.isascii() and (before + this).lower() not in ("çã", "çõ", "ää", "öß"))
    small, following = this.lower(), after.lower()
    bits += _UNUSUAL * (
        (small in _NOT_BEFORE_VOWELS and following in "aeiou")
        or (small == "ñ" and not _is_vowel(after))
        or (small == "õ" and following != "e")
        or (small == "ã" and following.isalpha() and following not in "oes")
        or (small in "ùìòà" and following.isalpha())
    )
    kinds = {_is_vowel(each) if _is_letter(each) else None for each in (before, this, after)}
    return bits + _UNUSUAL * (len(kinds) == 1)


def _is_vowel(letter: str) -> bool:
    return unicodedata.normalize("NFD", letter.lower())[0] in _VOWELS


def _script_misfit(before: str, this: str, after: str) -> float:
    """Other scripts seldom touch a Latin letter; those without spaces do so more often, as in USB线."""
    touching = [each for each in (before, after) if each.isascii() and each.isalpha()]
    return sum(_UNUSUAL if this >= "\u3000" and each.isupper() else _MISPLACED for each in touching)


def _word_misfit(word: str, latin: bool) -> float:
    if not all(map(_is_letter, word)):
        return 0.0
    if latin and len(word) == 1:
        return _MISPLACED * (word.lower() not in _LONE_LETTERS)
    if latin:
        return _UNUSUAL * (not any(map(_is_vowel, word)))
    bits = _UNUSUAL * (len(word) == 1 and word < "\u3000")
    if "\u0370" <= word[0] < "\u0400" and not word.isupper() and len(word) > 3:
        bits += _MISPLACED * (unicodedata.normalize("NFD", word).count("\u0301") != 1)
    # In lower case throughout is how Hebrew reads as Cyrillic or Greek; in capitals, how Arabic does.
    return bits + 2.0 * (word.islower() or word.isupper())
