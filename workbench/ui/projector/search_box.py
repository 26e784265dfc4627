"""One search over all the points, which leads to a point's neighbours."""

from functools import partial

import numpy as np
import streamlit as st

from workbench.projector.lookup import Found, look_up
from workbench.projector.search import LONGEST_QUERY, Match
from workbench.ui.projector import fields
from workbench.ui.projector.controls import MATCH_NAMES
from workbench.ui.projector.fields import keyed
from workbench.ui.projector.point_list import describe, show_list
from workbench.ui.projector.visit import Opened, Visit
from workbench.ui.text import literal


def render(visit: Visit, opened: Opened) -> None:
    vectors, find = opened.dataset.vectors, partial(_find, visit, opened)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.text_input(
            "Search",
            max_chars=LONGEST_QUERY,
            placeholder=f"Search {len(vectors):,} points",
            icon=":material/search:",
            label_visibility="collapsed",
            live="400ms",
            **keyed("query", find),
        )
        with st.popover("How"):
            columns = list(vectors.metadata.columns)
            st.selectbox("Look first in the column", columns, **keyed("search_column", find))
            st.radio(
                "For text that",
                list(Match),
                format_func=MATCH_NAMES.__getitem__,
                **keyed("search_match", find),
            )
    with st.container():
        if visit.found:
            _outcome(visit, opened, visit.found)


def empty(visit: Visit) -> None:
    """For when the selection no longer comes from the search."""
    fields.put(query="")
    visit.found = None


def inspect(visit: Visit, opened: Opened, point: int) -> None:
    found = visit.found
    if not found or found.miss or point not in found.points:
        empty(visit)
    with visit.problems_kept("inspector"):
        if 0 <= point < len(opened.dataset.vectors):
            opened.exploration.inspect(point, fields.value("k"), fields.value("metric"))


def _find(visit: Visit, opened: Opened) -> None:
    query, earlier = fields.value("query").strip(), visit.found
    # What the first letters matched must not stay selected once the whole text matches nothing.
    if earlier and not earlier.miss:
        opened.exploration.select(np.arange(0))
    visit.found = None
    with visit.problems_kept("inspector"):
        if query:
            column, match = fields.value("search_column"), fields.value("search_match")
            found = visit.found = look_up(opened.dataset.vectors, column, query, match)
            if not found.miss:
                opened.exploration.select(found.points)
            if found.named is not None:
                inspect(visit, opened, found.named)


def _outcome(visit: Visit, opened: Opened, found: Found) -> None:
    if found.miss:
        st.caption(literal(found.miss + " These are spelt alike." * (len(found.points) > 0)))
        if len(found.points):
            table = describe(opened.dataset.vectors, found.points, found.column)
            pick = partial(inspect, visit, opened)
            show_list("Spelt alike", table, points=found.points, pick=pick)
    elif opened.exploration.focus is not None and len(found.points) > 1:
        st.button(
            f"List all {len(found.points):,} matches",
            icon=":material/list:",
            type="tertiary",
            on_click=opened.exploration.select,
            args=(found.points,),
        )
