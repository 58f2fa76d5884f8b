"""Commands that put a plan, or the planner itself, to the test."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dms_core.cli.files import refuse_two_on_standard_output, warn, write_output, write_outputs
from dms_core.cli.planning import DecimalComma, PlanRequest, plans, progress_on_terminal
from dms_core.model import DmsError
from dms_core.paper import SWEEPS
from dms_core.stress import Factor
from dms_core.threads import Progress

if TYPE_CHECKING:
    import pandas as pd

_PARAMETERS = {sweep.parameter.replace("_", "-"): sweep for sweep in SWEEPS}
_DEFAULT_SEEDS = (0, 1, 2, 3, 4)


def reproduce(
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where the tables and figures.html go.")],
    seeds: Annotated[
        list[int] | None,
        typer.Option(metavar="N ...", help="One draw of the test bed each; 0 to 4 by default."),
    ] = None,
    # An option takes one value, so the rest of `--seeds 0 1 2` arrives here.
    more_seeds: Annotated[list[int] | None, typer.Argument(hidden=True, metavar="N")] = None,
    step: Annotated[int, typer.Option(metavar="PERCENT", help="Between the base case's targets.")] = 1,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="PARAMETER", help=f"Only this one of {', '.join(_PARAMETERS)}. Repeatable."),
    ] = None,
) -> None:
    """Run the paper's base case and sensitivity table, and write their tables and figures."""
    if more_seeds and not seeds:
        raise DmsError(f"Cannot place '{more_seeds[0]}'. Write seeds as --seeds 0 1 2.")
    if not 1 <= step <= 100:
        raise DmsError(f"The step is {step}. Give a whole percent from 1 to 100.")
    for name in vary or ():
        if name not in _PARAMETERS:
            raise DmsError(f"There is no parameter '{name}'. Choose from {', '.join(_PARAMETERS)}.")
    _check_folder(out)
    from dms_core.outputs.files import csv_bytes
    from dms_core.paper import experiments, figures, reproduction

    with _progress("Reproducing the paper") as progress:
        result = experiments.reproduce(
            [*seeds, *(more_seeds or ())] if seeds else _DEFAULT_SEEDS,
            progress,
            percents=[*range(0, 100, step), 100],
            sweeps=[sweep for name, sweep in _PARAMETERS.items() if not vary or name in vary],
        )
    contents = {out / name: csv_bytes(table) for name, table in reproduction.all_tables(result).items()}
    write_outputs(contents | {out / "figures.html": figures.figures_page(result)}, new_folder=out)
    write_output(None, _side_by_side(reproduction.headlines(result)).encode())
    warn(f"Wrote {len(contents)} tables and figures.html to {out}.")


def _side_by_side(headlines: "pd.DataFrame") -> str:
    lines = [f"{'Figure':42}{'Type':>4}{'Ours':>10}  Paper"]
    for row in headlines.itertuples():
        ours = f"{row.mean:.5f}" if 0 < row.mean < 0.01 else f"{row.mean:.1f}"
        lines.append(f"{row.figure:42}{row.assortment_type:>4}{ours:>10}  {row.paper}".rstrip())
    return "\n".join([*lines, ""])


@plans
def backtest(
    request: PlanRequest,
    steer: Annotated[
        bool, typer.Option("--steer", help="Plan every period anew on what is left of the cap.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as one JSON object.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A CSV row for each product and period, to audit it by."),
    ] = None,
    decimal_comma: DecimalComma = False,
) -> None:
    """Plan without the last year of the history, follow the plan through it, and compare."""
    request.products.protect(out)
    refuse_two_on_standard_output(as_json, out)
    settings, products = request.settings, request.assortment
    from dms_core.outputs.files import csv_bytes
    from dms_core.outputs.tables import year_tables
    from dms_core.outputs.text import year_text
    from dms_core.stress import backtest

    with progress_on_terminal("Back-test") as show:
        result = backtest(
            products,
            settings.target,
            policy=settings.policy,
            approach=request.approach,
            steer=steer,
            seed=settings.seed,
            limits=settings.limits,
            progress=lambda done, total: show(100 * done // total, 100),
        )
    for note in result.notes:
        warn(f"Note, as of the plan's date: {note}")
    text = f"{year_text.backtest_sentence(result)}\n{year_text.backtest_detail(result)}"
    if out:
        write_output(out, csv_bytes(year_tables.trace_table(result), decimal_comma=decimal_comma))
    if as_json or str(out) == "-":
        warn(text)
        text = json.dumps(year_tables.backtest_figures(result), indent=2)
    if str(out) != "-":
        write_output(None, f"{text}\n".encode(errors="replace"))


@plans
def stress(
    request: PlanRequest,
    out: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Also write the tables and stress-test.html here.")
    ] = None,
    vary: Annotated[
        list[Factor] | None, typer.Option(help="Change only this factor, not all. Repeatable.")
    ] = None,
    replay_only: Annotated[bool, typer.Option("--replay-only", help="Change no factor.")] = False,
    decimal_comma: DecimalComma = False,
) -> None:
    """Back-test and replay a plan, and change its inputs one at a time."""
    if vary and replay_only:
        raise DmsError("--vary changes a factor and --replay-only changes none. Give one of them.")
    if out:
        _check_folder(out)
    if Factor.ON_TIME in (vary or ()):
        from dms_core.stress import require_delays

        require_delays(request.assortment)
    if idle := [factor.label for factor in vary or () if not factor.bears_on(request.assortment)]:
        raise DmsError(
            f"No known lane of this list passes the {idle[0]}, so closing it changes nothing. If the list has"
            " no places, give them (--origin, --destination)."
        )
    plan, planner = request.dossier.outcome.plan, request.planner
    from dms_core.outputs.files import StressReport, table

    with _progress("Stress test") as progress:
        report = StressReport.run(planner, plan, () if replay_only else vary or Factor, progress)
    if out:
        tables = report.tables().items()
        contents = {out / name: table(each, plan.assortment, decimal_comma) for name, each in tables}
        contents[out / "stress-test.html"] = report.page()
        request.products.protect(*contents)
        write_outputs(contents, new_folder=out)
    write_output(None, ("\n\n".join(report.paragraphs()) + "\n").encode(errors="replace"))


def _check_folder(folder: Path) -> None:
    """Minutes of work should not end in a refusal that was certain from the start."""
    nearest = next(each for each in (folder, *folder.absolute().parents) if os.path.lexists(each))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise DmsError(f"Cannot write into {folder}: {nearest} is not a folder that you may write to.")


@contextmanager
def _progress(label: str) -> Iterator[Progress]:
    """In percent, since this work has no unit that means anything to a reader."""
    tenths = 0
    with progress_on_terminal(label) as show:

        def report(done: int, total: int) -> None:
            nonlocal tenths
            show(100 * done // total, 100)
            if not sys.stderr.isatty() and 10 * done // total > tenths:
                tenths = 10 * done // total
                warn(f"{label}: {10 * tenths}%")

        yield report
