"""Narrow tables that wrap their text. A row that stands for a point is picked by click or key."""

from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd
import streamlit as st

from workbench.projector.arrays import Points
from workbench.projector.vectors import Vectors

MOST_LISTED = 200
_ROW_HEIGHT = 24

_HERE = Path(__file__).parent
_mount = st.components.v2.component(
    "workbench_point_list",
    html='<div class="list"></div>',
    css=(_HERE / "list.css").read_text(encoding="utf-8"),
    js=(_HERE / "list.js").read_text(encoding="utf-8"),
)


def describe(vectors: Vectors, points: Points, label_by: str) -> pd.DataFrame:
    """Labels may repeat, so each point also carries its own number or name."""
    return pd.DataFrame(
        {name: vectors.labels(points, name) for name in (label_by, vectors.id_column)}
    )


def show_list(
    name: str,
    table: pd.DataFrame,
    *,
    figures: Sequence[str] = (),
    rows: int = 10,
    points: Points | None = None,
    pick: Callable[[int], None] | None = None,
) -> None:
    """`table` holds text. Its columns named in `figures` are set flush right."""
    key = f"projector_list_{name}"

    def picked() -> None:
        if pick and (point := st.session_state[key].get("pick")) is not None:
            pick(point)

    data = {
        "name": name,
        "headers": list(table.columns),
        "figures": [column in figures for column in table.columns],
        "rows": table.to_numpy().tolist(),
        "points": None if points is None else points.tolist(),
        # Half a row more shows that a longer list scrolls.
        "height": _ROW_HEIGHT * (rows + 1.5),
    }
    _mount(key=key, data=data, on_pick_change=picked)
