"""The inspector: search, one point's nearest neighbours, and isolating a selection."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
import streamlit as st

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Points
from workbench.projector.bookmarks import MOST_NEIGHBOURS
from workbench.projector.metadata import unused_name
from workbench.projector.search import LONGEST_QUERY, Match, search
from workbench.ui.projector import controls, fields
from workbench.ui.projector.controls import MATCH_NAMES
from workbench.ui.projector.data_panel import refresh_neighbours
from workbench.ui.projector.downloads import offer_csv
from workbench.ui.projector.fields import keyed
from workbench.ui.projector.point_lists import choose_point, describe, point_names, show_points
from workbench.ui.projector.visit import Opened, Visit

_MOST_LISTED = 200


def render(visit: Visit, opened: Opened) -> None:
    exploration = opened.exploration
    _search_box(visit, opened)
    _point_box(visit, opened)
    visit.show_problem("inspector")
    _selection_buttons(visit, opened)
    with st.container():
        if exploration.focus is not None:
            # Its problem, a zero vector under cosine distance, was reported on the change.
            with suppress(WorkbenchError):
                _neighbours(visit, opened, exploration.focus)
        elif len(exploration.selection):
            _selected(visit, opened, exploration.selection)
        else:
            st.caption("Click a point to list its nearest neighbours.")
    _options(visit, opened)


def inspect(visit: Visit, opened: Opened, point: int | None) -> None:
    with visit.problems_kept("inspector"):
        if point is None:
            opened.exploration.select(np.arange(0))
        elif 0 <= point < len(opened.dataset.vectors):
            opened.exploration.inspect(point, fields.value("k"), fields.value("metric"))


def _search_box(visit: Visit, opened: Opened) -> None:
    def find() -> None:
        query, column = fields.value("query"), fields.value("search_column")
        with visit.problems_kept("inspector"):
            if query:
                found = search(opened.dataset.vectors, column, query, fields.value("search_match"))
                opened.exploration.select(found)
                if len(found) == 1:
                    inspect(visit, opened, int(found[0]))

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.text_input(
            "Search",
            max_chars=LONGEST_QUERY,
            placeholder=f"in the column {fields.value('search_column')}",
            **keyed("query", find),
        )
        with st.popover("How"):
            columns = list(opened.dataset.vectors.metadata.columns)
            st.selectbox("Column", columns, **keyed("search_column", find))
            st.radio(
                "Text that",
                list(Match),
                format_func=MATCH_NAMES.__getitem__,
                **keyed("search_match", find),
            )


def _point_box(visit: Visit, opened: Opened) -> None:
    exploration = opened.exploration
    offered = exploration.selection if len(exploration.selection) else exploration.shown
    offered = offered[:_MOST_LISTED]
    if exploration.focus is not None:
        offered = np.union1d(offered, [exploration.focus])
    choose_point(
        "Point",
        "point",
        point_names(exploration.vectors, offered, fields.value("label_by")),
        exploration.focus,
        partial(inspect, visit, opened),
        help=f"Lists the first {_MOST_LISTED} selected points. Search to reach any other.",
    )


def _selection_buttons(visit: Visit, opened: Opened) -> None:
    exploration = opened.exploration
    selected = len(exploration.selection)

    def attempt(step: Callable[[], None]) -> None:
        with visit.problems_kept("inspector"):
            step()

    def clear() -> None:
        fields.put(query="")
        exploration.select(np.arange(0))

    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            f"Isolate {selected:,}" if selected else "Isolate",
            type="primary",
            disabled=not selected,
            key="projector_isolate",
            on_click=attempt,
            args=(exploration.isolate,),
        )
        st.button(
            "Show all",
            disabled=not exploration.isolated,
            on_click=attempt,
            args=(exploration.show_all,),
        )
        st.button("Clear", disabled=not selected, on_click=attempt, args=(clear,))
    if exploration.layout:
        hidden = len(np.setdiff1d(exploration.selection, exploration.layout.points))
        with st.empty():
            if hidden:
                st.caption(f"Of the {selected:,} selected, {hidden:,} are not in this view.")


def _neighbours(visit: Visit, opened: Opened, focus: int) -> None:
    vectors, look = opened.dataset.vectors, controls.appearance()
    points, distances = vectors.nearest(focus, look.neighbours, look.metric)
    table = describe(vectors, points, look.label_by)
    name = unused_name("distance", table.columns)
    table[name] = distances
    st.caption(f"Nearest {len(points):,} by {look.metric.label} distance, in all dimensions")
    digits = "%.3e" if 0 < distances.max(initial=0) < 0.001 else "%.4f"
    columns = {name: st.column_config.NumberColumn(format=digits)}
    show_points(table, points, "projector_list", partial(inspect, visit, opened), columns)
    offer_csv("Neighbours", f"neighbours_{look.metric}.csv", lambda: table)


def _selected(visit: Visit, opened: Opened, points: Points) -> None:
    vectors, label_by = opened.dataset.vectors, fields.value("label_by")
    listed = points[:_MOST_LISTED]
    st.caption(f"The first {len(listed)} selected" if len(listed) < len(points) else "Selected")
    table = describe(vectors, listed, label_by)
    show_points(table, listed, "projector_list", partial(inspect, visit, opened), {})
    offer_csv("Selection", "selection.csv", lambda: vectors.metadata.iloc[points])


def _options(visit: Visit, opened: Opened) -> None:
    exploration, layout, focus = (
        opened.exploration,
        opened.exploration.layout,
        opened.exploration.focus,
    )

    def select_region() -> None:
        if layout and focus is not None:
            exploration.select(layout.within(focus, fields.value("radius") / 100))

    with st.expander("Selection options"):
        st.number_input(
            "Neighbours",
            1,
            MOST_NEIGHBOURS,
            **keyed("k", lambda: refresh_neighbours(visit)),
        )
        st.slider(
            "Region radius, as a share of the picture", 1, 50, format="%d%%", **keyed("radius")
        )
        st.button(
            "Select around the point",
            disabled=not (layout and focus is not None and focus in layout.points),
            on_click=select_region,
        )
