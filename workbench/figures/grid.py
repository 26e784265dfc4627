"""The Picasso grid of all the candidate features."""

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from charts.figure import Figure
from charts.picasso import Marking, picasso
from workbench.errors import WorkbenchError
from workbench.layouts.contours import marking_styles, outline
from workbench.layouts.picasso import place_on_grid
from workbench.models.arrays import Floats
from workbench.selection import StudyState, subsets
from workbench.selection.analysis import Analysis
from workbench.selection.fitter import Names, falling
from workbench.selection.scores import correlation_interaction


@dataclass(frozen=True)
class GridView:
    focus: str | None = None
    # Cells along one side of the window around the focus; None shows them all.
    side: int | None = None
    highlight: str | None = None
    # The groups on show; none means all.
    groups: Collection[str] = ()


def lay_out(
    analysis: Analysis, importance: Floats, interaction: Callable[[], np.ndarray], key: Hashable
) -> pd.DataFrame:
    """Each feature's cell, rank and saturation. `key` tells one interaction from another."""

    def compute() -> pd.DataFrame:
        rank = np.argsort(falling(importance, analysis.by_name))
        cells = place_on_grid(importance, interaction())
        top = importance.max()
        columns = {
            "x": cells[:, 0],
            "y": cells[:, 1],
            "rank": rank + 1,
            "importance": importance,
            "saturation": np.round(255 * importance / top) if top > 0 else 0 * importance,
        }
        return pd.DataFrame(columns, index=pd.Index(analysis.names, name="feature"))

    return analysis.cache.get(("grid", importance.tobytes(), key), compute)


def default_layout(analysis: Analysis) -> pd.DataFrame:
    return lay_out(
        analysis, analysis.relevance, lambda: correlation_interaction(analysis, True), "r²"
    )


def grid_figure(
    study: StudyState, layout: pd.DataFrame, shown: Mapping[str, Names], view: GridView
) -> Figure:
    """`shown` holds one or two subsets by their titles."""
    cells = study.feature_table().join(layout)
    counts = cells["group"].value_counts().sort_index().sort_values(ascending=False, kind="stable")
    cells["lit"] = cells["group"] == view.highlight if view.highlight else True
    if view.side and view.focus:
        for axis in "xy":
            low, high = layout[axis].min(), layout[axis].max()
            centre = layout[axis].loc[view.focus]
            start = max(low, min(centre - view.side // 2, high - view.side + 1))
            cells = cells[cells[axis].between(start, start + view.side - 1)]
    if view.groups:
        cells = cells[cells["group"].isin(view.groups)]
    if cells.empty:
        raise WorkbenchError("No feature of the chosen types is in view. Zoom out, or add a type.")

    places = [layout.loc[list(names), ["x", "y"]].to_numpy() for names in shown.values()]
    styles = marking_styles(*places) if len(places) == 2 else ("contour",)
    markings = []
    for index, ((title, names), style) in enumerate(zip(shown.items(), styles, strict=False)):
        visible = cells.loc[cells.index.isin(names), ["x", "y"]]
        if style == "contour":
            segments = outline(
                visible.to_numpy(), inset=0.01 + index * (0.05 if len(cells) < 50 else 0.15)
            )
            visible = pd.DataFrame(segments, columns=["x", "y", "x2", "y2"])
        markings.append(Marking(title, subsets.score_text(study.analysis, names), visible))
    return picasso(cells.reset_index(), counts, markings, view.focus)
