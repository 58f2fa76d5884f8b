"""Names without their case, accents and punctuation. The shipped data is keyed with these functions."""

import re
import unicodedata

#: Letters that Unicode does not take apart, and signs that do not part words.
_PLAIN = str.maketrans(
    {
        "ø": "o",
        "ı": "i",
        "đ": "d",
        "ð": "d",
        "ł": "l",
        "ħ": "h",
        "æ": "ae",
        "œ": "oe",
        "þ": "th",
        "&": " and ",
    }
    | dict.fromkeys("'’‘`ʻʼ")
)
_SHORT = {"saint": "st", "sankt": "st", "fort": "ft", "mount": "mt"}
_IN_COUNTRIES = {"rep": "republic", "dem": "democratic", "isl": "islands", "utd": "united"}
_FILLERS = {"of", "the", "and"}


def words_of(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text).casefold()
    if not plain.isascii():
        plain = "".join(sign for sign in plain if not unicodedata.category(sign).startswith("M"))
    return [_SHORT.get(word, word) for word in re.findall(r"[^\W_]+", plain.translate(_PLAIN))]


def name_key(text: str) -> str:
    """Spaces go too, since "Ha Noi" is "Hanoi"."""
    return "".join(words_of(text))


def country_key(text: str) -> str:
    """The same for "Korea, Rep. of" and "Republic of Korea"."""
    return " ".join(sorted({_IN_COUNTRIES.get(word, word) for word in words_of(text)} - _FILLERS))
