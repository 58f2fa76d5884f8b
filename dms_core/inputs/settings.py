"""Every choice about how files become a product list. The same values come from flags, a file or the page."""

import json
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dms_core.freight import FactorChoice, LaneModes, Quote, SupplierTerms, closed_canals
from dms_core.model import InputError, Period, Problem, choice, quoted, refusal
from dms_core.sheets import FileOptions, Strict, read_bytes

if TYPE_CHECKING:
    from pydantic import TypeAdapter


@dataclass(frozen=True)
class Settings(Strict):
    #: None: a week, unless the file names its period.
    period: Period | None = None
    currency: str | None = None
    lane: str | None = None
    #: Column name to the value for every product that has none; text such as "25%" is read as a cell.
    defaults: dict[str, float | str] = field(default_factory=dict)
    #: The defaults also replace the values that products have.
    override: bool = False
    empirical: bool = False
    ignore_period_columns: bool = False
    ignore_returns: bool = False
    blanks_as_zero: bool = False
    keep_partial_periods: bool = False
    fast_share_from_history: bool = True
    skip_bad_rows: bool = False
    factors: FactorChoice = field(default_factory=FactorChoice)
    products: FileOptions = field(default_factory=FileOptions)
    history: FileOptions = field(default_factory=FileOptions)
    forecast: FileOptions = field(default_factory=FileOptions)
    shipments: FileOptions = field(default_factory=FileOptions)
    rates: FileOptions = field(default_factory=FileOptions)
    #: The canals that ships do not use.
    avoid: tuple[str, ...] | str = ()
    #: A name in the files to the place that it means.
    places: dict[str, str] = field(default_factory=dict)
    #: A place to the port and the airport that serve it, with | between them.
    gateways: dict[str, str] = field(default_factory=dict)
    #: They come before a rate card's.
    quotes: tuple[Quote, ...] = ()
    lane_modes: tuple[LaneModes, ...] = ()
    #: Take no packs, minimum orders or delays from the files, except from columns that are mapped.
    ignore_terms: bool = False
    #: They come before the files. A group comes before the whole list, and a later entry before an earlier.
    suppliers: tuple[SupplierTerms, ...] = ()
    #: Close the origins that keep the lunar new year for their usual days, unless `suppliers` gives others.
    lunar_new_year: bool = False
    #: Take no production times, order cycles, closures or blocked and ending products from the files, except
    #: from columns that are mapped.
    ignore_timetables: bool = False

    def __post_init__(self) -> None:
        if self.period is not None:
            object.__setattr__(self, "period", Period(choice(self.period, Period, "period")))
        object.__setattr__(self, "avoid", closed_canals(self.avoid))

    def changed(self, path: Sequence[str], value: object) -> "Settings":
        """With one value replaced, as at ("factors", "own", "air"). None removes an entry of a mapping."""
        return _changed(self, path, value)

    def with_supplier(self, terms: SupplierTerms) -> "Settings":
        """With `terms` in the place of what was said of their group. Empty ones only remove that."""
        others = [each for each in self.suppliers if (each.column, each.value) != (terms.column, terms.value)]
        return replace(self, suppliers=tuple(others if terms.is_empty else [*others, terms]))

    def to_dict(self) -> dict[str, Any]:
        """Safe for JSON."""
        return json.loads(json.dumps(asdict(self)))

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "Settings":
        from pydantic import ValidationError

        try:
            return _adapter().validate_python(values)
        except ValidationError as error:
            raise InputError(map(_setting_problem, error.errors())) from None

    @classmethod
    def from_file(cls, path: Path) -> "Settings":
        """TOML, or the JSON that the dashboard saves."""
        content = read_bytes(path)
        try:
            text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
            text = text.replace("\r\n", "\n").replace("\r", "\n")
            values = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            message = f"The settings in {path.name} cannot be read: {error}."
            raise refusal(message, "Write them as TOML or JSON, in UTF-8.") from None
        # TOML has dates of its own, which are settings' text here.
        return cls.from_dict(json.loads(json.dumps(values, default=str)))


def _changed(holder: Any, path: Sequence[str], value: object) -> Any:
    if isinstance(holder, dict):
        return {key: each for key, each in {**holder, path[0]: value}.items() if each is not None}
    inner = _changed(getattr(holder, path[0]), path[1:], value) if path[1:] else value
    return replace(holder, **{path[0]: inner})


@cache
def _adapter() -> "TypeAdapter[Settings]":
    from pydantic import TypeAdapter

    return TypeAdapter(Settings)


def _setting_problem(error: Mapping[str, Any]) -> Problem:
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause.problems[0]
    where = quoted(".".join(map(str, error["loc"][:3])))
    if error["type"] == "unexpected_keyword_argument":
        return Problem(f"There is no setting {where}.", "`dms template settings` lists them all.")
    return Problem(f"The setting {where} is wrong.", f"{error['msg']}.")
