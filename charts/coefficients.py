"""Coefficients with their intervals: all features beside the selection."""

import altair as alt
import numpy as np
import pandas as pd

from charts import named_rows as named
from charts.figure import Figure, cached_spec, source
from charts.palette import ALL_FEATURES, CONFIRMED, INK, MUTED, SELECTION

# By a model's number: all features, the selection, the confirmation rows.
_COLOURS = (ALL_FEATURES, SELECTION, CONFIRMED)
_SHAPES = ("circle", "square", "diamond")
_TOP, _RIGHT = 36, 66


def coefficient_plot(
    marks: pd.DataFrame,
    terms: pd.DataFrame,
    models: dict[int, str],
    title: str,
    scale: str,
) -> Figure:
    """`terms`, in order: label (as for `fit_names`), kept and text (printed beside the row).

    `marks`: row (a place in `terms`), model (a key of `models`), estimate, low, high, inner_low,
    inner_high and a tooltip. `scale` is "linear", "log", or "own" when each row has its own.
    """
    lanes = {number: lane - (len(models) - 1) / 2 for lane, number in enumerate(models)}
    pitch = float(np.clip(400 / len(terms), 10 * len(models) + 4, 60))
    names, margins = named.fit_names(terms["label"], pitch)
    frames = {
        "title": pd.DataFrame(named.fit_title(title)),
        "marks": marks.assign(
            y=marks["row"] + marks["model"].map(lanes) * 0.8 / len(models),
            model=marks["model"].map(models),
        ),
        "terms": terms.assign(
            **names,
            y=np.arange(len(terms)),
            top=np.arange(len(terms)) - 0.5,
            bottom=np.arange(len(terms)) + 0.5,
        ),
    }
    height = round(pitch * len(terms)) + _TOP + named.FOOT
    spec = _spec(tuple(models.items()), scale, len(terms), margins, height)
    return Figure(spec, frames, f"{title}, before and after the selection")


@cached_spec
def _spec(
    models: tuple[tuple[int, str], ...], scale: str, rows: int, margins: named.Margins, height: int
) -> alt.LayerChart:
    names = [name for _, name in models]
    legend = alt.Legend(orient="top", title=None, labelLimit=300, offset=6, columnPadding=8)
    colours = alt.Scale(domain=names, range=[_COLOURS[number] for number, _ in models])
    shapes = alt.Scale(domain=names, range=[_SHAPES[number] for number, _ in models])
    down = alt.Scale(domain=[rows - 0.5, -0.5], nice=False, zero=False)
    across = alt.Scale(
        type="log" if scale == "log" else "linear",
        nice=False,
        padding=12,
        range=named.beside_names(_RIGHT),
    )
    axis = alt.Axis(labels=scale != "own", grid=False, tickCount=7, labelOverlap=True, format="~g")

    def x(field: str) -> alt.X:
        return alt.X(f"{field}:Q", title=None, scale=across, axis=axis)

    def y(field: str = "y") -> alt.Y:
        return alt.Y(f"{field}:Q", axis=None, scale=down)

    marks = source("marks").encode(y())
    colour = alt.Color("model:N", scale=colours, legend=legend)
    faded = alt.ExprRef("datum.kept ? 1 : 0.6")
    terms = source("terms")
    stripes = terms.transform_filter("datum.y % 2 == 0").mark_rect(
        color=INK, opacity=0.05, aria=False
    )
    ticks = marks.transform_filter("isValid(datum.inner_low)").mark_point(
        shape="M0,-1L0,1", size=110, color=INK, strokeWidth=1.2, opacity=1, aria=False
    )
    no_effect = terms.transform_filter("datum.y == 0").mark_rule(
        color=MUTED, strokeDash=[3, 3], aria=False
    )
    values = terms.mark_text(
        x=alt.ExprRef(f"width - {_RIGHT - 6}"), align="left", color=INK, opacity=faded, aria=False
    )
    return named.named_rows(
        stripes.encode(y("top"), y2=alt.Y2("bottom")),
        no_effect.transform_calculate(none="1" if scale == "log" else "0").encode(x("none")),
        marks.mark_rule(strokeWidth=3.5, aria=False).encode(x("low"), colour, x2=alt.X2("high")),
        ticks.encode(x("inner_low")),
        ticks.encode(x("inner_high")),
        marks.mark_point(filled=True, size=75, opacity=1).encode(
            x("estimate"),
            colour,
            alt.Shape("model:N", scale=shapes, legend=legend),
            tooltip=["term:N", "model:N", alt.Tooltip("reading:N", title="estimate")],
        ),
        named.name_marks(terms.encode(y()), opacity=faded),
        values.encode(y(), text=alt.Text("text:N")),
        named.title_mark(source("title")),
        margins=margins,
        height=height,
        top=_TOP,
    )
