"""Gives a command the FILE argument and every flag for reading it."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dms_core.cli.files import refuse_to_replace, warn
from dms_core.cli.flags import HISTORY_FLAGS, PRODUCT_FLAGS, Flag, settings_of, take_given
from dms_core.model import Assortment, PolicyKind, Problem, notes_under
from dms_core.sheets import WARNING, read_bytes

if TYPE_CHECKING:
    from dms_core.inputs.sales import History

Command = Callable[..., None]


@dataclass(frozen=True)
class _Input:
    path: Path
    given: Mapping[str, Any]

    @property
    def flags_given(self) -> tuple[str, ...]:
        """The reading flags that the user set, as typed: "--period", "--history", ..."""
        return tuple(f"--{name.replace('_', '-')}" for name in self.given)

    def protect(self, *outputs: Path | None) -> None:
        """Refuse outputs that would overwrite a file that is read, or each other."""
        for source in (self.path, *(value for value in self.given.values() if isinstance(value, Path))):
            refuse_to_replace(source, *outputs)


class ProductInput(_Input):
    def load(self, policy: PolicyKind = PolicyKind.DUAL_INDEX) -> Assortment:
        """Read the list; its notes and warnings, as they hold under `policy`, go to standard error."""
        from dms_core.inputs import read_files

        settings = settings_of(PRODUCT_FLAGS, self.given)
        reading = read_files(self.path, self.given.get("history"), settings, self.given.get("forecast"))
        _report(notes_under(policy, reading.assortment.notes), reading.skipped)
        return self.with_new_sales(reading.assortment)

    def with_new_sales(self, products: Assortment) -> Assortment:
        if "new_sales" not in self.given:
            return products
        from dms_core.inputs import add_sales

        longer = add_sales(products, self.given["new_sales"], settings=settings_of(PRODUCT_FLAGS, self.given))
        _report([note for note in longer.notes if note not in products.notes], ())
        return longer


class HistoryInput(_Input):
    def load(self) -> "History":
        """Read the history; its notes and warnings go to standard error."""
        from dms_core.inputs.sales import history_table, read_history

        settings = settings_of(HISTORY_FLAGS, self.given)
        reading = read_history(history_table(read_bytes(self.path), settings.history), settings)
        _report(reading.notes, reading.skipped)
        return reading.history


def _report(notes: Iterable[str], skipped: Iterable[Problem]) -> None:
    for note in notes:
        warn(note if note.startswith(WARNING) else f"Note: {note}")
    for problem in skipped:
        warn(f"Skipped: {problem}")


def reads_products(command: Command) -> Command:
    """Replace the command's parameter `products: ProductInput` with FILE and the reading flags."""
    argument = typer.Argument(metavar="FILE", help="The product list: CSV, TSV, xlsx, xls or ods.")
    return _reads(command, "products", ProductInput, argument, PRODUCT_FLAGS)


def reads_history(command: Command) -> Command:
    """The same for a parameter `sales: HistoryInput`."""
    argument = typer.Argument(metavar="HISTORY", help="Sales: one row a transaction, or one column a period.")
    return _reads(command, "sales", HistoryInput, argument, HISTORY_FLAGS)


def _reads(command: Command, name: str, kind: type[_Input], argument: Any, flags: list[Flag]) -> Command:
    @functools.wraps(command)
    def with_input(**arguments: Any) -> None:
        arguments[name] = kind(arguments[name], take_given(flags, arguments))
        command(**arguments)

    parameters = [
        (each.replace(annotation=Annotated[Path, argument]) if each.name == name else each).replace(
            kind=inspect.Parameter.KEYWORD_ONLY
        )
        for each in inspect.signature(command, eval_str=True).parameters.values()
    ] + [flag.parameter for flag in flags]
    with_input.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_input.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_input
