"""Gives a command the FILE argument and every flag for reading it."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dms_core.cli.files import refuse_to_replace, warn
from dms_core.cli.flag_settings import settings_of, take_given
from dms_core.cli.flags import HISTORY_FLAGS, PRODUCT_FLAGS, Flag
from dms_core.model import Assortment, DmsError, PolicyKind, Problem, notes_under
from dms_core.sheets import WARNING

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
        names = (name for name in self.given if name != "confirm_new_sales")  # an answer, which reads nothing
        return tuple(f"--{name.replace('_', '-')}" for name in names)

    def protect(self, *outputs: Path | None) -> None:
        """Refuse outputs that would overwrite a file that is read, or each other."""
        values = [
            each for value in self.given.values() for each in (value if isinstance(value, list) else [value])
        ]
        for source in (each for each in (self.path, *values) if isinstance(each, Path)):
            if not source.is_dir():
                refuse_to_replace(source, *outputs)
            elif inside := [
                each for each in outputs if each and source.resolve() in each.resolve().parents[:2]
            ]:
                raise DmsError(
                    f"{inside[0].name} would lie in {source}, among the files that are read. Write it"
                    " elsewhere."
                )


class ProductInput(_Input):
    def load(self, policy: PolicyKind = PolicyKind.DUAL_INDEX) -> Assortment:
        """Read the list; its notes and warnings, as they hold under `policy`, go to standard error."""
        from dms_core.inputs import Files, read_files
        from dms_core.sheets import files_at

        settings = settings_of(PRODUCT_FLAGS, self.given)
        also, *others = (
            self.given.get(name, ()) for name in ("also", "history", "forecast", "shipments", "rates")
        )
        reports = [each.resolve() for each in self.given.get("shipments", ())]
        listed = [self.path] * (self.path.resolve() not in reports)
        reading = read_files(Files(*map(files_at, ([*listed, *also], *others))), settings)
        products = self._longer(reading.assortment)
        report(notes_under(policy, products.notes), reading.skipped)
        return products

    def with_new_sales(self, products: Assortment, policy: PolicyKind = PolicyKind.DUAL_INDEX) -> Assortment:
        """For a list that was read earlier: only the notes that are new go to standard error."""
        longer = self._longer(products)
        report([note for note in notes_under(policy, longer.notes) if note not in products.notes], ())
        return longer

    def _longer(self, products: Assortment) -> Assortment:
        if "new_sales" not in self.given:
            return products
        from dms_core.inputs.sales import preview_new_sales
        from dms_core.sheets import files_at

        files, settings = files_at(self.given["new_sales"]), settings_of(PRODUCT_FLAGS, self.given)
        new = preview_new_sales(products, files, settings, confirmed="confirm_new_sales" in self.given)
        longer = new.accepted()
        if new.changes_nothing:
            report([f"New sales: {sentence}" for sentence in new.summary], ())
        return longer


class HistoryInput(_Input):
    def load(self) -> "History":
        """Read the history; its notes and warnings go to standard error."""
        from dms_core.inputs import read_history_files
        from dms_core.sheets import files_at

        settings = settings_of(HISTORY_FLAGS, self.given)
        reading = read_history_files(files_at([self.path, *self.given.get("history", ())]), settings)
        report(reading.notes, reading.skipped)
        return reading.history


def report(notes: Iterable[str], skipped: Iterable[Problem]) -> None:
    for note in notes:
        warn(note if note.startswith(WARNING) else f"Note: {note}")
    for problem in skipped:
        warn(f"Skipped: {problem}")


def reads_products(command: Command) -> Command:
    """Replace the command's parameter `products: ProductInput` with FILE and the reading flags."""
    argument = typer.Argument(
        metavar="FILE",
        help="The product list or a shipment report, as CSV, TSV, xlsx, xls or ods; or a folder or zip.",
        show_default=False,
    )
    return _reads(command, "products", ProductInput, argument, PRODUCT_FLAGS)


def reads_history(command: Command) -> Command:
    """The same for a parameter `sales: HistoryInput`."""
    argument = typer.Argument(metavar="HISTORY", help="Sales: a file, a folder or a zip.")
    return _reads(command, "sales", HistoryInput, argument, HISTORY_FLAGS)


def _reads(command: Command, name: str, kind: type[_Input], argument: Any, flags: list[Flag]) -> Command:
    @functools.wraps(command)
    def with_input(**arguments: Any) -> None:
        given = take_given(flags, arguments)
        if (path := arguments[name] or next(iter(given.get("shipments", ())), None)) is None:
            raise DmsError("Missing argument FILE. Give a product list, or a shipment report (--shipments).")
        arguments[name] = kind(path, given)
        command(**arguments)

    # A shipment report can stand in for the list.
    default = None if kind is ProductInput else inspect.Parameter.empty
    parameters = [
        (
            each.replace(annotation=Annotated[Path, argument], default=default) if each.name == name else each
        ).replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for each in inspect.signature(command, eval_str=True).parameters.values()
    ] + [flag.parameter for flag in flags]
    with_input.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_input.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_input
