"""Signed bars of each feature's correlation with the response, around the threshold."""

import math

import altair as alt
import numpy as np
import pandas as pd

from charts import named_rows as named
from charts.figure import Figure, cached_spec, click_on, source
from charts.labels import shorten
from charts.palette import FOCUS, INK, MUTED, NEGATIVE, POSITIVE

_RIGHT, _TEXT_ROOM = 12, 120


def sign_colours(correlation: pd.Series) -> np.ndarray:
    """Grey where a category has no sign."""
    return np.where(correlation.isna(), MUTED, np.where(correlation < 0, NEGATIVE, POSITIVE))


def relevance_bars(
    features: pd.DataFrame, threshold: float, response: str, focus: str | None, height: int
) -> Figure:
    """`features`, in order: feature, label, relevance, correlation (or NaN), kept and state."""
    value = features["correlation"].fillna(features["relevance"])
    height = min(height, 44 * len(features) + 60)
    names, margins = named.fit_names(features["label"], (height - 60) / len(features))
    bars = pd.DataFrame(
        {
            "feature": features["feature"],
            **names,
            "row": np.arange(len(features)),
            "value": value,
            "text": (value.map("{:z.2f}".format) + "  " + features["state"]).str.strip(),
            "colour": sign_colours(features["correlation"]),
            "opacity": np.where(features["kept"], 1.0, 0.3),
            "focus": np.where(features["feature"] == focus, 0.16, 0.0),
        }
    )
    low, high = (math.ceil(10 * max(side.max(), threshold)) / 10 for side in (-value, value))
    title = f"Correlation with {shorten(response, 40)} (r); shaded: weak alone"
    band = pd.DataFrame({"low": [-threshold], "high": [threshold], **named.fit_title(title)})
    spec = _spec(max(low, 0.03), max(high, 0.03), margins, height)
    return Figure(spec, {"bars": bars, "band": band}, f"Correlations with {response}")


@cached_spec
def _spec(low: float, high: float, margins: named.Margins, height: int) -> alt.LayerChart:
    # Each bar's text stands on the other side of zero, so both sides need room for it.
    ratio = f"{_TEXT_ROOM} / max(width - margin - {_RIGHT + _TEXT_ROOM}, {_TEXT_ROOM})"
    limits = [f"-max({low}, {high} * {ratio})", f"max({high}, {low} * {ratio})"]
    scale = alt.Scale(
        domain=[alt.ExprRef(limit) for limit in limits],
        range=named.beside_names(_RIGHT),
        nice=False,
    )
    axis = alt.Axis(tickCount=alt.ExprRef("(width - margin) / 60"))
    row = alt.Y("row:O", axis=None, scale=alt.Scale(paddingInner=0.2))
    bars = source("bars").encode(y=row)
    faded = alt.ExprRef("max(datum.opacity, 0.55)")
    band = (
        source("band")
        .mark_rect(color=INK, opacity=0.09, aria=False)
        .encode(x=alt.X("low:Q", scale=scale, title=None, axis=axis), x2=alt.X2("high"))
    )
    drawn = bars.mark_bar(
        color=alt.ExprRef("datum.colour"), opacity=alt.ExprRef("datum.opacity"), aria=False
    ).encode(x=alt.X("value:Q", stack=None, title=None))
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
    return named.named_rows(
        band,
        drawn,
        named.name_marks(bars, opacity=faded),
        values.encode(x=alt.datum(0), text=alt.Text("text:N")),
        named.title_mark(source("band")),
        rows,
        margins=margins,
        height=height,
        top=6,
    )
