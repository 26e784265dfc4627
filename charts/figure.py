"""A figure is a cached Altair specification plus the named frames that it draws.

Building a layered chart takes Altair about 150 ms. A specification that names its data instead of
holding it is built once, and the browser updates it in place. Give a channel as an object,
`text=alt.Text("name:N")`: for a bare string Altair goes through all its classes each time.
"""

import json
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import Any, ParamSpec, cast

import altair as alt
import pandas as pd
from altair.utils.schemapi import debug_mode

P = ParamSpec("P")
Spec = dict[str, Any]

CLICK = "click"
# A second click on one mark fires nothing unless one of its fields has changed in between.
REVISION = "revision"

# For a chart's `usermeta`: text stays SVG, and other marks go on a canvas, which redraws quicker.
ON_CANVAS = {"embedOptions": {"renderer": "hybrid"}}

# Altair's switch for checking each part as it is made is one for the whole process.
_building = threading.RLock()

# Years take no comma.
_TICK_LABEL = "abs(datum.value) < 10000 ? replace(datum.label, ',', '') : datum.label"
_CONFIG = {
    "axisQuantitative": {"labelExpr": _TICK_LABEL},
    "view": {"stroke": None},
    "axis": {
        "titlePadding": 6,
        "labelPadding": 5,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
    },
}


@dataclass(frozen=True)
class Figure:
    spec: Spec
    frames: Mapping[str, pd.DataFrame]
    description: str

    def standalone(self) -> Spec:
        """The Vega-Lite specification with its data inside, for a file."""
        datasets = {
            name: json.loads(frame.to_json(orient="records", double_precision=12))
            for name, frame in self.frames.items()
        }
        return {**self.spec, "datasets": datasets}


def cached_spec(build: Callable[P, alt.TopLevelMixin]) -> Callable[P, Spec]:
    """Cache a chart builder by its (hashable) arguments. The result must not be changed."""

    @wraps(build)
    def specify(*args: P.args, **kwargs: P.kwargs) -> Spec:
        # The tests validate each figure against the schema; here it would only cost time.
        with _building, debug_mode(False):
            spec = build(*args, **kwargs).to_dict(validate=False)
        spec["config"] = _CONFIG
        # Past 2,000 marks Streamlit would draw on a canvas, where INK cannot follow the theme.
        spec.setdefault("usermeta", {"embedOptions": {"renderer": "svg"}})
        spec.setdefault("padding", {"left": 2, "right": 2, "top": 5, "bottom": 6})
        return spec

    return cast(Callable[P, Spec], lru_cache(maxsize=32)(specify))


def source(name: str) -> alt.Chart:
    """A chart over the frame of that name. Field names are fixed: users' names are values."""
    return alt.Chart(alt.NamedData(name))


def click_on(*fields: str) -> alt.Parameter:
    """The parameter that reports `fields` of a clicked mark."""
    return alt.selection_point(name=CLICK, fields=[*fields, REVISION], toggle=False, clear=False)
