"""The Projector page."""

from pathlib import Path

import streamlit as st

from workbench.ui.projector import (
    bookmark_panel,
    comparison,
    data_panel,
    fields,
    guide,
    inspector,
    view_panel,
)
from workbench.ui.projector.controls import TAB_KEY, Tab
from workbench.ui.projector.visit import current_visit

_STYLE = Path(__file__).with_name("page.css")


def render() -> None:
    fields.put(dialog_open=False)
    st.html(_STYLE)
    st.title("Which points lie close together?", anchor=False)
    explore, compare = st.tabs([tab.value for tab in Tab], key=TAB_KEY, on_change="rerun")
    if compare.open:
        with compare:
            comparison.render(current_visit())
            guide.for_comparison()
    else:
        with explore:
            _explore()
            guide.for_exploring()


def _explore() -> None:
    visit = current_visit()
    with st.container(key="projector_areas"):
        data, view, inspect = st.columns([20, 55, 26])
    with data:
        opened = data_panel.render(visit)
    if opened is None:
        return
    with view:
        view_panel.render(visit, opened)
    with inspect:
        inspector.render(visit, opened)
    with data:
        bookmark_panel.render(visit, view_panel.bookmark_view(opened))
        data_panel.about(opened)
