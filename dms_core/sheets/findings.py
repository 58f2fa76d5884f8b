"""What a reader has to say about one file: notes, warnings and problems, gathered as it goes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from dms_core.model import Bools, InputError, Ints, Problem, count, some

#: Starts each note that the user should act on.
WARNING = "Warning: "

_MOST_OF_A_KIND = 1000
_IN_FILE, _IN_ROWS = "In the ", " It stands in "


@dataclass(frozen=True)
class Question(Problem):
    """The file can be read in several ways, and the option named `setting` decides."""

    setting: str = ""
    #: The entry, where that option is a mapping.
    entry: str = ""
    #: Each value of the option, with its title.
    answers: tuple[tuple[str, str], ...] = ()
    #: Whether several of them may hold at once.
    several: bool = False
    #: Which file is meant, as in `Findings`.
    subject: str = ""


@dataclass(frozen=True)
class Missing(Problem):
    """The file lacks a column; a default for the column named `default` would do instead."""

    default: str = ""
    by_lane: bool = False


class Weight(IntEnum):
    """How much a remark matters. The first three are warnings."""

    #: The figures are probably wrong.
    GRAVE = 0
    DOUBT = 1
    #: They are right, but rough.
    ROUGH = 2
    NOTE = 3
    #: What holds for every file, such as its extent.
    ROUTINE = 4


class Findings:
    """`subject` names the file's part when it is not the product list, and `title` the one among several."""

    def __init__(self, subject: str = "", title: str = "") -> None:
        self.subject, self.place = subject, f"{subject} {title}".strip()
        #: What `tell` begins with.
        self.heading = self.place or "sales history"
        self.remarks: dict[str, Weight] = {}
        self.problems: list[Problem] = []
        self.blocked = False
        self._bad_rows: list[Ints] = [np.empty(0, dtype=np.int64)]

    @property
    def notes(self) -> list[str]:
        """Each once, the most serious first."""
        ordered = sorted(self.remarks.items(), key=lambda pair: min(pair[1], Weight.NOTE))
        return [WARNING * (weight < Weight.NOTE) + text for text, weight in ordered]

    def note(self, text: str, weight: Weight = Weight.NOTE) -> None:
        self.remarks.setdefault(text, weight)

    def warn(self, text: str, weight: Weight = Weight.DOUBT) -> None:
        self.note(text, weight)

    def tell(self, text: str, weight: Weight = Weight.NOTE) -> None:
        """A remark that begins with the file's part, as in "Sales history: ..."."""
        self.note(f"{self.heading[0].upper()}{self.heading[1:]}: {text}", weight)

    def take_remarks(self, other: "Findings") -> None:
        self.remarks = {**self.remarks, **other.remarks}

    def refuse(self, problem: Problem) -> None:
        """A problem that leaving out rows cannot mend."""
        self.blocked = True
        if problem not in self.problems:
            self.problems.append(problem)

    def reject(self, rows: Ints, broken: Bools, describe: Callable[[int], Problem]) -> None:
        """Mark `rows[broken]` as bad. `describe` is given a position in `rows`."""
        positions = np.flatnonzero(broken)
        self._bad_rows.append(rows[positions])
        for position in positions[:_MOST_OF_A_KIND].tolist():
            self.problems.append(replace(describe(position), row=int(rows[position])))
        if len(positions) > _MOST_OF_A_KIND:
            message = f"{len(positions) - _MOST_OF_A_KIND:,} later cells have the same kind of problem."
            self.problems.append(Problem(message, "", column=self.problems[-1].column))

    def reject_together(self, rows: Ints, problem: Problem) -> None:
        """Mark rows as bad for one reason, which is told once."""
        self._bad_rows.append(rows)
        more = f"{_IN_ROWS}{len(rows):,} rows." * (len(rows) > 1)
        self.problems.append(replace(problem, message=problem.message + more, row=int(rows.min())))

    def is_bad(self, rows: Ints) -> Bools:
        return np.isin(rows, np.concatenate(self._bad_rows))

    def listed(self) -> list[Problem]:
        """Problems of the whole file first, then by row."""
        ordered = sorted(dict.fromkeys(self.problems), key=lambda problem: problem.row or 0)
        return [about(self.place, self._with_subject(problem)) for problem in ordered]

    def _with_subject(self, problem: Problem) -> Problem:
        return replace(problem, subject=self.subject) if isinstance(problem, Question) else problem

    def settle(self, rows: Ints, skip_bad_rows: bool) -> Bools:
        """Which rows to go on with. Raises if there are problems that may not or cannot be skipped."""
        bad = self.is_bad(rows)
        if self.blocked or (self.problems and (not skip_bad_rows or bad.all())):
            raise InputError(self.listed())
        if bad.any():
            where = f" of the {self.place}" if self.subject else ""
            self.warn(f"Left out {count(int(bad.sum()), 'bad row')}{where}: {some_rows(rows[bad], 10)}.")
        return ~bad


def some_rows(rows: Ints, most: int = 5) -> str:
    return some([str(row) for row in rows[:most]], most, len(rows))


def of_product(problem: Problem, sku_by_row: Mapping[int, str]) -> Problem:
    """Names the product in place of the row, for a list that was made here and that no user can look up."""
    if problem.row is None or problem.row not in sku_by_row or problem.message.startswith(_IN_FILE):
        return problem
    return replace(problem, row=None, sku=sku_by_row[problem.row], message=problem.message.split(_IN_ROWS)[0])


def about(subject: str, problem: Problem) -> Problem:
    prefix = f"{_IN_FILE}{subject}: "
    if not subject or problem.message.startswith(prefix):
        return problem
    return replace(problem, message=prefix + problem.message)
