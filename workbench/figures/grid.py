"""The Picasso grid of all the candidate features."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from charts.figure import Figure
from charts.picasso import Marking, picasso
from workbench.errors import WorkbenchError
from workbench.figures.grid_choices import GridChoices
from workbench.figures.grid_layout import chosen_layout
from workbench.layouts.contours import marking_styles, outline
from workbench.selection import StudyState
from workbench.selection.review import subsets
from workbench.selection.rowset import Names


@dataclass(frozen=True)
class GridView:
    focus: str | None = None
    # Cells along one side of the window around the focus; None shows them all.
    side: int | None = None
    highlight: str | None = None
    # The groups on show; none means all.
    groups: Collection[str] = ()


def report_picture(study: StudyState) -> tuple[Figure, str]:
    """The whole grid as the person laid it out and marked it, with its caption."""
    layout, choices = chosen_layout(study), GridChoices.of(study)
    shown = {}
    for name in choices.outlined:
        # Step 4 has said why a subset cannot be found, and has drawn the grid without it too.
        with suppress(WorkbenchError):
            title, members = outlined_subset(study, layout.cells, name)
            shown[title] = members
    caption = " ".join([layout.description, *layout.notes])
    return grid_figure(study, layout.cells, shown, GridView()), caption


def outlined_subset(study: StudyState, layout: pd.DataFrame, name: str) -> tuple[str, Names]:
    """Its title and its features."""
    size, importance = GridChoices.of(study).size_in(study), layout["importance"].to_numpy()
    return subsets.title(study, name, size), subsets.members(study, name, importance, size)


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
        score = subsets.score_text(study.analysis, names)
        markings.append(Marking(title, score, visible, title == subsets.CURRENT))
    return picasso(cells.reset_index(), counts, markings, view.focus)
