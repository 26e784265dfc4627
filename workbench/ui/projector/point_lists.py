"""Lists from which one point is picked: a table for the pointer, and a box for the keyboard."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from workbench.projector.arrays import Points
from workbench.projector.vectors import Vectors
from workbench.ui.projector import fields

_ROW_HEIGHT, _HEADER_HEIGHT = 25, 37


def describe(vectors: Vectors, points: Points, label_by: str) -> pd.DataFrame:
    """Labels may repeat, so each point also carries its own number or name."""
    return pd.DataFrame(
        {name: vectors.labels(points, name) for name in (vectors.id_column, label_by)}
    )


def point_names(vectors: Vectors, points: Points, label_by: str) -> dict[int, str]:
    ids, labels = vectors.labels(points, vectors.id_column), vectors.labels(points, label_by)
    own = ids if vectors.id_column == "feature" else [f"{vectors.id_column} {one}" for one in ids]
    if label_by != vectors.id_column:
        own = [f"{label} ({one})" for label, one in zip(labels, own, strict=True)]
    return dict(zip(points.tolist(), own, strict=True))


def choose_point(
    label: str,
    name: str,
    names: dict[int, str],
    current: int | None,
    pick: Callable[[int | None], None],
    help: str | None = None,
) -> None:
    # The browser knows its choice by the text shown, so new text needs a new box.
    before = fields.value(f"{name}_texts", {})
    if current is not None and current in before and before[current] != names[current]:
        fields.renew(name)
    fields.put(**{name: current, f"{name}_texts": names})
    st.selectbox(
        label,
        list(names),
        index=None,
        format_func=lambda point: names.get(point, ""),
        placeholder="Click one, or choose",
        help=help,
        **fields.keyed(name, lambda: pick(fields.value(name))),
    )


def show_points(
    table: pd.DataFrame,
    points: Points,
    key: str,
    pick: Callable[[int], None],
    columns: Mapping[str, Any],
    rows: int = 10,
) -> None:
    # A new key clears the clicked cell, so that the same cell can be clicked again.
    clicks = f"{key}_clicks"
    widget = f"{key}_{st.session_state.get(clicks, 0)}"

    def clicked() -> None:
        if cells := st.session_state[widget]["selection"]["cells"]:
            st.session_state[clicks] = st.session_state.get(clicks, 0) + 1
            pick(int(points[cells[0][0]]))

    st.dataframe(
        table,
        key=widget,
        on_select=clicked,
        selection_mode="single-cell",
        hide_index=True,
        row_height=_ROW_HEIGHT,
        height=_HEADER_HEIGHT + _ROW_HEIGHT * min(rows, max(1, len(table))),
        column_config=dict(columns),
    )
