"""The values of the page's widgets, which outlive being hidden and a visit to another page.

While t-SNE runs the browser reports all its widgets about once a second, and a report already on
its way would undo a value that the page has just set. So setting a value gives the widget a new
key, which no earlier report mentions.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

import streamlit as st


def keyed(name: str, then: Callable[[], object] | None = None) -> dict[str, Any]:
    """Arguments for the widget of that name. `then` runs when the person changes it."""
    key = _key(name)
    if key not in st.session_state and name in _values():
        st.session_state[key] = _values()[name]

    def changed() -> None:
        if key != _key(name):  # a report about a widget that has been replaced
            return
        _values()[name] = st.session_state[key]
        if then:
            then()

    return {"key": key, "on_change": changed}


def keyed_number(name: str, then: Callable[[], object] | None = None) -> dict[str, Any]:
    """As `keyed`. A box that is cleared gets its number back, where it would get its minimum."""
    arguments = keyed(name, then)

    def changed() -> None:
        if value(name) is None:
            renew(name)
        else:
            arguments["on_change"]()

    return arguments | {"value": None, "on_change": changed}


def value(name: str, default: Any = None) -> Any:
    return st.session_state.get(_key(name), _values().get(name, default))


def put(**values: object) -> None:
    for name, new in values.items():
        if value(name) != new:
            renew(name)
        _values()[name] = new


def renew(name: str) -> None:
    _versions()[name] += 1


def _key(name: str) -> str:
    return f"projector_{name}_{_versions()[name]}"


def _values() -> dict[str, Any]:
    values: dict[str, Any] = st.session_state.setdefault("projector_values", {})
    return values


def _versions() -> Counter[str]:
    versions: Counter[str] = st.session_state.setdefault("projector_versions", Counter())
    return versions
