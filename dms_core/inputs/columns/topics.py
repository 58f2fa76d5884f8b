"""What a header or a cell seems to be about, in whichever language; the words are in data/hints.toml."""

import re
import tomllib
from functools import cache, lru_cache

from dms_core.resources import DATA_FOLDER
from dms_core.sheets import is_unit, snake_case, without_accents

#: The spans that are numbered within a year.
WITHIN_A_YEAR = ("week", "month", "quarter")
TIMETABLE_WORDS = "timetable_hints.toml"
_UNSPACED = re.compile("[\u0e00-\u0e7f\u3000-\ud7ff]")
_PLAIN_LETTERS = str.maketrans("łıøđ", "liod")


def _words(text: str) -> str:
    words = snake_case(without_accents(text[:120].replace("#", " no ").replace("№", " no ")))
    return re.sub(r"(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", "_", words).translate(_PLAIN_LETTERS)


def _pattern(entry: str) -> str:
    stem = re.escape(_words(entry))
    if _UNSPACED.search(entry):
        return stem
    return "(?<![^_])" * (entry[0] != "*") + stem + "(?![^_])" * (entry[-1] != "*")


@cache
def _patterns(word_list: str) -> dict[str, re.Pattern[str]]:
    table = tomllib.loads((DATA_FOLDER / word_list).read_text("utf-8"))
    return {topic: re.compile("|".join(map(_pattern, words.split()))) for topic, words in table.items()}


@lru_cache(maxsize=8192)
def hints(text: str, word_list: str = "hints.toml") -> frozenset[str]:
    """The topics of a word list in data/ that the text touches."""
    words = _words(text)
    return frozenset(topic for topic, pattern in _patterns(word_list).items() if pattern.search(words))


def has_other_words(text: str) -> bool:
    """Whether some word is neither a hint nor a unit, and so may change what the hints mean."""
    return any(len(word) > 2 and not (hints(word) or is_unit(word)) for word in _words(text).split("_"))


def span_hinted(text: str) -> str:
    """The one stretch of time that a header names, or the shortest; "" if none."""
    return next((span for span in ("day", *WITHIN_A_YEAR, "year") if span in hints(text)), "")


@cache
def total_words() -> re.Pattern[str]:
    """As the topic "total", but quick enough for every product code of a file."""
    words = tomllib.loads((DATA_FOLDER / "hints.toml").read_text("utf-8"))["total"].split()
    return re.compile(
        "|".join(rf"\b{word}\b".replace("\\b*", "").replace("*\\b", "") for word in words), re.IGNORECASE
    )
