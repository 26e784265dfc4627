"""Puts a figure on the page, and brings its clicks back to Python."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import streamlit as st

from charts.figure import CLICK, REVISION, Figure
from workbench.export.images import to_png, to_svg

Mark = Mapping[str, Any]


@dataclass
class _Clicks:
    """A new revision lets the same mark be clicked again, but makes the browser draw every mark.

    So it waits for the run after the click's own: until then a second click would change nothing.
    """

    revision: int = 0
    runs_since: int | None = None

    def revision_to_draw(self) -> int:
        if self.runs_since == 0:
            self.runs_since = 1
        elif self.runs_since == 1:
            self.revision, self.runs_since = self.revision + 1, None
        return self.revision


def show_figure(
    figure: Figure,
    key: str,
    on_click: Callable[[Mark], None] | None = None,
    width: Literal["stretch", "content"] = "stretch",
) -> None:
    """`on_click` runs before the next rerun, with the fields named in `click_on`."""
    holder = st.container(key=f"figure_{key}")
    if on_click is None:
        spec = {**figure.spec, "datasets": {name: _table(f) for name, f in figure.frames.items()}}
        # Only a chart with selections gets a CSS class from its key.
        holder.container(key=key).vega_lite_chart(spec=spec, width=width, alt=figure.description)
        return

    clicks: _Clicks = st.session_state.setdefault(f"{key}_clicks", _Clicks())
    revision = clicks.revision_to_draw()

    def handle() -> None:
        marks = st.session_state[key]["selection"].get(CLICK)
        # A redrawn chart sends its last selection again; that one carries an older revision.
        if marks and marks[0].get(REVISION) == clicks.revision:
            clicks.runs_since = 0
            on_click(marks[0])

    frames = {name: _table(frame, **{REVISION: revision}) for name, frame in figure.frames.items()}
    holder.vega_lite_chart(
        spec={**figure.spec, "datasets": frames},
        width=width,
        key=key,
        on_select=handle,
        selection_mode=CLICK,
        alt=figure.description,
    )


def _table(frame: pd.DataFrame, **constants: int) -> pa.Table:
    """Streamlit takes several times as long to convert a small frame, and a figure has many."""
    columns = {name: pa.array(column, from_pandas=True) for name, column in frame.items()}
    return pa.table(columns | {name: np.full(len(frame), n) for name, n in constants.items()})


def figure_downloads(figure: Figure, name: str) -> None:
    makers: dict[str, Callable[[], str | bytes]] = {
        "svg": lambda: to_svg(figure),
        "png": lambda: to_png(to_svg(figure)),
    }
    row = st.container(horizontal=True, gap="xsmall")
    for kind, make in makers.items():
        row.download_button(
            kind.upper(),
            make,
            f"{name}.{kind}",
            key=f"{name}_{kind}",
            icon=":material/download:",
            on_click="ignore",
        )
