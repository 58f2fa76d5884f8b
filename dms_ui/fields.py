"""Inputs that show a stored value and change it. What is typed is what is used, or it gets a message."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dms_core.model import MAX_TARGET, DmsError, number_as_typed, read_typed_number
from dms_ui.markdown import plain

_REFUSED, _REFUSED_CELL, _PRESSED = "refused fields", "refused cell", "pressed buttons"


def follow(key: str, value: object) -> str:
    """Make a keyed widget show `value`. Setting it needlessly would snatch a slider from the user's hand."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return key


def control(name: str, value: object, changed: Callable[[Any], object]) -> dict[str, Any]:
    """The `key` and `on_change` of a widget that shows `value`, which other widgets can change too.

    With each request the browser sends every widget's value as it last saw it. Under one key, a second
    input during a rerun would bring the old value back as if the user had chosen it. So the widget gets a
    new key whenever the server moves it.
    """
    moves, known = st.session_state.get(f"{name} control", (0, value))
    moves += known != value
    st.session_state[f"{name} control"] = moves, value
    key = follow(f"{name}-{moves}" if moves else name, value)

    def on_change() -> None:
        nonlocal value
        # Streamlit also calls back for a widget that it has removed, while the browser still has it.
        if (chosen := st.session_state.get(key, value)) != value:
            value = chosen
            if st.session_state[f"{name} control"][0] == moves:
                st.session_state[f"{name} control"] = moves, chosen
            changed(chosen)

    return {"key": key, "on_change": on_change}


@dataclass(frozen=True)
class Range:
    """What a number field takes."""

    low: float = 0.0
    high: float = MAX_TARGET
    whole: bool = False
    #: Whether it may be left empty.
    optional: bool = False

    def read(self, text: str, usual: float | None) -> float | None:
        if self.optional and not text.strip():
            return None
        number = read_typed_number(text, usual) if text.strip() else None
        if number is None or not self.low <= number <= self.high or (self.whole and number % 1):
            low, high = map(number_as_typed, (self.low, self.high))
            is_open_ended = self.high >= MAX_TARGET and (number or 0) < MAX_TARGET
            between = f"of {low} or more" if is_open_ended else f"from {low} to {high}"
            raise DmsError(f"Type a {'whole ' if self.whole else ''}number {between}.")
        return int(number) if self.whole else number


@dataclass(frozen=True)
class _Refusal:
    label: str
    text: str
    message: str
    #: The value in force. Once that changes, the field shows it again.
    value: float | None
    widget: str


def number_field(
    label: str,
    name: str,
    value: float | None,
    changed: Callable[[Any], object],
    takes: Range,
    *,
    usual: float | None = None,
    digits: int = 12,
    width: Any = "stretch",
    **look: Any,
) -> None:
    """`changed` gets each number that is typed. `usual` is a figure of the size to expect, if not `value`.

    It is a text field, since Streamlit's own number field drops a comma, and keeps its old value without a
    word to the server when the new one is out of range.
    """
    refused: dict[str, _Refusal] = st.session_state.setdefault(_REFUSED, {})
    if name in refused and (refused[name].value != value or refused[name].widget not in st.session_state):
        del refused[name]
    refusal = refused.get(name)

    def typed(text: str) -> None:
        refused.pop(name, None)
        try:
            changed(takes.read(text or "", value or usual))
        except DmsError as error:
            refused[name] = _Refusal(label, text, str(error), value, wiring["key"])

    in_force = "" if value is None else number_as_typed(value, digits)
    wiring = control(name, refusal.text if refusal else in_force, typed)
    with st.container(width=width, gap="xxsmall"):
        st.text_input(label, autocomplete="off", **wiring, **look)
        if refusal:
            still = f" It is still {in_force}." if in_force else ""
            st.error(plain(f"Not used. {refusal.message}{still}"))


def own_number_field(label: str, name: str, first: float | None, takes: Range, **look: Any) -> float | None:
    """One that only this tab keeps, starting at `first`. None while it is empty or refused."""
    slot = f"{name} value"
    value: float | None = st.session_state.setdefault(slot, first)
    number_field(label, name, value, lambda number: st.session_state.update({slot: number}), takes, **look)
    return None if name in st.session_state[_REFUSED] else value


def refused_field() -> str | None:
    """The label of a field on the screen whose text was not used."""
    refusals = st.session_state.get(_REFUSED, {}).values()
    return next((each.label for each in refusals if each.widget in st.session_state), None)


def note_cell_entry(*, was_used: bool) -> None:
    """A table shows its old value again after a refusal, so only the next button is held up by it."""
    st.session_state[_REFUSED_CELL] = not was_used


def all_understood() -> bool:
    """For a button that uses what was typed. If something was refused, this says so in its place."""
    if label := refused_field():
        st.error(f"Nothing was done. Mend the field “{label}” first.")
        return False
    if st.session_state.pop(_REFUSED_CELL, False):
        st.error(
            "Nothing was done: your last entry in the table was not used. Click again to go on without it."
        )
        return False
    return True


def submit_button(label: str, **look: Any) -> bool:
    """As `st.button`, for one that uses what was typed. Its click outlasts a run that ends early."""
    pressed: set[str] = st.session_state.setdefault(_PRESSED, set())
    st.button(label, on_click=pressed.add, args=(label,), **look)
    if label not in pressed:
        return False
    pressed.remove(label)
    return all_understood()


def forget_clicks() -> None:
    """At the end of a whole run: a click whose button was not drawn again must not act later."""
    st.session_state.get(_PRESSED, set()).clear()
