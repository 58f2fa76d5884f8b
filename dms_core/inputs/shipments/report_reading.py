"""From the tables of a shipment report to a `Report`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from dms_core.freight import MODES
from dms_core.inputs.columns import SHIPMENTS, doubt_codes
from dms_core.inputs.settings import Settings
from dms_core.inputs.shipments.consignments import with_shipments
from dms_core.inputs.shipments.freight_tables import chosen_in, tables_to_read
from dms_core.inputs.shipments.line_groups import codes_of, medians_of, sums
from dms_core.inputs.shipments.medians import Medians
from dms_core.inputs.shipments.pooled_lines import in_one_currency, pooled
from dms_core.inputs.shipments.report_cells import ReportCells
from dms_core.inputs.shipments.shipment_columns import holds_shipments, shipment_parts
from dms_core.inputs.shipments.shipment_report import Flows, Report
from dms_core.inputs.shipments.shipped_lines import shipped_lines
from dms_core.inputs.shipments.unit_figures import span_of, unit_values, unit_weights
from dms_core.model import Floats, InputError, Ints, Problem, count, figure, sku_order
from dms_core.sheets import Findings, Table, Weight, begin

#: How far a lane with one or two shipments may lie from the whole report. Small loads have wild rates.
_PLAUSIBLE_RATE, _PLAUSIBLE_DAYS = 3.0, 6.0
#: A median outside these is more likely a wrong unit than a price.
_USUAL_RATES = {"air": (0.3, 100.0), "sea": (0.005, 15.0)}


def read_report(tables: Sequence[Table], settings: Settings, listed: frozenset[str] = frozenset()) -> Report:
    """`tables` are all those of the given files, and `listed` the product list's codes, made loose.

    Raises:
        InputError: No table can be read as a report, or one can be read in several ways.
    """
    findings = Findings(SHIPMENTS)
    lines = pooled(_lines_of(tables, settings, listed, findings), findings)
    currencies = in_one_currency(lines, settings.currency, findings)
    lines = with_shipments(lines, findings)
    sku = sorted(set(lines["sku"].unique()) - {""}, key=sku_order)
    # Lines without a product bear their part of a shipment's weight, and are then dropped.
    lines["product"] = pd.Index([*sku, ""]).get_indexer(lines["sku"])
    lines.loc[(lines["sku"] == "") & lines["quantity"].isna(), "quantity"] = 0.0
    weight_kg = unit_weights(lines, [*sku, ""], findings)
    unit_value = unit_values(lines, len(sku) + 1)
    lines["kg"] = _line_weights(lines, weight_kg)
    lines = lines[lines["sku"] != ""].reset_index(drop=True)
    lines["quantity"] = lines["quantity"].fillna(lines["kg"] / weight_kg[lines["product"]])
    by_lane = lines.groupby(["origin", "destination"])
    lines["lane"], lanes = by_lane.ngroup(), tuple(by_lane.size().index)
    time_basis, lines["days"] = _times(lines)
    flows = _flows(lines, findings)
    main_lane = _main_lanes(flows, len(sku))
    rates = Medians(lines, "rate", main_lane, len(lanes), _PLAUSIBLE_RATE)
    days = Medians(lines, "days", main_lane, len(lanes), _PLAUSIBLE_DAYS)
    span_days = span_of(lines, findings)
    units = lines.groupby("product")["quantity"].sum(min_count=1).to_numpy()
    paid = lines[lines["rate"].notna() & (lines["mode"] >= 0)]
    usual = np.array([rates.figures(np.full(len(sku), mode)).values for mode in range(len(MODES))])
    _sum_up(lines, span_days, time_basis, rates, days, findings)
    _doubt_rates(rates, currencies, findings)
    return Report(
        sku=tuple(sku),
        names=_names(lines, len(sku)),
        findings=findings,
        currencies=currencies,
        weight_kg=weight_kg[:-1],
        unit_value=unit_value[:-1],
        units=units,
        annual_demand=units * 365 / span_days,
        span_days=span_days,
        lanes=lanes,
        flows=flows,
        time_basis=time_basis,
        charged=float((paid["kg"] * paid["rate"]).sum()),
        charged_at_medians=float((paid["kg"] * usual[paid["mode"], paid["product"]]).sum()),
        lines=lines[["shipment", "product", "lane", "mode", "days", "late_days", "rate"]],
        main_lane=main_lane,
        _rates=rates,
        _days=days,
    )


def _lines_of(
    tables: Sequence[Table], settings: Settings, listed: frozenset[str], findings: Findings
) -> list[pd.DataFrame]:
    options = settings.shipments
    reports = tables_to_read(
        tables, holds_shipments, partial(shipment_parts, listed=listed), options.columns, findings
    )
    frames, problems = [], []
    for table in reports:
        # Rows that have slipped are left out with the other unusable ones.
        own = begin(replace(table, overlong_rows=()), SHIPMENTS, len(reports) > 1)
        chosen = chosen_in(table, reports, options.columns)
        parts = shipment_parts(table, chosen, own, listed)
        if not own.blocked:
            frames.append(shipped_lines(ReportCells(table, parts, replace(options, columns=chosen), own)))
            doubt_codes(frames[-1]["sku"].unique().tolist(), parts.columns["sku"], own)
        findings.take_remarks(own)
        problems += own.listed()
    if not problems and not any((each["sku"] != "").any() for each in frames):
        remedy = "Give one with a row for each product that was shipped."
        problems.append(Problem(f"The {SHIPMENTS} has no usable row. {' '.join(findings.remarks)}", remedy))
    if problems:
        raise InputError(problems, findings.notes)
    return [each for each in frames if len(each)]


def _line_weights(lines: pd.DataFrame, weight_kg: Floats) -> Floats:
    """A shipment's weight is shared out by what its lines' units weigh, or else evenly."""
    load, units = lines["weight_of"].to_numpy(), lines["quantity"].to_numpy()
    own = np.where(units == 0, 0.0, units * weight_kg[lines["product"]])
    own = np.where(np.isnan(sums(load, own)), units != 0, own)
    return sums(load, lines["weight"]) * own / np.maximum(sums(load, own), 1e-300)


def _times(lines: pd.DataFrame) -> tuple[str, pd.Series]:
    """From the order, since stock waits for all of that, unless a mode has it for under half as many."""
    mode = lines["mode"].to_numpy() + 1
    ordered, left = (np.bincount(mode, lines[part].notna())[1:] for part in ("lead_days", "transit_days"))
    if ordered.any() and (2 * ordered >= left).all():
        return "order to arrival", lines["lead_days"]
    return "departure to arrival" * bool(left.any()), lines["transit_days"]


def _flows(lines: pd.DataFrame, findings: Findings) -> Flows:
    product, lane, mode, units = (lines[each].to_numpy() for each in ("product", "lane", "mode", "quantity"))
    if (uncounted := sums(product, np.isfinite(units)) == 0).any():
        kg = lines["kg"].to_numpy()
        for like in (codes_of(product, mode), product):  # a line that was not weighed counts as a usual one
            kg = np.where(np.isnan(kg), medians_of(like, kg, int(like.max()) + 1)[like], kg)
        by = "weight" if np.isfinite(kg[uncounted]).all() else "weight, or else by number of lines"
        lacking = count(len(np.unique(product[uncounted])), "product")
        text = f"it has no quantity for {lacking}, so no unit weight or demand. Their fast share is by {by}."
        findings.tell(text, Weight.ROUGH)
        units = np.where(uncounted, np.nan_to_num(kg, nan=1.0), units)
    key = (product * (lane.max() + 1) + lane) * (len(MODES) + 1) + mode
    _, first, flow = np.unique(key, return_index=True, return_inverse=True)
    return Flows(
        product[first], lane[first], mode[first], np.bincount(flow, np.nan_to_num(units)).astype(float)
    )


def _main_lanes(flows: Flows, products: int) -> Ints:
    """By product and mode, since airports are not seaports. An unused mode has the product's busiest."""
    main = np.zeros((products, len(MODES)), dtype=np.int64)
    # Of several that are written to one place, the last stays.
    order = np.argsort(sums(codes_of(flows.product, flows.lane), flows.units), kind="stable")
    main[flows.product[order]] = flows.lane[order, None]
    order = np.argsort(flows.units, kind="stable")
    order = order[flows.mode[order] >= 0]
    main[flows.product[order], flows.mode[order]] = flows.lane[order]
    return main


def _names(lines: pd.DataFrame, products: int) -> tuple[str, ...]:
    if not (lines["name"] != "").any():
        return ("",) * products
    times = lines[lines["name"] != ""].groupby(["product", "name"]).size().reset_index(name="times")
    usual = times.sort_values("times", kind="stable").groupby("product")["name"].last()
    return tuple(usual.reindex(range(products), fill_value=""))


def _sum_up(
    lines: pd.DataFrame, span_days: float, basis: str, rates: Medians, days: Medians, findings: Findings
) -> None:
    counts = [
        (len(lines), "line"),
        (lines["shipment"].nunique(), "shipment"),
        (lines["product"].nunique(), "product"),
    ]
    over = f", over {span_days:,.0f} days" * bool(span_days > 0)
    findings.tell(", ".join(count(*each) for each in counts) + f"{over}.", Weight.ROUTINE)
    for medians, what in ((rates, "rates a kg"), (days, f"days from {basis}")):
        found = [
            f"{figure(value, 4)} by {mode} ({count(int(shipments), 'shipment')})"
            for mode, value, shipments in zip(MODES, medians.whole, medians.shipments, strict=True)
            if shipments
        ]
        if found:
            findings.tell(f"the median {what} are {', '.join(found)}.", Weight.ROUTINE)


def _doubt_rates(rates: Medians, currencies: frozenset[str], findings: Findings) -> None:
    for mode, (low, high) in _USUAL_RATES.items() if currencies <= {"$", "€", "£", "CHF"} else ():
        if (rate := rates.whole[MODES.index(mode)]) < low or rate > high:
            text = f"{figure(rate)} a kg by {mode} is far from what freight costs in dollars or euros."
            findings.tell(f"{text} Check the charge's currency, and the weight's unit.", Weight.DOUBT)
    if rates.whole[MODES.index("sea")] > rates.whole[MODES.index("air")]:
        text = "sea freight comes out dearer a kg than air freight. Check the columns of charge and weight."
        findings.tell(text, Weight.GRAVE)
