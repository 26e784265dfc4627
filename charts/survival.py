"""How often each feature survives the automatic rules."""

import altair as alt
import numpy as np
import pandas as pd

from charts.figure import Figure, cached_spec, source
from charts.palette import MUTED, SELECTION


def survival_bars(features: pd.DataFrame) -> Figure:
    """`features`, in order: feature, share and kept."""
    bars = features.assign(state=np.where(features["kept"], "✓ in your selection", "not in it"))
    return Figure(_spec(len(bars)), {"bars": bars}, "Share of resamples that keep each feature")


@cached_spec
def _spec(rows: int) -> alt.LayerChart:
    colours = alt.Scale(domain=["✓ in your selection", "not in it"], range=[SELECTION, MUTED])
    bars = source("bars").encode(
        alt.X(
            "share:Q",
            title="Share of resamples in which the rules keep it",
            scale=alt.Scale(domain=[0, 1]),
            axis=alt.Axis(format="%", tickCount=5),
        ),
        alt.Y(
            "feature:N", sort=None, title=None, axis=alt.Axis(labelLimit=200, labelOverlap=False)
        ),
        alt.Color("state:N", scale=colours, legend=alt.Legend(orient="top", title=None)),
    )
    # The tick repeats the colour for those who cannot tell it.
    labels = bars.transform_calculate(text="format(datum.share, '.0%') + (datum.kept ? ' ✓' : '')")
    return alt.LayerChart(
        layer=[bars.mark_bar(), labels.mark_text(align="left", dx=4).encode(text="text:N")],
        width=420,
        height=20 * rows + 100,
    )
