"""Messages, which are written for the command line, as a page or the report shows them."""

import re
import tomllib
from functools import cache

from dms_core.resources import DATA_FOLDER

#: Starts the message of a bad default, which names the column by its title.
THE_DEFAULT = "The default for "

_PIECES = re.compile(
    rf"(?P<dropped> \(--[a-z][^)]*\)|Column '\w+': (?={THE_DEFAULT}))"
    r"|(?P<quoted>(?<!\w)'.*?'(?!\w))"
    r"|(?P<name>(?<![\w./-])(?:sku|[a-z]+(?:_[a-z]+)+)(?![\w/-]|\.\w))"
)
#: A message that asks for such columns means their headers, to the letter.
_HEADERS_TO_USE = "Use the columns "


def in_plain_words(text: str) -> str:
    """Without flags, and with columns under their titles. The user's own text stays as it is."""

    def reworded(piece: re.Match[str]) -> str:
        if piece["dropped"]:
            return ""
        if piece["name"] and not text.endswith(_HEADERS_TO_USE, 0, piece.start()):
            return _titles().get(piece["name"], piece["name"])
        return piece[0]

    return _PIECES.sub(reworded, text)


@cache
def _titles() -> dict[str, str]:
    """Where the files share a name, it has its title in the product list, which is declared first."""
    titles: dict[str, str] = {}
    for columns in tomllib.loads((DATA_FOLDER / "columns.toml").read_text("utf-8")).values():
        for column in columns:
            for speed in ("fast", "slow"):
                title = column["title"].format(speed).lower().replace(", ", " in ")
                titles.setdefault(column["name"].format(speed), title)
    return titles
