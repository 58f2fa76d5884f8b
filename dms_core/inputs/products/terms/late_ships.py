"""Each product's chances of a late slow order: from its row, its lane, its shipments or the whole file."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from dms_core.inputs.columns import CHANCES, DELAY_DAYS, ON_TIME, full_text, read_chances
from dms_core.inputs.products.column_values import bad_default
from dms_core.inputs.products.product_sheet import ProductSheet
from dms_core.inputs.products.sources import Sources, either, range_text
from dms_core.inputs.products.terms.delay_sources import DelaySource, in_whole_periods
from dms_core.inputs.products.terms.term_cells import is_meant, pass_over, read_cells
from dms_core.inputs.settings import Settings
from dms_core.model import Bools, Floats, Period, Problem, figure, percent, quoted
from dms_core.model.supply import Basis, DelayChances, delays_from, mean_delay, on_time_share
from dms_core.sheets import (
    NumberReader,
    Weight,
    as_text,
    distinct,
    is_blank,
    read_numeral,
    wording,
)

_TYPICAL_DAYS = 5
#: Of container ships, as `Settings.defaults`. Sea-Intelligence, Global Liner Performance, 2024 and 2025.
TYPICAL_DELAYS = {ON_TIME: "55%", DELAY_DAYS: str(_TYPICAL_DAYS)}
#: Starts each note on delays that were taken.
LATE = "Late slow orders"
_MEASURED = (Basis.MEASURED, Basis.OTHER_LANES)


class LateShips:
    """`chances` has a row a product. `on_time` and `days` are as they were given, and NaN without any."""

    def __init__(
        self,
        sheet: ProductSheet,
        reader: NumberReader,
        sources: Sources,
        by_lane: Sequence[DelaySource],
        has_slow: Bools,
        settings: Settings,
        period: Period,
    ) -> None:
        self.sheet, self.sources, self.period, self.has_slow = sheet, sources, period, has_slow
        own, default = self._in_rows(reader), self._for_all(settings)
        ranked = sorted([*own, *by_lane, *default], key=lambda each: list(Basis).index(each.basis))
        # A share alone, or a delay alone, leaves the other figure as it was.
        self.ranked = [*default, *(e for e in ranked if e not in default)] if settings.override else ranked
        self.on_time = self.days = np.full(len(has_slow), np.nan)
        self.chances: list[DelayChances] = []
        #: For each product its source's place in `ranked`, or -1; and whether its days are only assumed.
        self._source, self._assumed = np.full(len(has_slow), -1), ~sources.everyone
        if self.ranked:
            self._settle()

    @property
    def short_days(self) -> Floats:
        """`days` where a delay is under a period, and else NaN."""
        late = np.array([bool(each) for each in self.chances] or False)
        return np.where(late & (self.days < self.period.days - 1e-6), self.days, np.nan)

    def _in_rows(self, reader: NumberReader) -> list[DelaySource]:
        mapping = self.sheet.mapping
        if not mapping.keys() & {CHANCES, ON_TIME, DELAY_DAYS}:
            return []
        chances = self._read_chances() if CHANCES in mapping else [None] * len(self.has_slow)
        source = DelaySource.of_chances("as the list gives them", Basis.LIST, chances)
        on_time, days = (self._read_numbers(name, reader) for name in (ON_TIME, DELAY_DAYS))
        return [replace(source, on_time=on_time, days=days)]

    def _read_numbers(self, name: str, reader: NumberReader) -> Floats:
        sheet = self.sheet
        if name not in sheet.mapping:
            return np.full(len(self.has_slow), np.nan)
        codes, cells = distinct(sheet.table.cells[sheet.mapping[name]])
        worded = np.array([not (read_numeral(e) or is_blank(as_text(e))) for e in cells])[codes] & (
            not is_meant(sheet, name)
        )
        pass_over(sheet, self.sources, name, worded, "is no number", "Enter one, or leave it empty.")
        return read_cells(
            sheet, reader, name, np.where(worded, "", np.array(cells, dtype=object)[codes]), self.period
        )

    def _read_chances(self) -> list[DelayChances | None]:
        table, label, findings = self.sheet.table, self.sheet.mapping[CHANCES], self.sources.findings
        codes, cells = distinct(table.cells[label])
        read = [read_chances(as_text(cell)) for cell in cells]
        faults = {code: replace(e, column=label) for code, e in enumerate(read) if isinstance(e, Problem)}
        findings.reject(table.rows, np.isin(codes, list(faults)), lambda at: faults[codes[at]])
        rows = [() if isinstance(each, Problem) else each for each in read]
        unit = wording(full_text(table.by_label[label])).unit("time")
        if unit and unit.size != self.period.days:
            times = unit.size / self.period.days
            rows = [
                each and in_whole_periods(np.arange(len(each), dtype=float) * times, np.array(each))
                for each in rows
            ]
            findings.note(f"{quoted(label)} was converted from {unit.name}s to {self.period}s.")
        elif not unit and any(rows) and "slow_lead_time" not in self.sheet.mapping:
            self._tell_period(quoted(label), "say so in the header, as in 'Delay chances (weeks)'")
        return [rows[code] for code in codes.tolist()]

    def _tell_period(self, what: str, remedy: str) -> None:
        """Days stay days when the period is changed, and chances do not."""
        stated = self.sheet.statement("review_period").casefold()
        self.sources.findings.note(
            f"{what} was read as the chances of being 0, 1, 2, … {self.period}s late, since orders are placed"
            f" every {self.period}. If it counts in another period, {remedy}.",
            Weight.NOTE if self.period == (stated or Period.WEEK) else Weight.DOUBT,
        )

    def _for_all(self, settings: Settings) -> list[DelaySource]:
        typed = str(settings.defaults.get(CHANCES, "")).strip()
        chances = read_chances(typed)
        if isinstance(chances, Problem):
            self.sources.findings.refuse(bad_default(CHANCES, chances.message, chances.remedy))
            chances = ()
        if chances:
            self._tell_period(f"The default {quoted(typed)}", "give an on-time share and days instead")
        on_time, days = (
            next((e.values[name] for e in self.sources.fallbacks if name in e.values), np.nan)
            for name in (ON_TIME, DELAY_DAYS)
        )
        if chances is None and np.isnan(on_time) and np.isnan(days):
            return []
        size = len(self.has_slow)
        source = DelaySource.of_chances("as given for the whole list", Basis.DEFAULT, [chances] * size)
        return [replace(source, on_time=np.full(size, on_time), days=np.full(size, days))]

    def _settle(self) -> None:
        """Chances hold whole if nothing comes before them. Else they only supply a missing figure."""
        size, length = len(self.has_slow), self.period.days
        whole: dict[int, DelayChances] = {}
        for place, source in enumerate(self.ranked):
            shares = np.array([*map(on_time_share, source.rows), np.nan])[source.chances]
            late = [mean_delay(row) / (1 - row[0]) * length if row else np.nan for row in source.rows]
            has = source.chances >= 0
            on_time = np.where(has, shares, source.on_time)
            days = np.where(has, np.array([*late, np.nan])[source.chances], source.days)
            # Beside a chance of one period, fewer days say how many orders are late to make it up.
            short = (
                has
                & np.isclose(days, length)
                & (source.days < length)
                & (source.days > (1 - shares) * length - 1e-4)
            )
            on_time[short] = np.round(1 - (1 - shares[short]) * length / source.days[short], 4)
            days[short] = source.days[short]
            first = self.has_slow & (self._source < 0) & ~(np.isnan(on_time) & np.isnan(days))
            self._source[first] = place
            whole |= {at: source.rows[source.chances[at]] for at in np.flatnonzero(first & has).tolist()}
            self.on_time, self.days = either(self.on_time, on_time), either(self.days, days)
        self._refuse_days_alone(self.has_slow & np.isnan(self.on_time) & (self.days > 0))
        sound = self.has_slow & np.isfinite(self.on_time) & ~np.isinf(self.days)
        self._source[~sound] = -1
        self._assumed = sound & np.isnan(self.days) & (self.on_time < 1)
        self.on_time = np.where(sound, self.on_time, np.nan)
        self.days = np.where(self._assumed, _TYPICAL_DAYS, np.where(self.on_time < 1, self.days, np.nan))
        made, shares, periods = cache(delays_from), self.on_time.tolist(), (self.days / length).tolist()
        self.chances = [
            whole[at] if at in whole else made(shares[at], periods[at]) if shares[at] < 1 else ()
            for at in range(size)
        ]

    def _refuse_days_alone(self, alone: Bools) -> None:
        sources, alone = self.sources, alone & np.isfinite(self.days)
        remedy = f"Give the share that is on time too, as {ON_TIME} or for the whole list (--slow-on-time)."
        for place, source in enumerate(self.ranked):
            if not (rows := alone & (self._source == place)).any():
                continue
            if source.basis is Basis.DEFAULT and not np.isnan(self.on_time).all():
                continue  # it completes the shares that other products have
            message = f"The days of delay, {source.title}, do not say how many orders are late."
            if source.foreign:
                sources.findings.warn(f"{message} They were not used for {sources.which(rows)}. {remedy}")
            elif source.basis is not Basis.LIST:
                sources.findings.refuse(Problem(message, remedy))
            elif is_meant(self.sheet, DELAY_DAYS):
                sources.reject(
                    rows, DELAY_DAYS, "A delay alone does not say how many orders are late.", remedy
                )
            else:
                pass_over(self.sheet, sources, DELAY_DAYS, rows, "does not say how many are late", remedy)

    def tell(self, keep: Bools) -> None:
        """What was taken for the rows to `keep`, and from where."""
        sources, findings = self.sources, self.sources.findings
        late = keep & np.array([bool(each) for each in self.chances] or False)
        for place, source in enumerate(self.ranked):
            if (rows := late & (self._source == place)).any():
                shares = range_text(100 * self.on_time[rows], percent)
                days = range_text(self.days[rows], lambda each: figure(each, 2))
                measured = (
                    f" That is counted in whole {self.period}s. To plan without delays, set the on-time share"
                    " to 100% (--slow-on-time 100%)."
                )
                findings.note(
                    f"{LATE}, {source.title}, for {sources.which(rows)}: {shares} on time, and the"
                    f" others {days} days late on average.{measured * (source.basis in _MEASURED)}"
                )
        if (assumed := self._assumed & keep).any():
            findings.note(
                f"No delay was given for {sources.which(assumed)}, so the late orders take {_TYPICAL_DAYS}"
                " days longer, as is typical of container ships (--slow-delay-days)."
            )
        if (short := keep & np.isfinite(self.short_days)).any():
            findings.note(
                f"A delay of under a {self.period} counts as a smaller chance of a whole {self.period}, with"
                f" the same mean, for {sources.which(short)}."
            )
        punctual = keep & self.has_slow & ~late
        if (punctual & (self._source < 0)).any() and not late.any():
            findings.note(
                "Slow orders are taken to arrive on time unless you give an on-time share (--slow-on-time"
                f" {TYPICAL_DELAYS[ON_TIME]}); in 2024-25 only 50-65% of container ships did, the others"
                f" about {_TYPICAL_DAYS} days late (Sea-Intelligence)."
            )
        elif punctual.any():
            findings.note(f"Slow orders arrive on time for {sources.which(punctual)}.")
