"""The `dms` command."""

import sys

import typer

from dms_core.cli import (
    app_command,
    buyer_command,
    data_commands,
    plan_commands,
    route_command,
    stress_commands,
)
from dms_core.cli.files import allow_any_encoding, warn
from dms_core.cli.reading import report
from dms_core.model import DmsError, InputError

app = typer.Typer(
    help="Cut inbound freight emissions at the least cost.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _command in (
    app_command.app,
    plan_commands.solve,
    plan_commands.frontier,
    plan_commands.path,
    plan_commands.orders,
    stress_commands.backtest,
    stress_commands.stress,
    buyer_command.buyer,
    stress_commands.reproduce,
    route_command.route,
    data_commands.check,
    data_commands.demand,
    data_commands.generate,
    data_commands.template,
):
    app.command()(_command)


def main() -> None:
    allow_any_encoding()
    try:
        app(prog_name="dms")
    except DmsError as error:
        warn(f"Error: {error}")
        if isinstance(error, InputError):
            report(error.notes, ())
        sys.exit(2)
