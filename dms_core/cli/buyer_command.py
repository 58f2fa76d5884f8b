"""The command that answers a buyer."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from dms_core.cli.files import refuse_two_on_standard_output, write_output
from dms_core.cli.planning import DecimalComma, PlanRequest, plans, progress_on_terminal
from dms_core.model import DmsError


@plans
def buyer(
    request: PlanRequest,
    to_on_time: Annotated[
        float | None,
        typer.Option(metavar="PERCENT", help="The share of slow orders on time to ask about; usually 80."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as one JSON object.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="What each minimum order costs, as CSV.")
    ] = None,
    decimal_comma: DecimalComma = False,
) -> None:
    """Say what closures, production time, late ships and minimum orders cost."""
    request.products.protect(out)
    refuse_two_on_standard_output(as_json, out)
    from dms_core.outputs.files import exports
    from dms_core.outputs.tables import buyer_tables
    from dms_core.outputs.text import terms_text, timetable_text
    from dms_core.stress import carrier_value, has_timetable_questions, minimum_costs, timetable_value

    products = request.assortment
    has_timetable = has_timetable_questions(products)
    if not (products.slow_delay_chances or products.has_minimums or has_timetable):
        raise DmsError(
            "This list has no delays and no minimum orders, no production time and no coming closure. Say how"
            " many ships are on time (--slow-on-time), add a column MOQ, or give --production-days or"
            " --closed."
        )
    plan, planner, value = request.dossier.outcome.plan, request.planner, None
    with progress_on_terminal("Planning the other side") as progress:
        if products.slow_delay_chances or to_on_time is not None:
            value = carrier_value(planner, plan, None if to_on_time is None else to_on_time / 100, progress)
        costs = minimum_costs(planner, plan, progress)
        timetable = timetable_value(planner, plan, progress) if has_timetable else None
    table = buyer_tables.minimums_table(costs)
    if out:
        write_output(out, exports.table(table, products, decimal_comma))
    lines = timetable_text.buyer_sentences(timetable, plan) if timetable else []
    lines += [terms_text.carrier_sentence(value, plan)] if value else []
    lines += [terms_text.minimums_sentence(costs)] * products.has_minimums
    if as_json:
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        answers = {"carrier": value and asdict(value), "minimum_orders": rows}
        answers |= {"timetable": asdict(timetable)} if timetable else {}
        lines = [json.dumps(answers, indent=2, default=str)]
    if str(out) != "-":
        write_output(None, "\n".join([*lines, ""]).encode(errors="replace"))
