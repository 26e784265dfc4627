"""Signed bars of each feature's correlation with the response, around the threshold."""

import math

import altair as alt
import numpy as np
import pandas as pd

from charts.figure import Figure, cached_spec, click_on, source
from charts.labels import shorten
from charts.palette import FOCUS, INK, MUTED, NEGATIVE, POSITIVE


def sign_colours(correlation: pd.Series) -> np.ndarray:
    """Grey where a category has no sign."""
    return np.where(correlation.isna(), MUTED, np.where(correlation < 0, NEGATIVE, POSITIVE))


def relevance_bars(
    features: pd.DataFrame, threshold: float, response: str, focus: str | None, height: int
) -> Figure:
    """`features`: feature, label, relevance, correlation (NaN without a sign), kept; in order."""
    value = features["correlation"].fillna(features["relevance"])
    state = np.where(features["relevance"] < threshold, "  weak", "")
    bars = pd.DataFrame(
        {
            "feature": features["feature"],
            "label": [shorten(label, 30) for label in features["label"]],
            "row": np.arange(len(features)),
            "value": value,
            "text": value.map("{:.2f}".format) + np.where(features["kept"], state, "  dropped"),
            "colour": sign_colours(features["correlation"]),
            "opacity": np.where(features["kept"], 1.0, 0.3),
            "focus": np.where(features["feature"] == focus, 0.16, 0.0),
        }
    )
    low, high = (math.ceil(10 * max(side.max(), threshold)) / 10 for side in (-value, value))
    # Each bar's text stands on the other side of zero, so both sides need some room.
    room = 0.3 * max(low, high, 0.1)
    limits = -max(low, room), max(high, room)
    frames = {"bars": bars, "band": pd.DataFrame({"low": [-threshold], "high": [threshold]})}
    height = min(height, 44 * len(bars) + 60)
    return Figure(_spec(response, limits, height), frames, f"Correlations with {response}")


@cached_spec
def _spec(response: str, limits: tuple[float, float], height: int) -> alt.LayerChart:
    scale = alt.Scale(domain=list(limits), nice=False)
    title = f"Correlation with {shorten(response, 40)} (r); shaded: below the threshold"
    row = alt.Y("row:O", axis=None, scale=alt.Scale(paddingInner=0.2))
    bars = source("bars").encode(y=row)
    faded = alt.ExprRef("max(datum.opacity, 0.55)")
    band = (
        source("band")
        .mark_rect(color=INK, opacity=0.09, aria=False)
        .encode(x=alt.X("low:Q", scale=scale, title=title, axis=alt.Axis(tickCount=8)), x2="high")
    )
    drawn = bars.mark_bar(
        color=alt.ExprRef("datum.colour"), opacity=alt.ExprRef("datum.opacity"), aria=False
    ).encode(x=alt.X("value:Q", stack=None, title=title))
    names = bars.mark_text(align="right", dx=-8, color=INK, opacity=faded, fontSize=12, aria=False)
    values = bars.mark_text(
        align=alt.ExprRef("datum.value < 0 ? 'left' : 'right'"),
        dx=alt.ExprRef("datum.value < 0 ? 6 : -6"),
        color=INK,
        opacity=faded,
        aria=False,
    )
    rows = (
        bars.mark_rect(color=FOCUS, fillOpacity=alt.ExprRef("datum.focus"), cursor="pointer")
        .encode(tooltip=[alt.Tooltip("feature:N"), alt.Tooltip("value:Q", title="r", format=".3f")])
        .add_params(click_on("feature"))
    )
    return alt.LayerChart(
        layer=[
            band,
            drawn,
            names.encode(x=alt.value(0), text="label:N"),
            values.encode(x=alt.datum(0), text="text:N"),
            rows,
        ],
        height=height,
        width=560,
    )
