"""The `dms` command."""

import sys

import typer

from dms_core.cli import data_commands
from dms_core.cli.files import warn
from dms_core.model.errors import DmsError

app = typer.Typer(
    help="Cut inbound freight emissions at the least cost.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _command in (data_commands.generate, data_commands.check, data_commands.demand, data_commands.template):
    app.command()(_command)


def main() -> None:
    try:
        app(prog_name="dms")
    except DmsError as error:
        warn(f"Error: {error}")
        sys.exit(2)
