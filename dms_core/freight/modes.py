"""The modes of transport, and the words for them."""

from dms_core.sheets import snake_case

#: Fastest first.
MODES = ("air", "road", "rail", "sea")
_MODE_WORDS = {
    word: words.split()[0]
    for words in (
        "air airfreight plane aircraft flight luft luftfracht",
        "road truck trucking lorry hgv ftl ltl lkw",
        "rail train railway bahn",
        "sea ocean seafreight ship vessel boat maritime fcl lcl see seefracht",
    )
    for word in words.split()
}


def mode_of_word(word: str) -> str | None:
    return _MODE_WORDS.get(word)


def mode_of(text: str) -> str | None:
    """The one mode that a text such as 'Air Charter' or 'Ocean' names."""
    modes = {_MODE_WORDS[word] for word in snake_case(text).split("_") if word in _MODE_WORDS}
    return modes.pop() if len(modes) == 1 else None
