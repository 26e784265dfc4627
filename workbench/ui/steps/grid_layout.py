"""What the grid is laid out by, and which part of it is on show."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from workbench.figures.grid_choices import LARGEST_SAVED_MATRIX, GridChoices, Placed, Upload
from workbench.figures.grid_layout import chosen_layout, read_own
from workbench.selection.review import own_scores
from workbench.selection.review.scores import Importance, Interaction
from workbench.study import Study
from workbench.tables import read_table
from workbench.ui.state import change_study
from workbench.ui.steps.frame import aside
from workbench.ui.text import show_problem
from workbench.ui.uploads import upload
from workbench.ui.view import view, viewing
from workbench.ui.widgets import bound


def choosing(
    name: str, value: object, bind: Callable[..., dict[str, Any]] = bound
) -> dict[str, Any]:
    """Arguments for the widget that sets this one of the grid's choices, and now shows `value`."""
    return bind(
        f"view_{name}", value, lambda new: change_study(lambda now: _chosen(now, **{name: new}))
    )


def _chosen(study: Study, **changes: Any) -> Study:
    return replace(GridChoices.of(study), **changes).saved_in(study)


def controls(study: Study) -> None:
    now = view()
    with st.popover("Zoom and filter"):
        st.select_slider(
            "Zoom in on the open feature",
            [1, 2, 4, 8, 16],
            format_func="{}×".format,
            **viewing("zoom", now.zoom),
        )
        groups = sorted(set(study.feature_table()["group"]))
        now.groups = [group for group in now.groups if group in groups]
        now.highlight = now.highlight if now.highlight in groups else None
        st.selectbox(
            "Highlight a type",
            groups,
            index=None,
            placeholder="None",
            **viewing("highlight", now.highlight),
        )
        st.multiselect(
            "Show only these types", groups, placeholder="All", **viewing("groups", now.groups)
        )
    with st.popover("Layout"):
        chosen = GridChoices.of(study)
        st.selectbox("Importance", list(Importance), **choosing("importance", chosen.importance))
        if chosen.importance is Importance.OWN:
            upload("Two columns: feature, score", "scores", _take_scores)
        st.selectbox(
            "Interaction", list(Interaction), **choosing("interaction", chosen.interaction)
        )
        if chosen.interaction is Interaction.OWN:
            upload("A square table, named on both sides", "matrix", _take_matrix)
        upload("Your own types, in two columns: feature, group", "groups", _take_groups)
        if study.groups:
            st.button(
                "Colour by the columns' kinds",
                on_click=change_study,
                args=(lambda s: replace(s, groups={}),),
            )


def _take_scores(name: str, content: bytes) -> None:
    def take(study: Study) -> Study:
        table = read_table(content, name=name)
        read_own(study, table, own_scores.own_scores)  # refuses a file that does not fit
        return _chosen(study, scores=Upload.of(table), placed=None)

    change_study(take)


def _take_matrix(name: str, content: bytes) -> None:
    def take(study: Study) -> Study:
        table = read_table(content, name=name)
        read_own(study, table, own_scores.own_matrix)  # refuses a file that does not fit
        is_large = len(table.frame) > LARGEST_SAVED_MATRIX
        view().large_matrix = table if is_large else None
        return _chosen(study, matrix=None if is_large else Upload.of(table), placed=None)

    change_study(take)


def _take_groups(name: str, content: bytes) -> None:
    change_study(
        lambda s: replace(
            s, groups=own_scores.own_groups(read_table(content, name=name), tuple(s.table.kinds))
        )
    )


def current_layout(study: Study) -> pd.DataFrame:
    """The chosen layout; the usual one, with the reason, when that cannot be made."""
    chosen, large = GridChoices.of(study), view().large_matrix
    if large and chosen.placed and chosen.placed.name != large.name:
        large = None  # a study that was laid out by another file has been opened since
    layout = chosen_layout(study, large)
    notes = list(layout.notes)
    if layout.problem:
        show_problem(f"{layout.problem} Until then the grid shows relevance and r².")
    elif large and chosen.interaction is Interaction.OWN and not chosen.matrix:
        cells = tuple(zip(layout.cells["x"].tolist(), layout.cells["y"].tolist(), strict=True))
        placed = Placed(large.name, chosen.importance, study.features, cells)
        if placed != chosen.placed:
            change_study(lambda now: _chosen(now, placed=placed))
        notes.append("The matrix is too large to save with the study, which keeps these cells.")
    aside(" ".join(notes))
    return layout.cells
