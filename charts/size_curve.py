"""The best R² at each size, with the person's selection marked."""

import altair as alt
import pandas as pd

from charts.figure import Figure, cached_spec, source
from charts.palette import INK, MUTED, SELECTION


def size_curve(best: pd.DataFrame, selection: pd.DataFrame, label: str) -> Figure:
    """Both frames: size, r2 and features (their names, as one text)."""
    return Figure(_spec(label), {"best": best, "selection": selection}, f"{label} by model size")


@cached_spec
def _spec(label: str) -> alt.LayerChart:
    place = (
        alt.X(
            "size:Q",
            title="Number of features",
            axis=alt.Axis(tickMinStep=1, format="d"),
            scale=alt.Scale(zero=False, nice=False, padding=24),
        ),
        alt.Y("r2:Q", title=label, scale=alt.Scale(zero=False, padding=22)),
    )
    best, mine = (
        source(name).encode(
            *place, tooltip=["size:Q", alt.Tooltip("r2:Q", title="R²", format=".4f"), "features:N"]
        )
        for name in ("best", "selection")
    )
    return alt.LayerChart(
        layer=[
            best.mark_line(color=MUTED),
            best.mark_circle(color=INK, size=45, opacity=1),
            mine.mark_square(color=SELECTION, size=130, opacity=1),
            mine.mark_text(text="your selection", color=INK, align="right", dx=6, dy=16),
        ],
        width=420,
        height=300,
    )
