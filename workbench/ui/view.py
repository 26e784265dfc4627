"""What the person is looking at. It is no part of the study, and starts afresh with new data."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from workbench.tables import Table
from workbench.ui.state import current_study, visit
from workbench.ui.widgets import bound, remembered


@dataclass
class View:
    feature: str | None = None
    top: int = 30
    pair: tuple[str, str] | None = None
    window: int | None = None
    # An uploaded matrix that is too large to be saved with the study.
    large_matrix: Table | None = None
    zoom: int = 1
    highlight: str | None = None
    groups: list[str] = field(default_factory=list)
    # The row that is open in step 5, by its number in the file.
    row: int | str | None = None
    between: tuple[float, float] | None = None
    resample: bool = False
    # The name and bytes of a file to predict for.
    new_rows: tuple[str, bytes] | None = None


def view() -> View:
    return remembered("view", (visit().work.setup.source, current_study().token), _next_view)


def _next_view() -> View:
    """What the person uploaded outlives a change of options on the same data."""
    (source, _), old = st.session_state.get("view", ((None, None), None))
    if source != visit().work.setup.source:
        return View()
    return View(large_matrix=old.large_matrix)


def setter(name: str) -> Callable[[Any], None]:
    return lambda value: setattr(view(), name, value)


def viewing(name: str, value: object) -> dict[str, Any]:
    """Arguments for the widget that sets this field of the view, and now shows `value`."""
    return bound(f"view_{name}", value, setter(name))
