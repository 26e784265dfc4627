"""A strip over all the ordered features, for moving the matrix's window around."""

import altair as alt
import numpy as np
import pandas as pd

from charts.canvas import box_frame, boxes, canvas, text_frame, texts
from charts.figure import Figure, cached_spec, click_on
from charts.palette import FOCUS

_WIDTH, _HEIGHT, _LEFT = 720, 44, 142


def overview(bins: pd.DataFrame, window: tuple[int, int]) -> Figure:
    """`bins`: first and end (places in the order), and the mean strength between neighbours."""
    step = (_WIDTH - _LEFT - 4) / bins["end"].iloc[-1]
    spans = {"x": _LEFT + bins["first"] * step, "x2": _LEFT + bins["end"] * step, "y2": _HEIGHT}
    shown = {"x": _LEFT + window[0] * step, "x2": _LEFT + window[1] * step, "y": 0, "y2": _HEIGHT}
    frames = {
        "bars": box_frame(
            {**spans, "y": _HEIGHT * (1 - bins["strength"]), "opacity": 0.45},
            {**shown, "colour": FOCUS, "opacity": 0.5},
        ),
        "targets": box_frame({**spans, "y": 0, "opacity": 0.04, "place": bins["first"] + 1}),
        "texts": text_frame(
            {
                "x": _LEFT - 6,
                "y": np.array([14, 29]),
                "text": [f"All {bins['end'].iloc[-1]:,} features;", "tall means overlap"],
                "align": "right",
            }
        ),
    }
    return Figure(_spec(), frames, "Overview of all the kept features")


@cached_spec
def _spec() -> alt.LayerChart:
    targets = boxes("targets", cursor="pointer").encode(
        tooltip=alt.Tooltip("place:Q", title="From")
    )
    layers = boxes("bars", aria=False), targets.add_params(click_on("place")), texts("texts")
    return canvas(*layers, width=_WIDTH, height=_HEIGHT)
