"""How a row's response is shown: a ramp for a number, a colour and a shape for two outcomes."""

from typing import Any

import altair as alt

from charts.palette import EVENT, NON_EVENT, RESPONSE_SCHEME

Levels = tuple[str, ...]


def response_channels(title: str, outcomes: Levels, **place: Any) -> dict[str, Any]:
    """`outcomes` has the event second, and is empty for a number. `place` is for the legend."""
    legend = alt.Legend(direction="horizontal", titleLimit=300, **place)
    if not outcomes:
        # The extremes of the scheme vanish on a dark and on a white page.
        ramp = alt.Scale(scheme=alt.SchemeParams(name=RESPONSE_SCHEME, extent=[0.2, 0.92]))
        legend.gradientLength, legend.gradientThickness = 220, 10
        return {"color": alt.Color("response:Q", title=title, scale=ramp, legend=legend)}
    legend.symbolOpacity = 1
    colours = alt.Scale(domain=list(outcomes), range=[NON_EVENT, EVENT])
    shapes = alt.Scale(domain=list(outcomes), range=["square", "circle"])
    return {
        "color": alt.Color("response:N", title=title, scale=colours, legend=legend),
        "shape": alt.Shape("response:N", title=title, scale=shapes, legend=legend),
    }
