"""Everything below the data: the slice, a panel beside the grid, and the ways onward."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from workbench.export.spreadsheet import csv_bytes
from workbench.messages.wording import listed
from workbench.sequences.attention import Attention
from workbench.sequences.attribution import attribution_table
from workbench.sequences.ranking import rank_attributes
from workbench.sequences.slices import Cut
from workbench.sequences.summaries import one_row_per_id, tables_like
from workbench.tables import Table
from workbench.ui.intake import hand_over
from workbench.ui.sequences.grid_panel import PANEL_KEY, PATHS, class_control, show_grid
from workbench.ui.sequences.model_panel import show_model
from workbench.ui.sequences.paths_panel import show_epochs, show_paths
from workbench.ui.sequences.ranking_panel import show_moments, show_ranking, show_seeds
from workbench.ui.sequences.slicing import attribute_controls, cut_controls
from workbench.ui.sequences.work import Viewing, Work
from workbench.ui.suspects import open_codes
from workbench.ui.text import literal, problems_shown
from workbench.ui.widgets import remembered

RANKING, MOMENTS, EPOCHS, MODEL, SEEDS = "Ranking", "Moments", "Epochs", "Model", "Seeds"
_TOP_FEW = 3
# With more attributes than this, the grid needs the whole width.
_MOST_BESIDE = 4
_WIDTHS = (43, 57)


def show_results(work: Work, viewing: Viewing, actions: DeltaGenerator) -> None:
    """`actions` is the place for the button that leads to the wizard."""
    attention, model = viewing.attention, viewing.attention.model
    rankings = work.rankings if model else {}
    panels = [RANKING, *([] if attention.is_even else [MOMENTS]), PATHS]
    panels += [EPOCHS, MODEL] if model else []
    panels += [SEEDS] if len(rankings) > 1 else []
    if st.session_state.get(PANEL_KEY) not in panels:
        st.session_state[PANEL_KEY] = RANKING
    *places, last_place = st.columns([5, 5, 3, 3, 3], vertical_alignment="center")
    cut = cut_controls(viewing, places, across_epochs=st.session_state[PANEL_KEY] == EPOCHS)
    with last_place:
        show = class_control()
    view = attention.slice(cut)
    ranking = remembered(
        "sequences_ranked",
        (viewing.token, cut),
        lambda: rank_attributes(view, model.permutation if model else None),
    )

    top_left, top_right = st.columns(_WIDTHS, gap="medium")
    panel = top_left.segmented_control(
        "View",
        panels,
        required=True,
        label_visibility="collapsed",
        key=PANEL_KEY,
        persist_state="session",
    )
    with top_right:
        names = attribute_controls(viewing, list(ranking.index[:_TOP_FEW]))
    with actions, problems_shown():
        _offer_wizard(work.table, attention, cut, names)
    first = (names or list(ranking.index))[0]

    if panel == EPOCHS:
        show_epochs(viewing, cut, first)
        return
    if not len(view.index):
        st.info("No event is in this slice. Widen the attention range or the time range.")
        return
    beside = len(names) <= _MOST_BESIDE
    if beside:
        left, right = st.columns(_WIDTHS, gap="medium")
    else:
        right, left = st.container(), st.container()
    with left:
        if panel == PATHS:
            show_paths(viewing, view, first)
        elif panel == MOMENTS:
            show_moments(viewing, view)
        elif panel == MODEL and model:
            show_model(model)
        elif panel == SEEDS:
            show_seeds(rankings)
        else:
            show_ranking(attention, cut, ranking, rankings)
            _offer_table(attention, cut)
    with right:
        show_grid(viewing, view, names, show, beside)


def _offer_table(attention: Attention, cut: Cut) -> None:
    st.download_button(
        "Download the attribution table",
        lambda: csv_bytes(attribution_table(attention, cut)),
        "attribution.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def _offer_wizard(table: Table, attention: Attention, cut: Cut, names: list[str]) -> None:
    events, model = attention.events, attention.model
    confirmed = list(model.ranking["attribute"][model.ranking["confirmed"]]) if model else []
    names = list(dict.fromkeys([*names, *confirmed]))
    span = events.timeline.span(*(cut.steps or (0, events.step_count - 1)))
    about = (
        f"Starts a study with one row for each id: the mean, last value and trend of "
        f"{listed(names, 20) or 'the attributes in the grid'} over {span}."
    )
    if codes := open_codes(table, names):
        about = f"First answer the warning about '{codes[0].column}': a mean would hide the code."
    if st.button(
        "Use in the wizard",
        type="secondary" if attention.is_even else "primary",
        disabled=not names or bool(codes),
        help=literal(about),
    ):
        hand_over(
            one_row_per_id(events, names, cut.steps),
            events.roles.label,
            lambda saved: tables_like(saved.data.kinds, events, cut.steps),
        )
