"""The timetable columns of one table: a product list, a sheet of suppliers or a rate card."""

from collections.abc import Callable, Collection, Mapping
from datetime import date

import numpy as np

from dms_core.freight import MOST_TIMETABLE_DAYS
from dms_core.inputs.columns import (
    CLOSED,
    CLOSED_FROM,
    CLOSED_TO,
    CYCLE,
    LAST_SALE_DAY,
    ORDER_DAY,
    PRODUCTION,
    WORKING_DAY,
    heading_in,
    hints,
    is_timetable_name,
    read_duration,
    time_unit,
)
from dms_core.inputs.products.timetable.date_cells import (
    date_order_of,
    ends_in,
    is_no_date,
    read_closures,
    read_day,
    reject_problems,
)
from dms_core.inputs.products.timetable.stated import Stated
from dms_core.model import Floats, Period, Problem, column_problems, count, quoted
from dms_core.sheets import Findings, Table, cell_fault, is_blank, some_rows, texts

#: Bare numbers that are all below this may well count weeks.
_FEW_DAYS = {PRODUCTION: 17, CYCLE: 7}
#: Periods that come to more than this may well be days, in a list that is otherwise in business units.
_MANY_DAYS = 185


class SheetCells:
    """`columns` is column name to header, and `chosen` has the names that the user mapped.

    A bad cell is an error where the user said what the column is, by its header or by mapping it. Under a
    header that was guessed, one that cannot be read gives nothing and a warning.
    """

    def __init__(
        self,
        table: Table,
        columns: Mapping[str, str],
        chosen: Collection[str],
        period: Period,
        date_order: str | None,
        findings: Findings,
    ) -> None:
        self.table, self.columns, self.chosen = table, columns, chosen
        self.period, self.date_order, self.findings = period, date_order, findings

    def stated(self) -> Stated:
        """All but which products are bought."""
        return Stated.of(
            len(self.table.rows),
            production_days=self._days(PRODUCTION),
            cycle_days=self._days(CYCLE),
            order_day=self.dates(ORDER_DAY),
            closed=self._closures(),
            last_sale_day=self.dates(LAST_SALE_DAY),
        )

    def is_meant(self, name: str) -> bool:
        """Whether the user said what the column is, by mapping it or by giving it the planner's own name."""
        return name in self.chosen or is_timetable_name(self.columns[name]) or self.columns[name] == CLOSED

    def _days(self, names: tuple[str, str]) -> Floats:
        """A model column comes before the business column."""
        days = np.full(len(self.table.rows), np.nan)
        for name in (name for name in names if name in self.columns):
            own = self._durations(name, names)
            days = np.where(np.isnan(own), days, own)
        return days

    def _durations(self, name: str, names: tuple[str, str]) -> Floats:
        label, in_periods = self.columns[name], name == names[1]
        heading, written = heading_in(self.table, label), texts(self.table.cells[label])
        read = {text: None if is_blank(text) else read_duration(text) for text in set(written)}
        self._report(name, [self._fault(text) if read[text] is None else None for text in written])
        amounts = np.array([each.amount if (each := read[text]) else np.nan for text in written])
        units = np.array([each.unit if (each := read[text]) else None for text in written], dtype=float)
        if names is CYCLE and heading.counted_per:
            counted = np.isnan(units) & (amounts > 0)
            amounts[counted], units[counted] = 1 / amounts[counted], heading.counted_per
        units = np.where(np.isnan(units), self._units_beside(label), units)
        units = np.where(np.isnan(units), heading.unit or np.nan, units)
        if (units[np.isfinite(amounts)] == WORKING_DAY).any():
            self.findings.note(f"Five working days under {quoted(label)} count as seven days.")
        if ranges := sorted(text for text, each in read.items() if each and each.is_range):
            self.findings.note(
                f"A range under {quoted(label)}, such as {quoted(ranges[0])}, counts as its middle."
            )
        bare = np.isnan(units) & np.isfinite(amounts)
        if not self.is_meant(name):
            self._tell_unit(label, amounts[bare], names)
        days = amounts * np.where(bare, self.period.days if in_periods else 1, units)
        may_be_days = in_periods and self.period is not Period.DAY and "slow_lead_time" not in self.columns
        if may_be_days and (days[bare] > _MANY_DAYS).any():
            self.findings.warn(
                f"{quoted(label)} was read as {self.period}s, up to {amounts[bare].max():g}. If it counts"
                f" days, map it to {names[0]} (--column {names[0]}=HEADER)."
            )
        return self._checked(name, names, days, whole=bare & in_periods)

    @staticmethod
    def _fault(text: str) -> Problem | None:
        if is_blank(text):
            return None
        remedy = "Enter a number, or one with its unit, as in 56 days or 8 weeks."
        return cell_fault(text) or Problem(f"{quoted(text)} is no length of time.", remedy)

    def _units_beside(self, label: str) -> Floats:
        """As "weeks" under "Lead time unit", in the next column."""
        labels = list(self.table.by_label)
        for other in labels[labels.index(label) + 1 :][:1]:
            values = self.table.content(other).values
            if "unit" in hints(other) and values and all(map(time_unit, values)):
                return np.array([time_unit(text) for text in texts(self.table.cells[other])], dtype=float)
        return np.full(len(self.table.rows), np.nan)

    def _tell_unit(self, label: str, bare: Floats, names: tuple[str, str]) -> None:
        if not (bare > 0).any():
            return
        text = f"{quoted(label)} names no unit and was read as days."
        if bare.max() < _FEW_DAYS[names] or "slow_lead_time" in self.columns:
            remedy = f"If it counts {self.period}s, map it to {names[1]} (--column {names[1]}=HEADER)."
            self.findings.warn(f"{text} {remedy}")
        else:
            self.findings.note(text)

    def _checked(self, name: str, names: tuple[str, str], days: Floats, whole: np.ndarray) -> Floats:
        """`whole` marks the rows that must be whole periods."""
        label = self.columns[name]
        if names is CYCLE and not self.is_meant(name) and (unset := days == 0).any():
            self.findings.warn(
                f"An order cycle of 0 under {quoted(label)} counts as none, in {self._rows(unset)}. Those"
                " products can be ordered at any time."
            )
            days = np.where(unset, np.nan, days)
        periods = np.round(days / self.period.days, 9)
        # The model's checks are for whole periods. Of days, they are asked only about those up to 0.
        checked = np.where(whole, periods, np.where(days <= 0, days, np.nan))
        problems: dict[int, Problem | None] = dict(column_problems({names[1]: checked}))
        for place in np.flatnonzero(~whole & (days > MOST_TIMETABLE_DAYS)).tolist():
            message = f"{days[place]:,.0f} days is above the limit of {MOST_TIMETABLE_DAYS}."
            problems[place] = Problem(message, "Check the unit.")
        reject_problems(
            [problems.get(place) for place in range(len(days))], self.table.rows, label, self.findings
        )
        return np.where(np.isin(np.arange(len(days)), list(problems)), np.nan, days)

    def dates(self, name: str) -> np.ndarray | None:
        if name not in self.columns:
            return None
        written = texts(self.table.cells[self.columns[name]])
        order = date_order_of(sorted(set(written)), self.date_order, self.columns[name], self.findings)
        days = _each_distinct(written, lambda text: read_day(text, order, last=name == LAST_SALE_DAY))
        self._report(name, list(days))
        return np.where([isinstance(day, date) for day in days], days, np.array(None))

    def _closures(self) -> np.ndarray | None:
        """A closure that is wrong is an error under any header: the plan would count on a closed factory."""
        labels = [self.columns[name] for name in (CLOSED, CLOSED_FROM, CLOSED_TO) if name in self.columns]
        if not labels:
            return None
        whole, firsts, lasts = (
            texts(self.table.cells[self.columns[name]])
            if name in self.columns
            else [""] * len(self.table.rows)
            for name in (CLOSED, CLOSED_FROM, CLOSED_TO)
        )
        pairs = [
            "" if is_no_date(a) and is_no_date(b) else f"{a}..{b}" for a, b in zip(firsts, lasts, strict=True)
        ]
        written = [
            ";".join(text for text in both if not is_blank(text)) for both in zip(whole, pairs, strict=True)
        ]
        days = sorted({day for text in set(written) for ends in ends_in(text) for day in ends})
        order = date_order_of(days, self.date_order, labels[0], self.findings)
        closures = _each_distinct(written, lambda text: read_closures(text, order) or None)
        is_broken = [isinstance(each, Problem) for each in closures]
        if CLOSED in self.columns and not self.is_meant(CLOSED):
            worded = np.array([not any(map(str.isdigit, text)) for text in written]) & is_broken
            self.pass_over(labels[0], worded, "gives no days.")
            closures[worded] = None
        reject_problems(list(closures), self.table.rows, labels[0], self.findings)
        return np.where(is_broken, np.array(None), closures)

    def _report(self, name: str, cells: list) -> None:
        """Those of the `cells` that are a `Problem`."""
        label = self.columns[name]
        if self.is_meant(name):
            reject_problems(cells, self.table.rows, label, self.findings)
        else:
            self.pass_over(label, np.array([isinstance(each, Problem) for each in cells]), "cannot be read.")

    def pass_over(self, label: str, rows: np.ndarray, why: str) -> None:
        if rows.any():
            example = min(texts(self.table.cells[label])[rows])
            self.findings.warn(f"{quoted(label)} was not used in {self._rows(rows)}: {quoted(example)} {why}")

    def _rows(self, chosen: np.ndarray) -> str:
        return f"{count(int(chosen.sum()), 'row')} ({some_rows(self.table.rows[chosen], 3)})"


def _each_distinct(written: Collection[str], read: Callable[[str], object]) -> np.ndarray:
    """What `read` makes of each text. Equal texts share one object."""
    known = {text: read(text) for text in set(written)}
    return np.fromiter((known[text] for text in written), dtype=object, count=len(written))
