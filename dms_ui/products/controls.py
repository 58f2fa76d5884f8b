"""Widgets that show one setting of the draft and change it."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from dms_ui.fields import Range, follow, number_field
from dms_ui.products.desk import Desk

Path = tuple[str, ...]


def _bound(
    desk: Desk, label: str, path: Path, shown: object, store: Callable[[Any], object]
) -> dict[str, Any]:
    key = follow("-".join(("set", label, *path)), shown)
    return {"key": key, "on_change": lambda: desk.set(path, store(st.session_state[key]))}


def select(desk: Desk, label: str, path: Path, options: Mapping[Any, str], now: Any, **more: Any) -> None:
    """`options` maps each value to its title, and `now` is the value in force."""
    values = {title: value for value, title in options.items()}
    shown = options.get(now, next(iter(values)))
    st.selectbox(label, list(values), **_bound(desk, label, path, shown, values.get), **more)


def switch(desk: Desk, label: str, path: Path, now: bool, **more: Any) -> None:
    st.checkbox(label, **_bound(desk, label, path, now, bool), **more)


def text(desk: Desk, label: str, path: Path, now: str, blank: str | None = None, **more: Any) -> None:
    st.text_input(label, **_bound(desk, label, path, now, lambda typed: typed.strip() or blank), **more)


def number(
    desk: Desk, label: str, path: Path, now: float | None, min_value: float, max_value: float, **more: Any
) -> None:
    """Whole limits ask for a whole number."""
    takes = Range(min_value, max_value, whole=isinstance(min_value, int), optional=True)
    number_field(
        label, "-".join(("set", label, *path)), now, lambda typed: desk.set(path, typed), takes, **more
    )
