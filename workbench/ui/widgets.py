"""Widgets that show a value kept elsewhere, so that nothing is lost when the page changes."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st

from workbench.runtime.progress import reported_to

T = TypeVar("T")
_VERSIONS = 50


@dataclass
class _Shown:
    value: object
    version: int = 0
    # Whether the person has just used this very widget.
    is_touched: bool = False


def bound(key: str, value: object, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that always shows `value` and reports the person's changes.

    Each click reports every widget as the browser last saw it, and a quick second click would so
    undo what the first had set elsewhere. A value that changed elsewhere therefore gets a new key.
    """
    shown: _Shown = st.session_state.setdefault("bound", {}).setdefault(key, _Shown(value))
    shown.version += value != shown.value and not shown.is_touched
    shown.value, shown.is_touched = value, False
    version = shown.version
    own = key + " " * (version % _VERSIONS)  # its CSS class leaves the spaces out

    def changed() -> None:
        if shown.version == version:
            shown.is_touched = True
            on_change(st.session_state[own])

    st.session_state[own] = value
    return {"key": own, "on_change": changed}


def bound_number(key: str, value: float, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """As `bound`. A box that is cleared gets its number back, where it would get its minimum."""
    return {"value": None} | bound(key, value, lambda new: new is None or on_change(new))


def button_about(
    subject: object, label: str, key: str, act: Callable[..., None], *args: object, **look: Any
) -> None:
    """A button whose meaning changes under the pointer, as the next question takes its place.

    It is a new widget for each `subject`, so a late click on the last one does nothing.
    """
    with st.container(key=key, width=look.get("width", "content")):
        own = f"{key}_about_{zlib.crc32(ascii(subject).encode())}"
        st.button(label, key=own, on_click=act, args=args, **look)


def remembered(name: str, key: object, compute: Callable[[], T]) -> T:
    """This visitor's latest result of that name, computed again when `key` changes."""
    known = st.session_state.get(name)
    if known is None or known[0] != key:
        known = st.session_state[name] = key, compute()
    result: T = known[1]
    return result


def take_text(key: str) -> str:
    """For callbacks: what was typed into a box, which is then emptied."""
    text = str(st.session_state.get(key) or "").strip()
    st.session_state[key] = ""
    return text


@contextmanager
def progress_bar(text: str) -> Iterator[None]:
    """Shows only once there is progress to report, and goes when the work is done."""
    bar = st.empty()
    try:
        with reported_to(lambda share: bar.progress(share, text)):
            yield
    finally:
        bar.empty()
