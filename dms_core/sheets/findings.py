"""What a reader has to say about one file: notes, warnings and problems, gathered as it goes."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dms_core.model import Bools, InputError, Ints, Problem, count, some

#: Starts each note that the user should act on.
WARNING = "Warning: "

_MOST_OF_A_KIND = 1000


@dataclass(frozen=True)
class Question(Problem):
    """The file can be read in two ways, and the option named `setting` decides."""

    setting: str = ""


@dataclass(frozen=True)
class Missing(Problem):
    """The file lacks a column; a default for the column named `default` would do instead."""

    default: str = ""
    by_lane: bool = False


class Findings:
    """`subject` names the file in its problems when it is not the product list."""

    def __init__(self, subject: str = "") -> None:
        self.subject = subject
        self.notes: list[str] = []
        self.problems: list[Problem] = []
        self.blocked = False
        self._bad_rows: list[Ints] = [np.empty(0, dtype=np.int64)]

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        self.note(WARNING + text)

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

    def is_bad(self, rows: Ints) -> Bools:
        return np.isin(rows, np.concatenate(self._bad_rows))

    def listed(self) -> list[Problem]:
        """Problems of the whole file first, then by row."""
        ordered = sorted(dict.fromkeys(self.problems), key=lambda problem: problem.row or 0)
        return [about(self.subject, problem) for problem in ordered]

    def settle(self, rows: Ints, skip_bad_rows: bool) -> Bools:
        """Which rows to go on with. Raises if there are problems that may not or cannot be skipped."""
        bad = self.is_bad(rows)
        if self.blocked or (self.problems and (not skip_bad_rows or bad.all())):
            raise InputError(self.listed())
        if bad.any():
            where = f" of the {self.subject}" if self.subject else ""
            numbers = some([str(row) for row in rows[bad][:11]], 10, int(bad.sum()))
            self.warn(f"Left out {count(int(bad.sum()), 'bad row')}{where}: {numbers}.")
        return ~bad


def about(subject: str, problem: Problem) -> Problem:
    prefix = f"In the {subject}: "
    if not subject or problem.message.startswith(prefix):
        return problem
    return replace(problem, message=prefix + problem.message)


def in_plain_words(text: str) -> str:
    """A message for the dashboard: no flags, and no underscores except in what is quoted from a file."""
    pieces = re.split(r"((?<!\w)'.*?'(?!\w))", text)
    pieces[::2] = [re.sub(r" \(--[a-z][^)]*\)", "", piece).replace("_", " ") for piece in pieces[::2]]
    return "".join(pieces)
