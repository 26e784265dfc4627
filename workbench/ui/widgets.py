"""Widgets that show a value kept elsewhere, so that nothing is lost when the page changes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from workbench.runtime.progress import reported_to

T = TypeVar("T")


def bound(key: str, value: object, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that always shows `value` and reports the person's changes."""
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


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
