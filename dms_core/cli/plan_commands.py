"""Commands that solve a list and write the results."""

import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dms_core.cli.files import (
    refuse_to_replace,
    refuse_two_on_standard_output,
    warn,
    write_output,
    write_outputs,
)
from dms_core.cli.plan_flags import NO_PATH, split_number
from dms_core.cli.planning import (
    DecimalComma,
    PlanRequest,
    plans_a_path,
    plans_and_steers,
    plans_in_full,
    plans_without_target,
    progress_on_terminal,
)
from dms_core.model import Approach, DmsError, Stock, by_arrival

if TYPE_CHECKING:
    from dms_core.outputs import Dossier

Out = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the CSV here, not to standard output.")]


def _file(text: str, metavar: str = "FILE") -> typer.models.OptionInfo:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Exports")


@plans_in_full
def solve(
    request: PlanRequest,
    out: Annotated[Path | None, _file("The ordering policies, as CSV; - for standard output.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as one JSON object.")] = False,
    calendar: Annotated[Path | None, _file("The coming year's forecast, levels and orders, as CSV.")] = None,
    workbook: Annotated[Path | None, _file("An Excel workbook.")] = None,
    report: Annotated[Path | None, _file("A one-file HTML report.")] = None,
    chart_data: Annotated[
        Path | None, _file("A CSV for each chart, and of the lanes and legs.", "FOLDER")
    ] = None,
    totals_by: Annotated[
        str | None,
        _file("With --chart-data: totals and the abatement curve by this column, or by lane.", "COLUMN"),
    ] = None,
    save: Annotated[Path | None, _file("A scenario (.json), which planning commands take as FILE.")] = None,
    decimal_comma: DecimalComma = False,
) -> None:
    """Find the cheapest plan for an emission target."""
    # A scenario may be saved over the one that was read, but over nothing else.
    is_resaved = bool(save and request.scenario and save.resolve() == request.products.path.resolve())
    outputs = out, calendar, workbook, report, None if is_resaved else save
    request.products.protect(*outputs)
    if totals_by is not None and not chart_data:
        raise DmsError("--totals-by writes into the folder of --chart-data. Give that too.")
    refuse_two_on_standard_output(as_json, out)
    dossier = request.dossier
    from dms_core.outputs.files import exports

    contents = {out: exports.policies(dossier, decimal_comma)} if out else {}
    if calendar:
        contents[calendar] = exports.calendar(dossier, decimal_comma)
    if workbook:
        from dms_core.outputs.files import workbook_bytes

        contents[workbook] = workbook_bytes(dossier)
    if report:
        from dms_core.outputs.files import report_bytes

        contents[report] = report_bytes(dossier)
    if chart_data:
        tables = exports.chart_data(dossier, decimal_comma, totals_by)
        request.products.protect(*outputs, *(chart_data / name for name in tables))
        contents |= {chart_data / name: content for name, content in tables.items()}
    if save:
        from dms_core.store import MAX_NAME_LENGTH, Scenario, scenario_bytes

        stored, settings = request.scenario, replace(request.settings, year=dossier.year)
        source = stored.source if stored and stored.assortment is request.assortment else None
        contents[save] = scenario_bytes(
            Scenario(save.stem[:MAX_NAME_LENGTH], settings, dossier.outcome, source)
        )
    printed = contents.pop(Path("-"), None)
    write_outputs(contents, new_folder=chart_data)
    if as_json:
        printed = json.dumps(dossier.figures(), indent=2).encode() + b"\n"
    write_output(None, printed or _in_words(dossier).encode(errors="replace"))


def _in_words(dossier: "Dossier") -> str:
    from dms_core.model import money
    from dms_core.outputs.text import lane_text, result_text, sentences, steering_text, year_text

    outcome, assortment = dossier.outcome, dossier.planner.assortment
    lines = [
        result_text.headline(outcome),
        result_text.baseline(outcome),
        year_text.range_sentence(outcome),
        "",
    ]
    if steering := dossier.steering:
        lines[:0] = [
            steering_text.steering_sentence(steering),
            steering_text.steering_advice(steering),
            "",
            "As a whole year's plan:",
        ]
    lines += [
        f"{name + ':':24}{each.value:12}{each.note}"
        for name, each in result_text.key_figures(outcome).items()
    ]
    lines += [
        "",
        dossier.aim_in_each_way(),
        sentences.strategies(outcome.plan),
    ]
    lines += filter(
        None,
        (
            dossier.promise_beside(),
            dossier.capped_saving(),
            dossier.cost_of_limits(),
            dossier.at_own_price(),
            *dossier.path_in_words(),
            lane_text.estimates_sentence(assortment),
        ),
    )
    for each in outcome.plan.limits:
        state = "met" if each.met else "broken"
        if each.binds and each.shadow_price:
            state = (
                f"binds, worth {money(each.shadow_price, assortment.currency)}"
                f" {sentences.shadow_price_unit(each)}"
            )
        lines.append(f'Limit "{each.limit.name}": {state} ({sentences.limit_achieved(each)}).')
    return "\n".join([*lines, f"Emission factors: {assortment.emission_source}", ""])


@plans_without_target
def frontier(request: PlanRequest, out: Out = None, decimal_comma: DecimalComma = False) -> None:
    """Write the cost and emission of all three approaches at every whole percent."""
    request.products.protect(out)
    planner = request.planner
    from dms_core.outputs.files import csv_bytes
    from dms_core.outputs.tables import frontier_table

    with progress_on_terminal("Solving every target") as progress:
        frontiers = [planner.frontier(approach, progress=progress) for approach in Approach]
    write_output(out, csv_bytes(frontier_table(frontiers), decimal_comma=decimal_comma))
    warn(f"Emission factors: {planner.assortment.emission_source}")


@plans_a_path
def path(request: PlanRequest, out: Out = None, decimal_comma: DecimalComma = False) -> None:
    """Write each year's cap, cost and carbon price on the way to a target such as 42% by 2030."""
    from dms_core.analysis import pathway
    from dms_core.outputs.files import exports
    from dms_core.outputs.tables import target_tables
    from dms_core.outputs.text import path_text

    request.products.protect(out)
    if not (wanted := request.settings.path):
        raise DmsError(NO_PATH)
    planner = request.planner
    with progress_on_terminal("Solving every year") as progress:
        years = pathway(planner, wanted, progress)
    write_output(out, exports.table(target_tables.years_table(years), planner.assortment, decimal_comma))
    warn(f"{path_text.verdict(years, planner.baseline)} {path_text.contributions(years, planner.baseline)}")


@plans_and_steers
def orders(
    request: PlanRequest,
    stock: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of sku, on_hand, backlog, due_in_1, ...")
    ] = None,
    sku: Annotated[str | None, typer.Option(help="Or one product, with --on-hand.")] = None,
    on_hand: Annotated[
        float | None, typer.Option(metavar="UNITS", help="After this period's arrivals.")
    ] = None,
    backlog: Annotated[float, typer.Option(metavar="UNITS", help="Owed to customers.")] = 0.0,
    due: Annotated[
        list[str] | None, typer.Option(metavar="PERIODS=UNITS", help="An open shipment. Repeatable.")
    ] = None,
    out: Out = None,
    decimal_comma: DecimalComma = False,
    in_production: Annotated[float, typer.Option(metavar="UNITS", help="Ordered, and not ready yet.")] = 0.0,
    ready: Annotated[float, typer.Option(metavar="UNITS", help="Made, and waiting for a mode.")] = 0.0,
) -> None:
    """Write this period's purchase orders, and what leaves by each mode."""
    from dms_core.inputs import read_stock
    from dms_core.outputs.files import exports
    from dms_core.outputs.tables import plan_tables
    from dms_core.outputs.text import order_text, steering_text, year_text
    from dms_core.sheets import read_bytes

    request.products.protect(out)
    if stock and sku is None and on_hand is None and not (backlog or due or in_production or ready):
        refuse_to_replace(stock, out)
        stocks, notes = read_stock(read_bytes(stock), stock.name, request.products.given.get("decimal"))
    elif not stock and sku is not None and on_hand is not None:
        arrivals = by_arrival(map(_shipment, due or []))
        stocks, notes = [Stock(sku, on_hand, backlog, arrivals, in_production=in_production, ready=ready)], []
    else:
        raise DmsError("Give either --stock FILE, or one product with --sku and --on-hand.")
    placed, held_back = request.dossier.orders(stocks)
    table = plan_tables.orders_table(placed, request.planner.assortment)
    if (plan := request.dossier.outcome.plan).products.follows_forecast:
        notes = [
            *notes,
            f"{year_text.rule_sentence(plan)} If that has passed, add the new sales (--new-sales).",
        ]
    if steering := request.dossier.steering:
        notes = [
            *notes,
            f"{steering_text.steering_sentence(steering)} {steering_text.steering_advice(steering)}",
        ]
    for note in filter(None, (*notes, held_back, *order_text.notes_on_orders(plan, stocks, placed))):
        warn(f"Note: {note}")
    write_output(out, exports.table(table, request.planner.assortment, decimal_comma))


def _shipment(text: str) -> tuple[float, float]:
    periods, units = split_number(text, "--due", "2=150, for 150 units that arrive in 2 periods")
    if not (periods.isdecimal() and len(periods) < 5 and units >= 0):
        raise DmsError(f"Cannot read --due '{text}'. Give whole periods and units, both 0 or more.")
    return int(periods), units
