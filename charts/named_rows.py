"""Charts with a name beside each row, whose margin follows the names and the chart's width.

Python does not know that width, so a frame holds each name twice, and the browser chooses.
"""

import math
from collections.abc import Iterable
from typing import Any

import altair as alt

from charts.labels import text_width, wrap
from charts.palette import INK

# The room for the names, in a wide chart and in a narrow one.
Margins = tuple[int, int]

FOOT = 54
_NARROW = "width < 540"
_LINE, _GAP = 12, 8
_FITTED = f"({_NARROW} ? datum.narrow : datum.label)"


def fit_names(
    names: Iterable[str | tuple[str, ...]], pitch: float
) -> tuple[dict[str, list[str]], Margins]:
    """The columns that `name_marks` draws, for rows that are `pitch` pixels apart.

    A tuple holds ever shorter forms of one name. The first that fits is taken.
    """
    forms = [(name,) if isinstance(name, str) else name for name in names]
    lines = int(min(max(pitch // _LINE, 1), 3))

    def fit(name: tuple[str, ...], pixels: int, size: int) -> str:
        for form in name:
            fitted = wrap(form, pixels, size, lines)
            if "".join(fitted.split()) == "".join(form.split()):
                break
        return fitted

    wide = [fit(name, 230 if lines > 1 else 270, 12) for name in forms]
    narrow = [fit(name, 132, 11) for name in forms]

    def margin(texts: list[str], size: int) -> int:
        # In steps, so that few specifications are built.
        return 10 * math.ceil((max(text_width(text, size) for text in texts) + _GAP) / 10)

    return {"label": wide, "narrow": narrow}, (margin(wide, 12), margin(narrow, 11))


def fit_title(title: str) -> dict[str, list[str]]:
    """The columns that `title_mark` draws."""
    return {"label": [wrap(title, 520, 12)], "narrow": [wrap(title, 340, 12)]}


def beside_names(right: int) -> list[alt.ExprRef]:
    """The range of the x scale."""
    return [alt.ExprRef("margin"), alt.ExprRef(f"width - {right}")]


def name_marks(rows: alt.Chart, **style: Any) -> alt.Chart:
    marks: alt.Chart = rows.transform_calculate(name=_FITTED).mark_text(
        x=alt.ExprRef(f"margin - {_GAP}"),
        dy=alt.ExprRef(f"{-_LINE / 2} * (length(split(datum.name, '\\n')) - 1)"),
        align="right",
        fontSize=alt.ExprRef(f"{_NARROW} ? 11 : 12"),
        lineBreak="\n",
        lineHeight=_LINE,
        color=INK,
        aria=False,
        **style,
    )
    return marks.encode(text=alt.Text("name:N"))


def title_mark(title: alt.Chart) -> alt.Chart:
    """An axis's own title would be cut off where the plot is narrower than it."""
    mark: alt.Chart = title.transform_calculate(title=_FITTED).mark_text(
        x=alt.ExprRef(f"{_NARROW} ? width / 2 : min((margin + width) / 2, width - 260)"),
        y=alt.ExprRef("height + 32"),
        fontSize=12,
        lineBreak="\n",
        color=INK,
        opacity=0.8,
    )
    return mark.encode(text=alt.Text("title:N"))


def named_rows(*layers: alt.Chart, margins: Margins, height: int, top: int) -> alt.LayerChart:
    chart = alt.LayerChart(
        layer=list(layers),
        width=740,
        height=height,
        padding={"left": 2, "right": 2, "top": top, "bottom": FOOT},
        autosize=alt.AutoSizeParams(type="none", contains="padding"),
    )
    margin = alt.param(name="margin", expr=f"{_NARROW} ? {margins[1]} : {margins[0]}")
    sized: alt.LayerChart = chart.add_params(margin)
    return sized
