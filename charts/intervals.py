"""Some named estimates, each as a dot with its interval."""

import altair as alt
import pandas as pd

from charts import named_rows as named
from charts.figure import Figure, cached_spec, source
from charts.palette import MUTED, SELECTION

_PITCH, _TOP = 26, 10


def interval_rows(rows: pd.DataFrame, title: str, null: float | None) -> Figure:
    """`rows`, in order: name, value, low and high. A dashed line marks `null`."""
    names, margins = named.fit_names(rows["name"], _PITCH)
    frames = {
        "rows": rows.assign(place=range(len(rows)), **names),
        "null": pd.DataFrame({"value": [] if null is None else [null]}, dtype=float),
        "title": pd.DataFrame(named.fit_title(title)),
    }
    return Figure(_spec(len(rows), margins), frames, title)


@cached_spec
def _spec(rows: int, margins: named.Margins) -> alt.LayerChart:
    def along(field: str) -> alt.X:
        scale = alt.Scale(zero=False, nice=True, range=named.beside_names(20))
        return alt.X(f"{field}:Q", title=None, scale=scale, axis=alt.Axis(tickCount=5))

    places = source("rows").encode(alt.Y("place:O", axis=None))
    return named.named_rows(
        source("null").mark_rule(color=MUTED, strokeDash=[4, 3]).encode(along("value")),
        places.mark_rule(color=SELECTION, strokeWidth=2).encode(along("low"), x2=alt.X2("high:Q")),
        places.mark_square(color=SELECTION, size=70, opacity=1).encode(along("value")),
        named.name_marks(places),
        named.title_mark(source("title")),
        margins=margins,
        height=_PITCH * rows + _TOP + named.FOOT,
        top=_TOP,
    )
