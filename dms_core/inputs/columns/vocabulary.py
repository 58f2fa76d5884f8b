"""The headers that are known to mean a column of the schema."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from dms_core.freight import MODES, mode_of_word
from dms_core.inputs.columns.schema import HISTORY_COLUMNS, PRODUCT_COLUMNS, SPEEDS, Column, Group, Kind
from dms_core.model import Problem, named, quoted
from dms_core.sheets import Findings, Header, Table, Wording, snake_case, wording

#: The kinds of unit that a header may name for each kind of column.
_ALLOWED_UNITS = {
    Kind.DEMAND: {"time"},
    Kind.DEVIATION: {"time"},
    Kind.ANNUAL_DEMAND: {"time"},
    Kind.MONEY_A_PERIOD: {"time"},
    Kind.MONEY_A_KG: {"per mass"},
    Kind.DAYS: {"time"},
    Kind.MASS: {"mass"},
    Kind.EMISSION: {"mass"},
    Kind.DISTANCE: {"distance"},
    Kind.RATIO: {"percent", "time"},
    Kind.SHARE: {"percent"},
    Kind.SHARE_A_YEAR: {"percent", "time"},
    Kind.GROWTH: {"percent", "time"},
    Kind.DATE: {"time"},
    Kind.COUNT: {"time"},
}
_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_Match = tuple[int, str]


class Vocabulary:
    """The headers that one kind of file is known to use."""

    def __init__(self, columns: Mapping[str, Column]) -> None:
        self.columns = columns
        # Those of a timetable are ordinary words, so `timetable_columns` judges them with their cells.
        self._named = {name: each for name, each in columns.items() if each.group is not Group.TIMETABLE}
        self._phrases: dict[frozenset[str], list[tuple[int, Column, Wording]]] = {}
        for column in self._named.values():
            # Those of packs, minimums and delays have look-alikes, which `term_columns` tells apart.
            synonyms = () if column.group is Group.TERMS else column.synonyms
            for rank, phrase in enumerate((column.name, *synonyms), 1):
                known = wording(phrase)
                self._phrases.setdefault(known.words, []).append((rank, column, known))
        self.role = lru_cache(maxsize=4096)(self._role)

    def _role(self, text: str) -> str | None:
        match = self._match(
            Header(text, text), {"air": "fast", "road": "fast", "sea": "slow", "rail": "slow"}
        )
        return match[1] if match else None

    def ranks(self, headers: Sequence[Header]) -> dict[str, dict[str, int]]:
        """For each column, the headers that are known to mean it; 0 for its own name, more for less usual."""
        speeds = speeds_of_modes(headers)
        found: dict[str, dict[str, int]] = {}
        for header in headers:
            if match := self._match(header, speeds):
                found.setdefault(match[1], {})[header.label] = match[0]
        return found

    def _match(self, header: Header, speeds: Mapping[str, str]) -> _Match | None:
        if snake_case(full_text(header)) in self._named and "%" not in header.label:
            return 0, snake_case(full_text(header))
        units = wording(full_text(header))
        bare = _BRACKETS.sub(" ", header.name)
        attempts = [full_text(header), header.name, bare, f"{header.group} {bare}"]
        if set(SPEEDS) & _with_speeds(wording(header.group).words, speeds):
            attempts.insert(0, attempts[-1])
        for attempt, text in enumerate(attempts):
            words = wording(text).words
            phrases = self._phrases.get(words) or self._phrases.get(_with_speeds(words, speeds), [])
            for rank, column, known in phrases:
                if _units_fit(column, known, units):
                    return 100 * (attempt > 1) + rank, column.name
        return (0, snake_case(header.name)) if snake_case(header.name) in self._named else None

    def chosen(self, table: Table, chosen: Mapping[str, str], findings: Findings) -> dict[str, str]:
        """Column name to header label: the user's choices, once they are found in the table."""
        mapping = {}
        for name, wanted in chosen.items():
            if name not in self.columns:
                remedy = f"Choose from: {', '.join(self.columns)}."
                findings.refuse(Problem(f"There is no column {quoted(name)} to map to.", remedy))
            elif label := wanted and find_header(table, wanted):
                mapping[name] = label
            elif wanted:
                remedy = f"The headers are {named(table.by_label, 40)}."
                findings.refuse(Problem(f"No header is called {quoted(wanted)}.", remedy))
        return mapping


def remapped(
    chosen: Mapping[str, str], mapping: Mapping[str, str], label: str, name: str | None
) -> dict[str, str]:
    """The user's choices after they give the header `label` to the column `name`, or to none."""
    released = {old: "" for old, held in (*chosen.items(), *mapping.items()) if held == label}
    return {**chosen, **released, **({name: label} if name else {})}


def full_text(header: Header) -> str:
    return " ".join((header.name, *(part for part in header.below if not re.search(r"\d", part[:1]))))


def speeds_of_modes(headers: Iterable[Header]) -> dict[str, str]:
    """Which mode is the fast one where headers say 'Air freight' and 'Sea freight'."""
    words = [wording(f"{header.group} {header.name}").words for header in headers]
    found = {mode_of_word(word) for each in words if not each & set(SPEEDS) for word in each}
    modes = [mode for mode in MODES if mode in found]
    if len(modes) > 1:
        return {modes[0]: "fast", modes[-1]: "slow"}
    return {"air": "fast", "sea": "slow"}


def _with_speeds(words: frozenset[str], speeds: Mapping[str, str]) -> frozenset[str]:
    return frozenset(speeds.get(mode_of_word(word) or "", word) for word in words)


def _units_fit(column: Column, known: Wording, given: Wording) -> bool:
    """A header may add a unit, but only one that the column can be converted from."""
    kinds = {unit.kind for unit in given.units}
    if column.kind in (Kind.TEXT, Kind.PLACE):
        return not kinds or known == given
    if given.currency and column.kind in (Kind.DEMAND, Kind.ANNUAL_DEMAND, Kind.COUNT):
        return False
    if column.kind is Kind.ANNUAL_DEMAND:
        return [unit.name for unit in given.units] == ["year"]
    # "Fast km" and "Fast days" differ in nothing but their unit; "Weight" needs none.
    optional = column.kind in (Kind.MASS, Kind.DISTANCE) and not known.words <= set(SPEEDS)
    needed = set() if optional else {unit.kind for unit in known.units}
    return needed <= kinds <= _ALLOWED_UNITS.get(column.kind, set())


def find_header(table: Table, wanted: str) -> str | None:
    if wanted in table.by_label:
        return wanted
    if not (key := snake_case(wanted)):
        return None
    return next((h.label for h in table.headers if key in (snake_case(h.label), snake_case(h.name))), None)


PRODUCTS = Vocabulary(PRODUCT_COLUMNS)
HISTORY = Vocabulary(HISTORY_COLUMNS)


def known_role(header: str) -> str | None:
    """For finding the header row, before it is known what the file is."""
    return PRODUCTS.role(header) or HISTORY.role(header)
