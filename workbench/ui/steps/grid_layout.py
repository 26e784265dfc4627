"""What the grid is laid out by, and which part of it is on show."""

from collections.abc import Callable, Hashable
from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from workbench.errors import NoRoom, WorkbenchError
from workbench.figures.grid import default_layout, lay_out
from workbench.models.arrays import Floats
from workbench.selection import Study, own_scores, scores
from workbench.selection.fitter import Names
from workbench.selection.scores import Importance, Interaction
from workbench.tables import Table, read_table
from workbench.ui.state import change_study, visit
from workbench.ui.steps.frame import aside
from workbench.ui.text import show_problem
from workbench.ui.uploads import upload
from workbench.ui.view import view, viewing
from workbench.ui.widgets import remembered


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
        st.selectbox("Importance", list(Importance), **viewing("importance", now.importance))
        if now.importance is Importance.OWN:
            upload("Two columns: feature, score", "scores", lambda *file: _keep("scores", *file))
        st.selectbox("Interaction", list(Interaction), **viewing("interaction", now.interaction))
        if now.interaction is Interaction.OWN:
            upload(
                "A square table, named on both sides",
                "matrix",
                lambda *file: _keep("matrix", *file),
            )
        upload("Your own types, in two columns: feature, group", "groups", _take_groups)
        if study.groups:
            st.button(
                "Colour by the columns' kinds",
                on_click=change_study,
                args=(lambda s: replace(s, groups={}),),
            )


def _keep(purpose: str, name: str, content: bytes) -> None:
    try:
        view().own[purpose] = read_table(content, name=name)
    except (WorkbenchError, NoRoom) as problem:
        visit().problem = str(problem)


def _take_groups(name: str, content: bytes) -> None:
    change_study(
        lambda s: replace(
            s, groups=own_scores.own_groups(read_table(content, name=name), tuple(s.table.kinds))
        )
    )


def current_layout(study: Study) -> pd.DataFrame:
    """The chosen layout; the usual one, with the reason, when that cannot be made."""
    try:
        importance = _importance(study)
        return lay_out(study.analysis, importance, *_interaction(study))
    except WorkbenchError as problem:
        show_problem(f"{problem} Until then the grid shows relevance and r².")
        return default_layout(study.analysis)


def _own(
    study: Study, purpose: str, read: Callable[[Table, Names, Names], tuple[Floats, list[str]]]
) -> Floats:
    table = view().own.get(purpose)
    if table is None:
        raise WorkbenchError(f"Upload your {purpose} under Layout.")
    values, notes = remembered(
        f"own_{purpose}",
        (table, study.token),
        lambda: read(table, study.features, tuple(study.table.kinds)),
    )
    aside(" ".join([f"Using your {purpose} from '{table.name}'.", *notes]))
    return values


def _importance(study: Study) -> Floats:
    if view().importance is Importance.OWN:
        return _own(study, "scores", own_scores.own_scores)
    values, notes = scores.importance_scores(study.analysis, view().importance)
    aside(" ".join(notes))
    return values


def _interaction(study: Study) -> tuple[Callable[[], np.ndarray], Hashable]:
    analysis, choice = study.analysis, view().interaction
    if choice is Interaction.OWN:
        matrix = _own(study, "matrix", own_scores.own_matrix)
        return lambda: matrix, view().own["matrix"]
    if choice is Interaction.CO_OCCURRENCE:
        saved = tuple(study.subsets.values())
        return lambda: scores.co_occurrence(analysis, saved), saved
    return lambda: scores.correlation_interaction(
        analysis, choice is Interaction.SQUARED
    ), choice.value
