"""Puts a figure on the page, and brings its clicks back to Python."""

from collections.abc import Callable, Mapping
from typing import Any, Literal

import streamlit as st

from charts.figure import CLICK, REVISION, Figure
from workbench.export.images import to_png, to_svg

Mark = Mapping[str, Any]


def show_figure(
    figure: Figure,
    key: str,
    on_click: Callable[[Mark], None] | None = None,
    width: Literal["stretch", "content"] = "stretch",
) -> None:
    """`on_click` runs before the next rerun, with the fields named in `click_on`."""
    holder = st.container(key=f"figure_{key}")
    if on_click is None:
        spec = {**figure.spec, "datasets": dict(figure.frames)}
        # Only a chart with selections gets a CSS class from its key.
        holder.container(key=key).vega_lite_chart(spec=spec, width=width, alt=figure.description)
        return

    revision_key = f"{key}_revision"
    revision = st.session_state.get(revision_key, 0)

    def handle() -> None:
        marks = st.session_state[key]["selection"].get(CLICK)
        # A redrawn chart sends its last selection again; that one carries an older revision.
        if marks and marks[0].get(REVISION) == st.session_state.get(revision_key, 0):
            st.session_state[revision_key] = marks[0][REVISION] + 1
            on_click(marks[0])

    frames = {name: frame.assign(**{REVISION: revision}) for name, frame in figure.frames.items()}
    holder.vega_lite_chart(
        spec={**figure.spec, "datasets": frames},
        width=width,
        key=key,
        on_select=handle,
        selection_mode=CLICK,
        alt=figure.description,
    )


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
