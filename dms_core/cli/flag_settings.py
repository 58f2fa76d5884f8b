"""From the flags that the user gave to the settings that they add up to."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dms_core.cli.flags import Flag
from dms_core.inputs import Settings, SupplierTerms
from dms_core.model import quoted, refusal


def take_given(flags: list[Flag], arguments: dict[str, Any]) -> dict[str, Any]:
    """Remove the flags from a command's arguments, and return those that the user set."""
    values = {flag.name: arguments.pop(flag.name, None) for flag in flags}
    return {
        name: value
        for name, value in values.items()
        if value is not None and value is not False and value != []
    }


def settings_of(flags: list[Flag], given: Mapping[str, Any]) -> Settings:
    """The settings file, if any, with each given flag laid over it."""
    settings = Settings.from_file(given["settings"]) if "settings" in given else Settings()
    for flag in flags:
        for path in flag.sets if flag.name in given else ():
            value = given[flag.name]
            if not flag.takes_pairs:
                settings = settings.changed(path.split("."), value)
                continue
            pairs = [_pair(flag, each) for each in value]
            if path.endswith(("keep_rows", "gateways")):
                pairs = [
                    (name, "|".join(text for other, text in pairs if other == name)) for name, _ in pairs
                ]
            for name, text in pairs:
                settings = settings.changed(
                    [*path.split("."), name], _factor(text) if flag.name == "factor" else text
                )
    suppliers = (
        *map(SupplierTerms.closing, given.get("closed", ())),
        *map(SupplierTerms.keeping_lunar_new_year, given.get("lunar_new_year_days", ())),
    )
    return replace(settings, suppliers=(*settings.suppliers, *suppliers))


def _pair(flag: Flag, text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not sign:
        raise refusal(f"--{flag.name} got {quoted(text)}.", f"Write it as {flag.metavar}.")
    return name.strip(), value.strip()


def _factor(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise refusal(f"The factor {quoted(text)} is not a number.", "Write it like 0.016.") from None
