"""Gives a command the flags that decide a plan, and turns them into one."""

import functools
import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dms_core.cli.files import warn
from dms_core.cli.plan_flags import (
    OWN_PRICE,
    PATH,
    PLANNER,
    TARGET,
    YEAR,
    given_limits,
    given_path,
    given_target,
    given_year,
    names_a_target,
)
from dms_core.cli.reading import Command, ProductInput, reads_products
from dms_core.model import (
    Approach,
    Assortment,
    DmsError,
    PlanSettings,
    PolicyKind,
    Target,
    TargetKind,
    UnreachableTargetError,
    YearSoFar,
    unsteady_warning,
    with_limits,
)
from dms_core.threads import Progress

if TYPE_CHECKING:
    from dms_core.outputs import Dossier
    from dms_core.solver import Planner
    from dms_core.store import Scenario

DecimalComma = Annotated[
    bool, typer.Option("--decimal-comma", help="Write CSV with semicolons and decimal commas.")
]


_FOR_NEW_SALES = (
    "--new-sales",
    "--sku-column",
    "--date-column",
    "--quantity-column",
    "--date-order",
    "--keep-rows",
    "--overlap",
    "--skip-bad-rows",
    "--blanks-as-zero",
    "--ignore-returns",
    "--keep-partial-periods",
)


@contextmanager
def progress_on_terminal(label: str) -> Iterator[Progress]:
    """A bar on a terminal; a line for each tenth of long work in a log."""
    from rich.console import Console
    from rich.progress import Progress as Bar

    tenths = 0

    def log(done: int, total: int) -> None:
        nonlocal tenths
        if total > 1000 and 10 * done // total > tenths:
            tenths = 10 * done // total
            warn(f"{label}: {done:,} of {total:,}")

    if not sys.stderr.isatty():
        yield log
        return
    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@dataclass(frozen=True)
class PlanRequest:
    """FILE is a product list or a scenario, whose settings the flags then override."""

    products: ProductInput
    flags: dict[str, Any]

    @cached_property
    def scenario(self) -> "Scenario | None":
        if not _starts_as_json(self.products.path):
            return None
        from dms_core.store import MAX_BYTES, read_scenario

        # The decimal sign also serves a stock table, and new sales are read as a history is.
        allowed = {"--decimal", *(_FOR_NEW_SALES if "new_sales" in self.products.given else ())}
        if given := [flag for flag in self.products.flags_given if flag not in allowed]:
            raise DmsError(
                f"A scenario holds its list as already read, so {given[0]} does not apply. Leave it out."
            )
        with self.products.path.open("rb") as file:
            return read_scenario(file.read(MAX_BYTES + 1))

    @cached_property
    def settings(self) -> PlanSettings:
        settings = self.scenario.settings if self.scenario else PlanSettings()
        if settings.year and settings.promise and "emitted" not in self.flags:
            # A command that does not steer takes the cap that was steered to, and not the explored target.
            settings = replace(settings, target=Target.cap(settings.promise.cap_tonnes))
        promised = None if self.flags.get("promise") is None else Target.cap(self.flags["promise"])
        target = given_target(self.flags, settings.target if self.scenario else promised) or settings.target
        names = "policy", "seed", "own_carbon_price"
        changes = {name: self.flags[name] for name in names if self.flags.get(name) is not None}
        given = tuple(given_limits(self.flags))
        limits = (*with_limits(settings.limits, given), *given)  # flags that contradict each other all stay
        promise, year = given_year(self.flags, settings.promise, self._stored_year)
        if year or promise != settings.promise:
            changes["so_far"] = None
        path = given_path(self.flags, settings.path)
        return replace(
            settings, target=target, limits=limits, year=year, path=path, promise=promise, **changes
        )

    @property
    def _stored_year(self) -> YearSoFar | None:
        """Its tonnes run up to the end of the scenario's own history, however far new sales reach."""
        if not self.scenario or not (year := self.scenario.settings.year):
            return None
        if year.counted_to or "new_sales" not in self.products.given:
            return year
        return replace(year, counted_to=year.now(self.scenario.assortment))

    @cached_property
    def assortment(self) -> Assortment:
        policy = self.settings.policy
        if not self.scenario:
            return self.products.load(policy)
        stored = self.scenario.assortment
        products = self.products.with_new_sales(stored, policy)
        note = unsteady_warning(products.notes)
        if (
            policy is not PolicyKind.FORECAST and note and note in stored.notes
        ):  # a new one has just been said
            warn(note)
        return products

    @property
    def approach(self) -> Approach:
        return self.flags["approach"] or (
            self.scenario.outcome.plan.approach if self.scenario else Approach.DMS
        )

    @cached_property
    def planner(self) -> "Planner":
        settings, assortment = self.settings, self.assortment
        from dms_core.solver import Planner

        with progress_on_terminal("Simulating products") as progress:
            planner = Planner(
                assortment,
                policy=settings.policy,
                seed=settings.seed,
                limits=settings.limits,
                progress=progress,
            )
        for note in planner.rule.notes:
            warn(note if note.startswith("Warning: ") else f"Note: {note}")
        return planner

    @cached_property
    def dossier(self) -> "Dossier":
        """The solved plan is `dossier.outcome.plan`."""
        planner, scenario, year = self.planner, self.scenario, self.settings.year
        from dms_core.outputs import Dossier
        from dms_core.outputs.text import steering_text

        settings = replace(self.settings, year=year and year.fixed(planner.assortment))
        dossier = Dossier.of(planner, settings, self.approach)
        if steering := dossier.steering:
            if steering.shortfall_tonnes:
                remedy = "For the cleanest plan, leave --emitted out and give --reduce 100."
                raise UnreachableTargetError(
                    f"{steering_text.steering_sentence(steering)} {remedy}", steering.expected_year_tonnes
                )
            warn(f"Note: {steering_text.steering_basis(steering.year, planner.assortment)}")
            if out_of_date := steering_text.out_of_date(steering):
                warn(f"Warning: {out_of_date} Give the real figure with --emitted.")
            if settings.promise and names_a_target(self.flags) and settings.target != dossier.year_target:
                warn(f"Note: the target plays no part. The plan is steered to {settings.promise.describe()}.")
            if dossier.year_target.kind is not TargetKind.CAP:
                warn("Note: a cap in percent moves as sales come in. Give the year's own with --cap.")
        plan = dossier.outcome.plan
        if scenario and planner.assortment is scenario.assortment:
            as_saved = (self.settings, plan.approach) == (scenario.settings, scenario.outcome.plan.approach)
            if as_saved and (drift := scenario.drift(plan)):
                warn(f"Warning: {drift}")
        for report in plan.limits:
            if not report.met:
                warn(f'Warning: {plan.approach.name} breaks the limit "{report.limit.name}".')
        return dossier


def _starts_as_json(path: Path) -> bool:
    try:
        if not path.is_file():  # looking into a pipe would use it up
            return False
        with path.open("rb") as file:
            return path.suffix.lower() == ".json" or file.read(64).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(
                b'{"'
            )
    except OSError:
        return False


def plans(command: Command) -> Command:
    """Replace the command's parameter `request: PlanRequest` with FILE, the target and the planning flags."""
    return _with_flags(command, [*TARGET, *PLANNER])


def plans_and_steers(command: Command) -> Command:
    """As `plans`, with the flags that say how far the year has come."""
    return _with_flags(command, [*TARGET, *YEAR, *PLANNER])


def plans_in_full(command: Command) -> Command:
    """As `plans_and_steers`, with all else that a scenario stores."""
    return _with_flags(command, [*TARGET, *YEAR, *PLANNER, *PATH, OWN_PRICE])


def plans_a_path(command: Command) -> Command:
    """As `plans`, with a path over years for the target."""
    return _with_flags(command, [*PATH, *PLANNER])


def plans_without_target(command: Command) -> Command:
    """As `plans`, for a command that needs only `request.planner`."""
    return _with_flags(command, PLANNER)


def _with_flags(command: Command, flags: list[inspect.Parameter]) -> Command:
    @functools.wraps(command)
    def with_request(products: ProductInput, **arguments: Any) -> None:
        request = PlanRequest(products, {flag.name: arguments.pop(flag.name) for flag in flags})
        command(request=request, **arguments)

    own = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [each.replace(name="products") if each.name == "request" else each for each in own]
    with_request.__signature__ = inspect.Signature([*parameters, *flags])  # type: ignore[attr-defined]
    return reads_products(with_request)
