"""From the tables of a rate card to quotes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dms_core.freight import MODES, Quote, freight_mode
from dms_core.inputs.columns import RATE_CARD, RATE_COLUMNS, Parts
from dms_core.inputs.settings import Settings
from dms_core.inputs.shipments.freight_cells import by_cell, ends_of, reported_place
from dms_core.inputs.shipments.freight_tables import chosen_in, tables_to_read
from dms_core.inputs.shipments.pooled_lines import main_currency
from dms_core.inputs.shipments.rates.rate_cells import RateCells
from dms_core.inputs.shipments.rates.rate_columns import FIGURES, holds_rates, rate_parts
from dms_core.inputs.shipments.rates.returned_card import LaneQuote, filled_in, was_downloaded
from dms_core.inputs.shipments.shipment_columns import mode_in_title
from dms_core.model import InputError, Problem, count, quoted, some
from dms_core.sheets import Findings, Table, Weight, begin, reject_faults, texts

_ANYWHERE = re.compile(r"(?i)any(where)?|all|\*")


@dataclass(frozen=True, eq=False)
class RateCard:
    #: One for each lane and mode.
    quotes: tuple[Quote, ...]
    findings: Findings
    currencies: frozenset[str] = frozenset()


def read_rate_card(tables: Sequence[Table], settings: Settings) -> RateCard:
    """`tables` are all those of the given files.

    Raises:
        InputError: No table is a rate card, one needs an answer, or it has bad rows that may not be skipped.
    """
    findings, options = Findings(RATE_CARD), settings.rates
    cards = tables_to_read(tables, holds_rates, rate_parts, options.columns, findings)
    each_own = [begin(table, RATE_CARD, len(cards) > 1) for table in cards]
    frames = []
    for source, (table, own) in enumerate(zip(cards, each_own, strict=True)):
        parts = rate_parts(table, chosen_in(table, cards, options.columns), own)
        if not own.blocked:
            offered = _offers(RateCells(table, parts, options.decimal, own), parts)
            frames.append(filled_in(offered, table).assign(source=source))
    if len(frames) == len(cards):
        offers = pd.concat(frames, ignore_index=True)
        priced = offers["cost_per_kg"].notna()
        currency = main_currency(offers["currency"][priced], settings.currency, "rates", findings)
        offers.loc[~offers["currency"].isin(["", currency]), "cost_per_kg"] = np.nan
        offers = offers.dropna(how="all", subset=list(FIGURES))
        returned = offers[offers["replaced"].notna()]
        offers = _agreeing(offers.drop(returned.index), cards, each_own)
    problems: list[Problem] = []
    for table, own in zip(cards, each_own, strict=True):
        try:
            own.settle(table.rows, settings.skip_bad_rows)
        except InputError as error:
            problems += error.problems
        findings.take_remarks(own)
    if not problems and offers.empty and not any(map(was_downloaded, cards)):
        remedy = "Give a rate a kg or a transit time for each lane and mode."
        problems.append(Problem(f"The {RATE_CARD} quotes nothing that can be used.", remedy))
    if problems:
        raise InputError(problems, findings.notes)
    quotes = (*_quotes(offers), *_lane_quotes(returned, offers["source"].max()))
    findings.tell(f"{count(len(quotes), 'quote')}.", Weight.ROUTINE)
    return RateCard(quotes, findings, frozenset({currency} - {""}))


def _offers(cells: RateCells, parts: Parts) -> pd.DataFrame:
    """A row for each row of the table and each mode that it quotes."""
    table, has, findings = cells.table, parts.columns, cells.findings
    lane = {"row": table.rows}
    for end, part in enumerate(("origin", "destination")):
        if label := has.get(part, has.get("lane")):
            reject_faults(table, label, findings)
            written = texts(table.cells[label])
            names = [reported_place(text) if part in has else ends_of(text)[end] for text in written]
            if any(names) and "" in written:
                findings.tell(f"a row with nothing under {quoted(label)} holds for any {part}.")
            lane[part] = np.array(["" if _ANYWHERE.fullmatch(name) else name for name in names], dtype=object)
        else:
            lane[part] = np.full(len(table.rows), "", dtype=object)
    frames = []
    for prefix in ("", *(f"{mode}_" for mode in MODES)):
        if any(prefix + part in has for part in FIGURES):
            modes = np.full(len(table.rows), prefix[:-1], dtype=object) if prefix else _modes(cells, parts)
            rate, currency = cells.rates(f"{prefix}cost_per_kg", modes)
            figures = {
                "days": cells.days(f"{prefix}days"),
                "km": cells.km(f"{prefix}km"),
                "cost_per_kg": rate,
                "on_time": cells.on_time(f"{prefix}on_time"),
                "delay_days": cells.days(f"{prefix}delay_days"),
                "delay_chances": cells.chances(f"{prefix}delay_chances"),
            }
            frames.append(pd.DataFrame({**lane, "mode": modes, **figures, "currency": currency}))
    offers = pd.concat(frames, ignore_index=True)
    return offers[~findings.is_bad(offers["row"].to_numpy())]


def _modes(cells: RateCells, parts: Parts) -> np.ndarray:
    table, has = cells.table, parts.columns
    if "mode" not in has and not mode_in_title(table):  # then only delays name no mode
        slowest = next((mode for mode in MODES[::-1] if any(e.startswith(mode) for e in has)), "sea")
        slowest = "sea" if slowest == "air" else slowest
        cells.findings.tell(f"with no column for the mode, the delays are those by {slowest}.")
        return np.full(len(table.rows), slowest, dtype=object)
    if "mode" not in has:
        cells.findings.tell(f"with no column for it, the mode is {mode_in_title(table)}, from its name.")
        return np.full(len(table.rows), mode_in_title(table), dtype=object)
    names = texts(table.cells[has["mode"]])
    modes = by_cell(table.cells[has["mode"]], lambda text: freight_mode(text) or "")
    quoting = ~np.logical_and.reduce([table.blank(has[part]) for part in FIGURES if part in has])
    cells.findings.reject(
        table.rows,
        (modes == "") & quoting,
        lambda at: Problem(
            f"{quoted(names[at])} is not one mode of transport." if names[at] else "The mode is missing.",
            "Enter air, sea, road or rail.",
            column=has["mode"],
        ),
    )
    return modes


def _lanes(offers: pd.DataFrame) -> list[pd.Series]:
    return [offers[part].astype("str").str.casefold() for part in ("origin", "destination", "mode")]


def _agreeing(offers: pd.DataFrame, cards: Sequence[Table], each_own: Sequence[Findings]) -> pd.DataFrame:
    """Rows that quote one lane and mode differently are all bad: none of them is the likelier."""
    differ = offers.groupby(_lanes(offers))[list(FIGURES)].transform("nunique") > 1
    clashing = offers[differ.any(axis=1)]
    for _, rows in clashing.groupby(_lanes(clashing)):
        first = rows.iloc[0]
        what = " and ".join(
            RATE_COLUMNS[part].title.lower() for part in FIGURES if differ.at[first.name, part]
        )
        where = [
            f"{row}" + f" of {cards[source].title}" * (len(cards) > 1)
            for row, source in zip(rows["row"], rows["source"], strict=True)
        ]
        ends = [quoted(first[part]) if first[part] else "anywhere" for part in ("origin", "destination")]
        problem = Problem(
            f"Rows {some(where)} differ in the {what} by {first['mode']} from {ends[0]} to {ends[1]}.",
            "Keep the one that you ship at.",
        )
        for source, numbers in rows.groupby("source")["row"]:
            each_own[source].reject(numbers.to_numpy(), np.ones(len(numbers), bool), lambda _, p=problem: p)
    return offers.drop(clashing.index)


def _quoted(figure: Any) -> Any:
    return figure if isinstance(figure, tuple) else None if pd.isna(figure) else float(figure)


def _quotes(offers: pd.DataFrame) -> tuple[Quote, ...]:
    """One row may give a lane's rate and another its days."""
    offers = offers.sort_values(["origin", "destination"])
    merged = offers.groupby(_lanes(offers))[["origin", "destination", "mode", *FIGURES]].first()
    return tuple(
        Quote(origin, destination, mode, *map(_quoted, figures))
        for origin, destination, mode, *figures in merged.itertuples(index=False)
    )


def _lane_quotes(returned: pd.DataFrame, last_other: float) -> list[LaneQuote]:
    """Of several cards that came back, the last counts. `last_other` is the last other card's place."""
    quotes = []
    for _, rows in returned.groupby(_lanes(returned)):
        figures, last = rows[list(FIGURES)].ffill().iloc[-1], rows.iloc[-1]
        quotes.append(
            LaneQuote(
                last["origin"],
                last["destination"],
                last["mode"],
                **{name: _quoted(figure) for name, figure in figures.items()},
                is_latest=not last["source"] < last_other,
                replaced={name: was for changed in rows["replaced"] for name, was in changed.items()},
            )
        )
    return quotes
