"""The best fit at each size, with the person's selection and any other sets marked."""

import altair as alt
import pandas as pd

from charts.figure import Figure, cached_spec, source
from charts.palette import INK, MUTED, SELECTION

YOURS, RECOMMENDED, AS_GOOD = "Yours", "Recommended", "As good"
# It lies above the line, which is for straight features. A longer name clips the legend.
SHAPED = "Advised + shapes"
_LOOKS = {
    YOURS: ("square", SELECTION),
    RECOMMENDED: ("diamond", INK),
    SHAPED: ("diamond", INK),
    AS_GOOD: ("cross", MUTED),
}


def size_curve(best: pd.DataFrame, marks: pd.DataFrame, label: str, height: int = 300) -> Figure:
    """Both frames: size, fit and features (their names, as one text). `marks` also has kind."""
    kinds = tuple(kind for kind in _LOOKS if (marks["kind"] == kind).any())
    frames = {"best": best, "marks": marks}
    return Figure(_spec(label, kinds, height), frames, f"{label} by the number of features")


@cached_spec
def _spec(label: str, kinds: tuple[str, ...], height: int) -> alt.LayerChart:
    place = (
        alt.X(
            "size:Q",
            title="Number of features",
            axis=alt.Axis(tickMinStep=1, format="d"),
            scale=alt.Scale(zero=False, nice=False, padding=14),
        ),
        alt.Y(
            "fit:Q",
            title=label,
            scale=alt.Scale(zero=False, padding=12),
            axis=alt.Axis(tickCount=4),
        ),
    )
    tooltip = [alt.Tooltip("features:N"), alt.Tooltip("fit:Q", title=label, format=".4f")]
    best, marks = (source(name).encode(*place, tooltip=tooltip) for name in ("best", "marks"))
    legend = alt.Legend(orient="top", title=None, offset=2, columnPadding=6, symbolSize=70)
    shapes, colours = ([_LOOKS[kind][part] for kind in kinds] for part in (0, 1))
    marked = marks.mark_point(
        filled=True, opacity=1, size=alt.ExprRef(f"datum.kind == '{YOURS}' ? 190 : 80")
    )
    return alt.LayerChart(
        layer=[
            best.mark_line(color=MUTED),
            best.mark_circle(color=MUTED, size=30, opacity=1),
            marked.encode(
                alt.Shape("kind:N", scale=alt.Scale(domain=kinds, range=shapes), legend=legend),
                alt.Color("kind:N", scale=alt.Scale(domain=kinds, range=colours), legend=legend),
            ),
        ],
        width=420,
        height=height,
    )
