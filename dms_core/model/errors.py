"""Errors whose message is written for the user: where, what, and how to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass

from dms_core.model.text import quoted

_MOST_PROBLEMS_IN_MESSAGE = 200


class DmsError(ValueError):
    """Something the user can mend; the base of the package's errors.

    `str(error)` says what is wrong and what to do. It is safe to show as it is, as plain text.
    """


@dataclass(frozen=True)
class Problem:
    """One fault in the input. `row` counts as a spreadsheet does, from 1, header included."""

    message: str
    remedy: str
    row: int | None = None
    column: str | None = None
    sku: str | None = None

    def __str__(self) -> str:
        places = (("row {}", self.row), ("product '{}'", self.sku), ("column '{}'", self.column))
        where = ", ".join(label.format(value) for label, value in places if value is not None)
        text = f"{self.message} {self.remedy}".strip()
        return f"{where[0].upper()}{where[1:]}: {text}" if where else text


class InputError(DmsError):
    """Every problem found in one input, together. The message has a line for each of the first 200.

    Attributes:
        problems: All of them. Each has a `message` and a `remedy`, and a `row`, `column` and `sku` that are
            None where they do not apply. Rows count as in a spreadsheet: from 1, header included.
        notes: How the files had been understood before the problems were met, a sentence each.
    """

    def __init__(self, problems: Iterable[Problem], notes: Iterable[str] = ()) -> None:
        self.problems = tuple(problems)
        #: How the files had been understood before the problems were met.
        self.notes = tuple(notes)
        lines = [str(problem) for problem in self.problems[:_MOST_PROBLEMS_IN_MESSAGE]]
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines):,} more.")
        super().__init__("\n".join(lines))


class ConflictingLimitsError(DmsError):
    """No plan meets some limits together, whatever the target. The `message` says which to ease.

    Attributes:
        limits: The `name` of each limit in the conflict; there may be only one.
        nearest: The nearest value of the last of them that works: the lowest in tonnes a year, or the
            highest fill rate, from 0 to 1. None for two opposite locks on one product.
    """

    def __init__(self, message: str, limits: Iterable[str], nearest: float | None = None) -> None:
        super().__init__(message)
        self.limits = tuple(limits)
        self.nearest = nearest


def refusal(message: str, remedy: str, row: int | None = None) -> InputError:
    """An error with one problem that stops the reading at once."""
    return InputError([Problem(message, remedy, row=row)])


def choice(value: str, allowed: Iterable[str], what: str) -> str:
    """`value` as one of `allowed`, in any letter case."""
    options = list(allowed)
    if (found := str(value).strip().casefold()) not in options:
        raise refusal(f"{quoted(value)} is not a known {what}.", f"Choose one of: {', '.join(options)}.")
    return found
