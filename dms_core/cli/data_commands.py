"""Commands that make, check and summarise input files."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dms_core.cli.files import warn, write_output
from dms_core.cli.reading import HistoryInput, ProductInput, reads_history, reads_products
from dms_core.freight import MODES
from dms_core.model import choice, refusal
from dms_core.samples import templates

if TYPE_CHECKING:
    import pandas as pd

Out = Annotated[Path | None, typer.Option(metavar="FILE", help="Where to write; standard output by default.")]


def _parameter(text: str, *names: str) -> Any:
    return typer.Option(
        *names, help=text, rich_help_panel="The paper's sensitivity table (its base case by default)"
    )


def generate(
    assortment_type: Annotated[
        int, typer.Option("--type", help="1: the fast mode is dirtier. 2: the slow mode is. 3: mixed.")
    ] = 1,
    products: Annotated[int, typer.Option(help="How many.")] = 100,
    seed: Annotated[int, typer.Option(help="The same seed gives the same list.")] = 0,
    out: Out = None,
    demand_spread: Annotated[float | None, _parameter("Variation of mean demand across products.")] = None,
    demand_cv_shift: Annotated[
        float | None, _parameter("Added to each product's demand variability.")
    ] = None,
    correlation: Annotated[float | None, _parameter("Between mean demand and holding cost.")] = None,
    backorder_ratio: Annotated[float | None, _parameter("Backorder cost over holding cost.")] = None,
    fast_premium: Annotated[float | None, _parameter("As a share of backorder cost × lead-time gap.")] = None,
    slow_lead_time: Annotated[int | None, _parameter("In periods; the fast lead time is 0.")] = None,
    emission_scale: Annotated[float | None, _parameter("Multiplies the modes' emission difference.")] = None,
) -> None:
    """Draw a random product list from the paper's test bed."""
    chosen = {name: value for name, value in locals().items() if value is not None and name != "out"}
    from dms_core.inputs.products import model_table
    from dms_core.samples import testbed

    _write(out, model_table(testbed.generate(testbed.Recipe(**chosen))))


@reads_products
def check(products: ProductInput, out: Out = None) -> None:
    """Show a product list as it was understood, as CSV in model units."""
    from dms_core.inputs.products import model_table

    products.protect(out)
    assortment = products.load()
    if assortment.empirical:
        warn("Note: this table holds no history, so empirical demand needs --history and --empirical again.")
    _write(out, model_table(assortment))


@reads_history
def demand(
    sales: HistoryInput,
    out: Out = None,
    fast_mode: Annotated[
        str | None,
        typer.Option(
            metavar="|".join(MODES), help="Add today's fast share: the share that came by this mode."
        ),
    ] = None,
) -> None:
    """Turn a sales history into each product's mean demand and deviation, as CSV."""
    from dms_core.inputs.sales import demand_table

    mode = fast_mode and choice(fast_mode, (*MODES, "fast"), "mode")
    sales.protect(out)
    history = sales.load()
    if mode and not history.by_mode:
        raise refusal("The history names no transport modes.", "Choose their column (--mode-column).")
    if history.by_mode and not mode:
        if "--mode-column" in sales.flags_given:
            mode = history.fastest_mode
            warn(f"Note: today's fast share is the share that came by {mode}.")
        else:
            warn(
                f"Note: the history names modes; --fast-mode {history.fastest_mode} adds today's fast share."
            )
    warn(f"Note: demand_mean and demand_std are in units a {history.period}.")
    _write(out, demand_table(history, mode))


def template(
    kind: Annotated[
        str, typer.Argument(metavar="|".join(templates.TEMPLATES), help="Which one.")
    ] = "products",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A name that ends in .xlsx gives a workbook.")
    ] = None,
) -> None:
    """Write a file to fill in: a product list in business or model units, a history, or settings."""
    write_output(out, templates.template(kind, workbook=out is not None and out.suffix.lower() == ".xlsx"))


def _write(out: Path | None, table: "pd.DataFrame") -> None:
    from dms_core.inputs.products import exact_csv

    write_output(out, exact_csv(table))
