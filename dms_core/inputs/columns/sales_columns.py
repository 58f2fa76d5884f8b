"""Which columns of a table of sales hold the product, the date and the quantity."""

import itertools
import re
from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np

from dms_core.inputs.columns.choosing import IN_HEADERS, MARGIN, Merits, Parts, ask_which, choose, column_flag
from dms_core.inputs.columns.period_headers import period_labels, unnamed_series
from dms_core.inputs.columns.product_codes import (
    MOST_COLUMNS,
    as_row_keys,
    code_merits,
    loose_codes,
    match_merit,
    name_the_same,
)
from dms_core.inputs.columns.schema import HISTORY_COLUMNS
from dms_core.inputs.columns.topics import WITHIN_A_YEAR, hints, span_hinted
from dms_core.inputs.columns.vocabulary import HISTORY, find_header, full_text
from dms_core.model import Problem, loosely, named
from dms_core.sheets import CLOCK_TIME, Content, Findings, Table, month_number, wording

_NEEDED = ("sku", "date", "quantity")
_NO_QUANTITY = {"price", "cost", "money", "weight", "stock", "returned", "void", "date", "parent"}
_NUMBERED_WEEK = re.compile(r"(w|wk|week|kw|cw|month|period) ?\d{1,3}", re.IGNORECASE)
_LIQUID = re.compile(r"\b(ml|lit(er|re)s?|gallons?|m3|cbm)\b", re.IGNORECASE)
_SAID_TO_BE_A_CODE = 9


def sale_parts(
    table: Table, chosen: Mapping[str, str], findings: Findings, listed: frozenset[str] = frozenset()
) -> Parts:
    """`chosen` is the user's say, and `listed` the product list's codes, made loose. Doubts are refused."""
    in_headers = chosen.get("sku") == IN_HEADERS and IN_HEADERS not in table.by_label
    given = HISTORY.chosen(table, {k: v for k, v in chosen.items() if k != "sku" or not in_headers}, findings)
    free = [header for header in table.headers if header.label not in given.values()]
    # One period is no history, but may be added to one.
    fewest = 2 if findings.subject in ("", "sales history") else 1
    periods = period_labels(free, fewest, findings.subject == "forecast")
    reading = _Candidates(table, given, chosen, periods, listed)
    merits = {part: reading.merits(part) for part in _NEEDED}
    dated = max(merits["date"].values(), default=0) >= 2
    if not (periods or dated):
        periods = unnamed_series(table, free)
        reading = _Candidates(table, given, chosen, periods, listed) if periods else reading
    if periods and not (dated and max(merits["quantity"].values(), default=0) >= 4):
        merits = {"sku": reading.merits("sku", one_row_each=True)}
    else:
        periods = []
        if (
            dated
            and (in_headers or "sku" not in given)
            and (parts := reading.by_product(merits, in_headers, findings))
        ):
            return parts
    choice = choose(merits, reading.is_rival)
    for part in merits:
        if part in choice.doubts:
            ask_which(part, choice.doubts[part], table, findings)
        elif part not in choice.best and not chosen.get(part):
            remedy = f"Choose it ({column_flag(part, findings.subject)}) from {named(table.by_label, 40)}."
            findings.refuse(Problem(f"No {part} column was recognised.", remedy))
    columns = {**reading.optional(choice.best.values()), **given, **choice.settled}
    return Parts({k: columns[k] for k in HISTORY_COLUMNS if k in columns}, tuple(periods))


def likely_codes(table: Table, chosen: str = "") -> list[frozenset[str]]:
    """Each set of codes in a table of sales that could be the products, to match a list against."""
    if label := find_header(table, chosen):
        return [loose_codes(table.content(label).values)]
    periods = period_labels(table.headers)
    labels = [label for label in table.by_label if label not in periods][:MOST_COLUMNS]
    merits = code_merits(table, labels, HISTORY.ranks(table.headers).get("sku", {}))
    best = sorted((label for label in merits if merits[label] > -3), key=merits.__getitem__)[-8:]
    return [loose_codes(table.by_label), *(loose_codes(table.content(label).values) for label in best)]


def _numbers_documents(content: Content, dates: Content) -> bool:
    """Such numbers each have one date, or rise from row to row."""
    if len(content.values) < 8 or len(dates.values) < 4:
        return False
    steps = np.sign(np.diff(content.known))
    return abs(steps.sum()) >= 0.95 * np.abs(steps).sum() or (content.repeats > 8 and content.decides(dates))


class _Candidates:
    def __init__(
        self,
        table: Table,
        given: Mapping[str, str],
        chosen: Collection[str],
        periods: Collection[str],
        listed: frozenset[str],
    ) -> None:
        self.table, self.given, self.chosen, self.listed = table, given, chosen, listed
        taken = {*given.values(), *periods}
        self.free = [label for label in table.by_label if label not in taken]
        self.labels = self.free[:MOST_COLUMNS]
        self.ranks = HISTORY.ranks([table.by_label[label] for label in self.labels])
        self.content = table.content

    def merits(self, part: str, one_row_each: bool = False) -> dict[str, float]:
        if part in self.chosen:
            return {self.given[part]: 100.0} if part in self.given else {}
        if part == "sku":
            return as_row_keys(self.table, self._codes) if one_row_each else self._products()
        return self._dates if part == "date" else self._quantities()

    def optional(self, taken: Collection[str]) -> dict[str, str]:
        found = {
            part: min(ranks, key=ranks.__getitem__)
            for part, ranks in self.ranks.items()
            if part not in (*_NEEDED, *self.chosen)
        }
        if "year" not in {*found, *self.chosen} and len(self._years) == 1:
            found["year"] = self._years[0]
        return {part: label for part, label in found.items() if label not in taken}

    def is_rival(self, part: str, best: str, other: str) -> bool:
        ranks, first, second = self.ranks.get(part, {}), self.content(best), self.content(other)
        if best in ranks and ranks.get(other, -1) > ranks[best]:
            return False
        if part == "sku":
            return not name_the_same(first, second)
        if part == "date":
            days = [[re.sub(CLOCK_TIME, "", text) for text in each.texts] for each in (first, second)]
            return bool(np.mean(np.array(days[0]) == np.array(days[1])) < 0.95)
        return not np.array_equal(first.numbers, second.numbers, equal_nan=True)

    def _known(self, part: str, label: str, merit: float) -> float | None:
        ranks = self.ranks.get(part, {})
        return merit + MARGIN * (ranks[label] == min(ranks.values())) if label in ranks else None

    def _said(self, label: str) -> frozenset[str]:
        return hints(self.table.by_label[label].name)

    @cached_property
    def _codes(self) -> dict[str, float]:
        merits = code_merits(self.table, self.labels, self.ranks.get("sku", {}))
        return {
            label: merit + match_merit(loose_codes(self.content(label).values), self.listed)
            for label, merit in merits.items()
        }

    def _likeliest(self, part: str) -> Content | None:
        merits = (
            {self.given[part]: 0.0} if part in self.given else self._codes if part == "sku" else self._dates
        )
        return self.content(max(sorted(merits), key=merits.__getitem__)) if merits else None

    def _products(self) -> dict[str, float]:
        """An order's number has one date. A product has many, one price, and one category."""
        dates = self._likeliest("date")
        summed = {label for label in self._sum if self._codes.get(label, 0) < 3}
        leading = sorted(self._codes.keys() - summed, key=lambda label: (-self._codes[label], label))[:8]
        merits = {label: self._codes[label] for label in leading}
        prices = [self.content(e) for e in self._figures if self.content(e).cents or e in self._sum[:2]]
        recurring = []
        for label in leading:
            content = self.content(label)
            if dates and len(content.codes) >= 12 and len(dates.values) > 3 and content.decides(dates):
                merits[label] -= 3
            elif content.repeats >= max(3, 0.2 * len(content.codes)):
                recurring.append(label)
                merits[label] += 2 * any(len(each.values) > 1 and content.decides(each) for each in prices)
        for label, finer in itertools.permutations(recurring, 2):
            if self._codes[label] >= _SAID_TO_BE_A_CODE and "name" in self._said(finer):
                continue  # products get renamed
            coarse, fine = self.content(label), self.content(finer)
            if 1 < len(coarse.values) < len(fine.values) and fine.decides(coarse) and self._codes[finer] > 0:
                merits[label] = min(merits[label], self._codes[label] - 2)
        return merits

    @cached_property
    def _years(self) -> list[str]:
        return [
            label
            for label in self.labels
            if self.content(label).years and ("year" in self._said(label) or not self._said(label))
        ]

    @cached_property
    def _dates(self) -> dict[str, float]:
        merits = {label: merit for label in self.labels if (merit := self._date(label)) is not None}
        spread = {label: len(self.content(label).values) for label in merits if merits[label] > 0}
        for label in merits:
            content, product = self.content(label), self._likeliest("sku")
            # The day of the export, or a product's own launch.
            if any(days > 2 for other, days in spread.items() if other != label) and (
                len(content.values) == 1 or (product and product.repeats > 5 and product.decides(content))
            ):
                merits[label] -= 5
        return merits

    def _date(self, label: str) -> float | None:
        content, said = self.content(label), self._said(label)
        span = span_hinted(self.table.by_label[label].name)
        known = label in self.ranks.get("date", {})
        numbered = content.numbered_dates and not said & (
            _NO_QUANTITY - {"date"} | {"code", "sku", "product"}
        )
        if content.dates >= 0.6 or (
            numbered and (known or span or "date" in said or content.known.min() > 1e7)
        ):
            event = -3 if "aside" in said else 3 if "sold" in said else MARGIN * ("shipped" in said)
            header = self._known("date", label, 8) or 3 * ("date" in said) + event
            return header + 3 - 8 * (1 - content.filled * max(content.dates, numbered))
        if known:
            return 1.5 + 0.1 * (self._known("date", label, 0) or 0)
        if label in self._years:
            return 0.0
        if content.share(lambda text: _NUMBERED_WEEK.fullmatch(text) or month_number(text)) > 0.9:
            return 1.6
        if (
            content.whole
            and 0 <= content.known.min() <= content.known.max() <= 999
            and not said & {"quantity", "demand"}
        ):
            seen = np.unique(content.known).tolist()
            fills_a_year = self._years and 12 <= len(seen) == seen[-1] <= 53 and not said
            if span in ("day", *WITHIN_A_YEAR) or fills_a_year:
                return 1.6 + MARGIN * (span == "week") / 10
        return 0.0 if numbered else None

    @cached_property
    def _figures(self) -> list[str]:
        return [label for label in self.labels if len(self.content(label).known)]

    def _quantities(self) -> dict[str, float]:
        merits = dict.fromkeys(self.ranks.get("quantity", ()), 0.2)
        product, dates = self._likeliest("sku"), self._likeliest("date")
        for label in self._figures:
            content = self.content(label)
            merit = self._known("quantity", label, 10) or self._quantity_by_header(label)
            if content.currency or content.unit == "percent" or not content.known.any():
                merit -= 6
            if content.whole:
                low, high = np.abs(content.known).min(), np.abs(content.known).max()
                serial = content.running or content.years or (low >= 10_000 and high < 2 * low)
                merit += -3 if serial else 0.3 if content.cents else 1
            elif content.cents:
                merit -= 2
            varies = len(content.values) > 1
            if varies and dates and dates.repeats > 5 and dates.decides(content):
                merit -= 3  # such as the number of the week
            if dates and _numbers_documents(content, dates) and merit < 8:
                merit -= 4
            merits[label] = merit - 3 * (1 - content.filled) - 0.7 * self._is_fixed_by(product, label)
        for place, label in enumerate(self._sum):
            merits[label] += -4 if place == 2 else 2 - 1.5 * self._is_fixed_by(product, label)
            if place < 2 and self._said(label) == {"money"} and self.content(label).whole:
                merits[label] += 4  # an "amount" that is multiplied by a price is one of units
        return merits

    def _is_fixed_by(self, product: Content | None, label: str) -> bool:
        return bool(product and product.repeats > 1 and product.decides(self.content(label), 0.9))

    def _quantity_by_header(self, label: str) -> float:
        header = self.table.by_label[label]
        said = hints(header.name)
        counts = "quantity" in said
        if _LIQUID.search(header.label):
            return 0.0
        if said & _NO_QUANTITY - ({"money"} if counts else set()) or wording(full_text(header)).currency:
            return -4
        if counts or said & {"demand", "actual"}:
            if not counts and (said & {"party", "group"} or {"code", "document"} <= said):
                return -4
            event = -3 if said & {"aside", "forecast"} else MARGIN * bool(said & {"sold", "demand", "actual"})
            return (8 if counts else 2.5) + event
        return -4 * bool(said - {"each", "filler", "sold", "shipped", "outflow", "inflow", "total"}) - (
            "total" in said
        )

    @cached_property
    def _sum(self) -> tuple[str, ...]:
        """The columns of quantity × price = amount, if any. Cases × dozens = units is no such sum."""
        figures = {
            label: np.abs(self.content(label).numbers[:300]).clip(0, 1e99) for label in self._figures[:14]
        }
        for first, second in itertools.combinations(figures, 2):
            a, b = figures[first], figures[second]
            telling = (a * b > 0) & (a != 1) & (b != 1)
            if telling.sum() < 2 or any(
                not (each[telling] % 6).any() and each[telling].max() <= 144 for each in (a, b)
            ):
                continue
            for amount in (label for label in figures if label not in (first, second)):
                if (
                    np.isclose((a * b)[telling], figures[amount][telling], rtol=0.003, atol=0.011).mean()
                    >= 0.7
                ):
                    return first, second, amount
        return ()

    def by_product(self, merits: Merits, stated: bool, findings: Findings) -> Parts | None:
        """The parts of a table with a row a date and a column a product, if this is one."""
        date = max(sorted(merits["date"]), key=merits["date"].__getitem__)
        columns = [
            label
            for label in self.free
            if label not in merits["date"]
            and label not in self._years
            and (label not in self.labels or self.content(label).numeric >= 0.9)
            and not ("total" in self._said(label) and loosely(label) not in self.listed)
        ]
        parts = Parts({"date": date}, products=tuple(columns))
        matched = len(loose_codes(columns) & self.listed)
        if columns and (stated or (2 * matched >= min(len(columns), len(self.listed)) and matched)):
            return parts
        if len(columns) < 2 or self.content(date).repeats or "quantity" in self.given:
            return None
        words = [label for label in merits["sku"] if label not in columns and merits["sku"][label] > -0.5]
        named_parts = [
            [label for label, merit in merits[part].items() if merit >= 4] for part in ("sku", "quantity")
        ]
        if any(0 < len(each) < len(columns) and len(columns) < 6 for each in named_parts):
            return None
        if words:
            # They may be remarks, if nothing says that they are products or which figure was sold.
            if (
                max(map(merits["sku"].__getitem__, words)) >= 3
                or "quantity" not in choose(merits, self.is_rival).doubts
            ):
                return None
            ask_which("sku", [*words, IN_HEADERS], self.table, findings)
            return parts
        # One row a date, of numbers only, may also be a few sales of numbered products.
        coded = [label for label in columns[:5] if self._may_be_numbered_products(label) and len(columns) < 6]
        if coded:
            ask_which("sku", [*coded, IN_HEADERS], self.table, findings)
        return parts

    def _may_be_numbered_products(self, label: str) -> bool:
        content = self.content(label)
        long_codes = (
            content.whole and 1000 <= content.known.min() <= content.known.max() < 2 * content.known.min()
        )
        return bool(long_codes) or (
            content.whole and float(content.known.min()) > 0 and 3 * len(content.values) <= len(content.codes)
        )
