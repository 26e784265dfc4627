"""The matrix grid. A click on a matrix opens its paths."""

import streamlit as st

from charts.sequence_grid import RowPaths, grid_figure
from workbench.sequences.heat import Show, matrix_grid
from workbench.sequences.paths import trace_paths
from workbench.sequences.slices import Slice
from workbench.ui.figures import Mark, show_figure
from workbench.ui.sequences.paths_panel import class_panels
from workbench.ui.sequences.work import Viewing, kept

PANEL_KEY = "sequences_panel"
PATHS = "Paths"
_TITLES = {
    Show.DIFFERENCE: "Difference",
    Show.POSITIVE: "With the event",
    Show.NEGATIVE: "Without it",
    Show.BOTH: "Both",
}


def class_control() -> Show:
    show: Show = st.selectbox(
        "Classes in the grid", list(Show), format_func=_TITLES.__getitem__, **kept("show")
    )
    return show


def show_grid(viewing: Viewing, view: Slice, names: list[str], show: Show, beside: bool) -> None:
    if not names:
        st.info("Choose at least one attribute to see the grid.")
        return
    classes = view.events.classes
    negative, positive = classes.title(False), classes.title(True)
    sides = {
        Show.DIFFERENCE: (negative, positive),
        Show.POSITIVE: (None, positive),
        Show.NEGATIVE: (negative, None),
        Show.BOTH: (None, None),
    }
    where = "" if beside else ", under the grid"
    st.caption(
        f"Click a matrix to follow its pair over time, or a row's paths to enlarge them{where}."
    )

    def open_pair(mark: Mark) -> None:
        if mark.get("row") is not None and max(mark["row"], mark["column"]) < len(names):
            viewing.primary = names[mark["column"]]
            viewing.secondary = None if mark["row"] == mark["column"] else names[mark["row"]]
            st.session_state[PANEL_KEY] = PATHS

    opened = None
    if viewing.primary and st.session_state.get(PANEL_KEY) == PATHS:
        opened = viewing.primary, viewing.secondary or viewing.primary
    levels = {name: view.levels[name].labels for name in names}
    cells, even = matrix_grid(view, names, show), viewing.attention.is_even
    rows = [class_panels(view, trace_paths(view, name)) for name in names]
    paths = RowPaths(rows, view.step_labels, view.events.timeline.name)
    figure = grid_figure(cells, levels, sides[show], paths, opened, even)
    show_figure(figure, "sequences_grid", open_pair)
