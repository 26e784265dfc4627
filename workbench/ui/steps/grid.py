"""Step 4: see what remains among all the candidates, and bring it down to size."""

import math

import streamlit as st

from workbench.figures import features, grid
from workbench.messages.wording import joined
from workbench.selection import Step, chunks
from workbench.selection.advice.costs import partners
from workbench.study import Study
from workbench.ui.figures import figure_downloads, show_figure
from workbench.ui.state import change_study, current_study
from workbench.ui.steps import feature, grid_layout, grid_size, grid_subsets
from workbench.ui.steps.frame import (
    Heading,
    aside,
    figure_and_panel,
    guide,
)
from workbench.ui.text import literal, problems_shown
from workbench.ui.view import view
from workbench.ui.widgets import take_text

_GUIDE = """
Each square is a candidate feature. The most important is in the middle, with rank 1; a deeper
colour means more important, and the hue is its type. Features that say similar things lie close
together, so a good subset tends to spread out rather than huddle.

One subset is outlined. A second is outlined too, or dotted when it is scattered. The small chart
shows the best fit found for each number of features, and where your selection stands. These fits
are on the rows that chose the features, so they are optimistic. Step 6 gives a validated score.

People can hold about **7 ± 2** things in mind. If several features are one idea to you, name them
as a chunk, and they count once.
"""


def render() -> None:
    study = current_study()
    heading = Heading(4, "Is what remains small enough to hold in mind?")
    suggested = grid_size.suggestion(study)
    heading.buttons(next_is_primary=not suggested)
    name = feature.open_feature(study)
    figure, panel = figure_and_panel()
    with panel:
        with st.container(gap="xsmall"):
            grid_size.show(study, suggested)
        _chunks(study)
        _card(study, name)
    with figure:
        subset_row, notices, canvas = (
            st.container(),
            st.container(key="notices_grid"),
            st.container(),
        )
        tools = st.container(horizontal=True, gap="xsmall")
        with tools:
            grid_layout.controls(study)
            grid_subsets.saver(study)
        with notices, st.spinner("Laying out the grid…"):
            layout = grid_layout.current_layout(study)
            if view().groups or view().zoom > 1:
                aside("Only part of the grid is on show: see Zoom and filter.")
        with subset_row:
            shown = grid_subsets.choose(study, layout)
        side = math.ceil(1.15 * math.sqrt(len(layout)) / view().zoom) if view().zoom > 1 else None
        with canvas, problems_shown():
            drawn = grid.grid_figure(
                study, layout, shown, grid.GridView(name, side, view().highlight, view().groups)
            )
            show_figure(drawn, "grid", feature.open_clicked, "content")
            with tools:
                figure_downloads(drawn, "grid")
        guide(_GUIDE)


def _chunks(study: Study) -> None:
    def name_it() -> None:
        members, st.session_state["chunk_members"] = st.session_state["chunk_members"], []
        change_study(
            lambda now: now.decide(chunks.naming_a_chunk(take_text("chunk_name"), members))
        )

    with st.popover("Count several as one chunk", type="tertiary"):
        st.text_input("Name of the chunk", key="chunk_name", on_change="ignore")
        st.multiselect(
            "Features", study.kept, key="chunk_members", on_change="ignore", select_all=False
        )
        st.button("Make the chunk", on_click=name_it)
        for index, (chunk, members) in enumerate(study.chunks.items()):
            st.button(
                literal(f"Dissolve {chunk} ({joined(members, 3)})"),
                key=f"dissolve_{index}",
                on_click=change_study,
                args=(lambda now, chunk=chunk: now.decide(chunks.dissolving_a_chunk(now, chunk)),),
            )


def _card(study: Study, name: str) -> None:
    feature.feature_picker(study, name)
    show_figure(features.distribution_figure(study, name), "histogram")
    facts = study.feature_table().loc[name]
    closest = joined([f"{other} ({r:.2f})" for other, r in partners(study, name)]) or "none"
    aside(
        f"Relevance {facts['relevance']:.2f}; {facts['missing']:.1%} missing. Strongest "
        f"partners: {closest}."
    )
    feature.drop_or_restore(study, name, Step.GRID)
