"""The inspector: one point's neighbours and values, or a selection, and isolating it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.projector.bookmarks import MOST_NEIGHBOURS
from workbench.projector.contrast import MOST_COLUMNS, Difference
from workbench.projector.metadata import unused_name
from workbench.projector.vectors import Vectors
from workbench.ui.projector import controls, fields, search_box
from workbench.ui.projector.controls import Detail
from workbench.ui.projector.data_panel import refresh_neighbours
from workbench.ui.projector.downloads import offer_csv
from workbench.ui.projector.fields import keyed, keyed_number
from workbench.ui.projector.point_list import MOST_LISTED, describe, show_list
from workbench.ui.projector.visit import Opened, Visit
from workbench.ui.text import bullets, literal, problems_shown

_MOST_SENTENCES = 3


def render(visit: Visit, opened: Opened) -> None:
    with st.container(key="projector_search"):
        search_box.render(visit, opened)
    visit.show_problem("inspector")
    _selection_buttons(visit, opened)
    with st.container(key="projector_details"), problems_shown():
        if len(opened.exploration.selection):
            _details(visit, opened)
        else:
            st.caption("Click a point, or search for one, to list its nearest neighbours.")
    _options(visit, opened)


def point_name(vectors: Vectors, point: int, label_by: str) -> str:
    own, label = (vectors.labels(np.array([point]), by)[0] for by in (vectors.id_column, label_by))
    if vectors.id_column != "feature":
        own = f"{vectors.id_column} {own}"
    return own if label_by == vectors.id_column else f"{label} ({own})"


def _selection_buttons(visit: Visit, opened: Opened) -> None:
    exploration = opened.exploration
    selected = len(exploration.selection)

    def attempt(step: Callable[[], None]) -> None:
        with visit.problems_kept("inspector"):
            step()
            search_box.empty(visit)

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
        clear = partial(exploration.select, np.arange(0))
        st.button("Clear", disabled=not selected, on_click=attempt, args=(clear,))
    if exploration.layout:
        hidden = len(np.setdiff1d(exploration.selection, exploration.layout.points))
        with st.empty():
            if hidden:
                st.caption(f"Of the {selected:,} selected, {hidden:,} are not in this view.")


def _details(visit: Visit, opened: Opened) -> None:
    exploration, found = opened.exploration, visit.found
    focus, count = exploration.focus, len(exploration.selection)
    if focus is not None:
        heading = point_name(exploration.vectors, focus, fields.value("label_by"))
    elif found and not found.miss:
        heading = f"{counted(count, 'point')} with a match in '{found.column}'"
    else:
        heading = f"{counted(count, 'point')} selected"
    st.markdown(f"**{literal(heading)}**")
    with st.spinner("Comparing the columns…"):
        differences = exploration.differences()

    # Matches are there to be chosen from, so they come first whatever a point opens on.
    tab = "selection_detail" if focus is None else "point_detail"
    with st.container():
        if differences:
            _sentences(differences)
            names = {Detail.POINTS: "Points" if focus is None else "Neighbours"}
            st.segmented_control(
                "Show",
                list(Detail),
                format_func=lambda detail: names.get(detail, "Values"),
                required=True,
                label_visibility="collapsed",
                width="stretch",
                **keyed(tab),
            )
    if differences and fields.value(tab) is Detail.VALUES:
        _values(differences, single=focus is not None or count == 1)
    elif focus is None:
        _selected(visit, opened)
    else:
        # Its problem, a zero vector under cosine distance, was reported on the change.
        with suppress(WorkbenchError):
            _neighbours(visit, opened, focus)


def _sentences(differences: list[Difference]) -> None:
    sentences = [one.sentence for one in differences if one.sentence][:_MOST_SENTENCES]
    with st.container(key="projector_apart"):
        st.markdown(bullets(sentences) or "No single column sets this far apart from the rest.")


def _values(differences: list[Difference], single: bool) -> None:
    headers = ["column", "value" if single else "selected", "the rest"]
    table = pd.DataFrame([(one.column, one.own, one.rest) for one in differences], columns=headers)
    show_list("Values", table, figures=headers[1:], rows=11)
    whose = "The rest show" if single else "Both sides show"
    cut = f" At most {MOST_COLUMNS} are compared here." if len(table) >= MOST_COLUMNS else ""
    st.caption(
        f"The columns that differ most come first.{cut} {whose} their median, or the "
        "share that has the level."
    )


def _neighbours(visit: Visit, opened: Opened, focus: int) -> None:
    vectors, look = opened.dataset.vectors, controls.appearance()
    points, distances = vectors.nearest(focus, look.neighbours, look.metric)
    table = describe(vectors, points, look.label_by)
    name = unused_name("distance", table.columns)
    digits = ".3e" if 0 < distances.max(initial=0) < 0.001 else ".4f"
    show_list(
        "Neighbours",
        table.assign(**{name: [format(distance, digits) for distance in distances]}),
        figures=[*table.columns[1:], name],
        points=points,
        pick=partial(search_box.inspect, visit, opened),
    )
    st.caption(f"Nearest {len(points):,} by {look.metric.label} distance, in all dimensions")
    saved = table.iloc[:, ::-1].assign(**{name: distances})
    offer_csv("Neighbours", f"neighbours_{look.metric}.csv", lambda: saved)


def _selected(visit: Visit, opened: Opened) -> None:
    vectors, points, found = opened.dataset.vectors, opened.exploration.selection, visit.found
    listed = (found.points if found and not found.miss else points)[:MOST_LISTED]
    table = describe(vectors, listed, fields.value("label_by"))
    pick = partial(search_box.inspect, visit, opened)
    show_list("Selected", table, figures=list(table.columns[1:]), points=listed, pick=pick)
    cut = f"These are the first {len(listed)}. " if len(listed) < len(points) else ""
    st.caption(f"{cut}Click one to list its neighbours.")
    offer_csv("Selection", "selection.csv", lambda: vectors.metadata.iloc[points])


def _options(visit: Visit, opened: Opened) -> None:
    exploration = opened.exploration
    layout, focus = exploration.layout, exploration.focus

    def select_region() -> None:
        if layout and focus is not None:
            search_box.empty(visit)
            exploration.select(layout.within(focus, fields.value("radius") / 100))

    with st.expander("Selection options"):
        st.number_input(
            "Neighbours",
            1,
            MOST_NEIGHBOURS,
            **keyed_number("k", lambda: refresh_neighbours(visit)),
        )
        st.slider(
            "Region radius, as a share of the picture", 1, 50, format="%d%%", **keyed("radius")
        )
        st.button(
            "Select around the point",
            disabled=not (layout and focus is not None and focus in layout.points),
            on_click=select_region,
        )
