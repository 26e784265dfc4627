"""How often each feature survives the automatic rules."""

import altair as alt
import numpy as np
import pandas as pd

from charts import named_rows as named
from charts.figure import Figure, cached_spec, source
from charts.palette import MUTED, SELECTION

_PITCH, _TOP = 24, 36


def stability_bars(features: pd.DataFrame) -> Figure:
    """`features`, in order: feature, share and kept."""
    names, margins = named.fit_names(features["feature"], _PITCH)
    state = np.where(features["kept"], "* in your selection", "not in it")
    frames = {
        "bars": features.assign(state=state, **names),
        "title": pd.DataFrame(named.fit_title("Share of resamples in which the rules keep it")),
    }
    spec = _spec(len(features), margins)
    return Figure(spec, frames, "Share of resamples that keep each feature")


@cached_spec
def _spec(rows: int, margins: named.Margins) -> alt.LayerChart:
    colours = alt.Scale(domain=["* in your selection", "not in it"], range=[SELECTION, MUTED])
    places = source("bars").encode(
        alt.Y("feature:N", sort=None, axis=None, scale=alt.Scale(paddingInner=0.25))
    )
    bars = places.encode(
        alt.X(
            "share:Q",
            title=None,
            scale=alt.Scale(domain=[0, 1], range=named.beside_names(50)),
            axis=alt.Axis(format="%", tickCount=5),
        ),
        alt.Color("state:N", scale=colours, legend=alt.Legend(orient="top", title=None, offset=6)),
    )
    # The star repeats the colour for those who cannot tell it.
    labels = bars.transform_calculate(text="format(datum.share, '.0%') + (datum.kept ? ' *' : '')")
    return named.named_rows(
        bars.mark_bar(),
        labels.mark_text(align="left", dx=4).encode(text=alt.Text("text:N")),
        named.name_marks(places),
        named.title_mark(source("title")),
        margins=margins,
        height=_PITCH * rows + _TOP + named.FOOT,
        top=_TOP,
    )
