"""T-partite graphs: for one attribute, for a pair, and across epochs."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import streamlit as st

from charts.sequence_paths import Panel, edges_to_draw, paths_figure
from workbench.sequences.paths import Paths, trace_paths
from workbench.sequences.slices import HIGH, LOW, Cut, Slice
from workbench.ui.figures import show_figure
from workbench.ui.sequences.work import Viewing, kept
from workbench.ui.text import literal
from workbench.ui.widgets import bound


def show_paths(viewing: Viewing, view: Slice, first: str) -> None:
    primary, secondary = _pair_controls(viewing, first)
    paths = trace_paths(view, primary, secondary)
    if secondary is None:
        panels = class_panels(view, paths)
        key = "Stronger dots and lines are a larger share of the class."
    else:
        panels = [_panel(f"{primary}, and within it {secondary}", paths, _difference)]
        key = _difference_key(view)
    _draw([panels], paths, view, secondary is not None, key, "sequences_paths")


def class_panels(view: Slice, paths: Paths) -> list[Panel]:
    classes = view.events.classes
    return [
        _panel(classes.title(True), paths, lambda shares: shares["positive"]),
        _panel(classes.title(False), paths, lambda shares: -shares["negative"]),
    ]


def show_epochs(viewing: Viewing, cut: Cut, first: str) -> None:
    attention = viewing.attention
    pair_place, *places = st.columns([2, 1, 1], gap="medium")
    with pair_place:
        primary, secondary = _pair_controls(viewing, first)
    rows = []
    for place, (name, span) in zip(places, (("Low", LOW), ("High", HIGH)), strict=True):
        span = place.slider(f"{name} attention", 0.0, 1.0, span, 0.05, **kept(f"range_{name}"))
        row = []
        for epoch in attention.shares:
            view = attention.slice(replace(cut, attention=span, epoch=epoch))
            paths = trace_paths(view, primary, secondary)
            best = " (best)" if attention.model and epoch == attention.model.best_epoch else ""
            row.append(_panel(f"{name}, epoch {epoch}{best}", paths, _difference))
        rows.append(row)
    key = f"Attention starts out even, neither low nor high. {_difference_key(view)}"
    _draw(rows, paths, view, True, key, "sequences_epochs_figure")


def _pair_controls(viewing: Viewing, first: str) -> tuple[str, str | None]:
    names = list(viewing.attention.levels)
    primary = viewing.primary = viewing.primary or first
    secondary = viewing.secondary

    def choose(one: str | None, other: str | None) -> None:
        viewing.primary, viewing.secondary = one, None if other == one else other

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Primary attribute",
            names,
            **bound("sequences_primary", primary, lambda name: choose(name, secondary)),
        )
        st.selectbox(
            "Secondary attribute",
            names,
            None,
            placeholder="None",
            **bound("sequences_secondary", secondary, lambda name: choose(primary, name)),
        )
        st.button("Swap", on_click=choose, args=(secondary, primary), disabled=secondary is None)
    return primary, secondary


def _difference(shares: pd.DataFrame) -> pd.Series:
    return shares["positive"] - shares["negative"]


def _panel(title: str, paths: Paths, value: Callable[[pd.DataFrame], pd.Series]) -> Panel:
    nodes, edges = (part.assign(value=value(part)) for part in (paths.nodes, paths.edges))
    return Panel(title, nodes[nodes["value"] != 0], edges[edges["value"] != 0])


def _difference_key(view: Slice) -> str:
    classes = view.events.classes
    return (
        f"Purple, solid and round: more common with {classes.title(True)}. "
        f"Green, dashed and square: more common with {classes.title(False)}."
    )


def _draw(
    rows: list[list[Panel]], paths: Paths, view: Slice, difference: bool, legend: str, key: str
) -> None:
    time_name = view.events.timeline.name
    panels = [panel for row in rows for panel in row]
    total = sum(len(panel.edges) for panel in panels)
    drawn = sum(len(edges_to_draw(panel, len(panels))) for panel in panels)
    rest = f" The top {drawn:,} of {total:,} lines are drawn." if drawn < total else ""
    if total:
        most = max(panel.edges["value"].abs().to_numpy().max(initial=0) for panel in panels)
        size = (
            f"a difference of {most:.2g} percentage points" if difference else f"{most:.3g}% of ids"
        )
        rest = f" The strongest line is {size}.{rest}"
    show_figure(paths_figure(rows, paths.lanes, view.step_labels, time_name, difference), key)
    st.caption(literal(f"{legend}{rest}"))
