"""The controls that choose which events, and which attributes, are looked at."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from workbench.sequences.attention import Cut
from workbench.ui.sequences.work import Viewing, kept
from workbench.ui.text import literal
from workbench.ui.widgets import bound

MOST_IN_GRID = 15


def cut_controls(viewing: Viewing, places: list[DeltaGenerator], across_epochs: bool) -> Cut:
    """The comparison `across_epochs` has attention ranges of its own, and shows every epoch."""
    attention, token = viewing.attention, viewing.token
    labels, model = attention.events.timeline.labels, attention.model
    # A slider renders its labels as Markdown.
    steps = places[0].select_slider(
        f"Time range ({literal(attention.events.timeline.name)})",
        range(len(labels)),
        (0, len(labels) - 1),
        format_func=lambda step: literal(labels[step]),
        **kept(f"{token}_steps"),
    )
    if attention.is_even:
        return Cut(steps=steps)
    span = places[1].slider(
        "Attention range",
        0.0,
        1.0,
        (0.0, 1.0),
        0.05,
        help="0.5 is an even share of an id's attention, 0.2 a quarter of that, and 0.8 four "
        "times that. Raise the lower end to keep only the moments that the model used.",
        disabled=across_epochs,
        **kept(f"{token}_attention"),
    )
    if model is None:
        return Cut(span, steps)
    epochs = list(attention.shares)
    epoch = places[2].selectbox(
        "Epoch",
        epochs,
        epochs.index(model.best_epoch),
        format_func=lambda number: (
            f"{number} (best)" if number == model.best_epoch else str(number)
        ),
        help="Attention as it was after this many passes over the training ids.",
        disabled=across_epochs,
        **kept(f"{token}_epoch"),
    )
    held_out_only = places[3].checkbox(
        "Held-out only",
        help="Fewer ids, but the model cannot have learned their labels by heart.",
        **kept(f"{token}_held_out"),
    )
    return Cut(span, steps, epoch, held_out_only)


def attribute_controls(viewing: Viewing, suggested: list[str]) -> list[str]:
    # Fixed at the first ranking, so that the grid keeps its order while a slider moves.
    chosen = viewing.chosen = suggested if viewing.chosen is None else viewing.chosen

    def choose(names: list[str]) -> None:
        viewing.chosen = names

    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        with st.popover("Order"):
            name = st.selectbox("Attribute to move", chosen, key=f"sequences_{viewing.token}_move")
            place = chosen.index(name) if name else 0
            with st.container(horizontal=True):
                for title, to in (("Earlier", place - 1), ("Later", place + 1)):
                    moved = [other for other in chosen if other != name]
                    moved.insert(to, name or "")
                    stuck = not name or not 0 <= to < len(chosen)
                    st.button(title, on_click=choose, args=(moved,), disabled=stuck)
            st.button("Show the top of the ranking", on_click=choose, args=(suggested,))
        st.multiselect(
            "Attributes in the grid",
            list(viewing.attention.levels),
            max_selections=MOST_IN_GRID,
            placeholder="Choose attributes for the grid",
            label_visibility="collapsed",
            **bound("sequences_chosen", chosen, choose),
        )
    return chosen
