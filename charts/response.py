"""How a row's response is shown: a colour and a shape for two outcomes, or else a ramp."""

import json
from typing import Any

import altair as alt

from charts.labels import shorten
from charts.palette import EVENT, GROUPS, NON_EVENT, RESPONSE_SCHEME

Levels = tuple[str, ...]


# One fewer than the colours, so that no pair of the two repeats.
_SHAPES = "circle", "square", "triangle-up", "diamond", "cross", "triangle-down", "triangle-left"


class Unordered(tuple[str, ...]):
    """Levels that get a colour and a shape each, in place of a ramp."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        """A cached specification must not take them for a rating with the same levels."""
        return isinstance(other, Unordered) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash((*self, None))


def response_channels(title: str, outcomes: Levels, **place: Any) -> dict[str, Any]:
    """`outcomes` is empty for a number, and has the event second. `place` is for the legend.

    Two outcomes are read from the field `response`, and all else from the number in `shade`.
    """
    legend = alt.Legend(direction="horizontal", titleLimit=300, **place)
    is_unordered = isinstance(outcomes, Unordered)
    if len(outcomes) != 2 and not is_unordered:
        # The extremes of the scheme vanish on a dark and on a white page.
        ramp = alt.Scale(scheme=alt.SchemeParams(name=RESPONSE_SCHEME, extent=[0.2, 0.92]))
        legend.gradientLength, legend.gradientThickness = 220, 10
        legend.format = ".7~g"
        if outcomes:
            ramp.domain = [0, len(outcomes) - 1]
            legend.values = list(range(len(outcomes)))
            legend.labelExpr = level_label(outcomes, 14)
        return {"color": alt.Color("shade:Q", title=title, scale=ramp, legend=legend)}
    legend.symbolOpacity = 1
    colours = alt.Scale(domain=list(outcomes), range=[NON_EVENT, EVENT])
    shapes = alt.Scale(domain=list(outcomes), range=["square", "circle"])
    if is_unordered:
        legend.columns, legend.labelLimit = max(3, -(-len(outcomes) // 3)), 60
        colours.range, shapes.range = list(GROUPS), list(_SHAPES)
    return {
        "color": alt.Color("response:N", title=title, scale=colours, legend=legend),
        "shape": alt.Shape("response:N", title=title, scale=shapes, legend=legend),
    }


def level_label(levels: Levels, most: int) -> str:
    """The Vega expression that names the level at a tick, for levels drawn at 0, 1 and so on."""
    return f"{json.dumps([shorten(level, most) for level in levels])}[datum.value]"
