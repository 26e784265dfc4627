"""The controls that choose which events, and which attributes, are looked at."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from workbench.sequences.slices import Cut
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
    # 0 stands for the attention that the model's own ranking uses.
    best = "Best of each fold" if model.folds > 1 else f"{model.best_epoch} (best)"
    earlier = [number for number in model.shares if model.folds > 1 or number != model.best_epoch]
    epoch = places[2].selectbox(
        "Epoch",
        [0, *earlier],
        format_func=lambda number: str(number or best),
        help="Attention as it was after this many passes over the training ids."
        + (" A numbered epoch is one of the first fold." if model.folds > 1 else ""),
        disabled=across_epochs,
        **kept(f"{token}_epoch"),
    )
    # Each id's attention then comes from a network that never saw it.
    all_held_out = len(model.judged) == len(model.events.ids) and not (epoch or across_epochs)
    held_out_only = not all_held_out and places[3].checkbox(
        "Held-out only",
        help="Fewer ids, but the model cannot have learned their labels by heart.",
        **kept(f"{token}_held_out"),
    )
    return Cut(span, steps, epoch or None, held_out_only)


def attribute_controls(viewing: Viewing, suggested: list[str]) -> list[str]:
    # Fixed at the first ranking, so that the grid keeps its order while a slider moves.
    chosen = viewing.chosen = suggested if viewing.chosen is None else viewing.chosen

    def choose(names: list[str]) -> None:
        viewing.chosen = names

    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        with st.popover("Order"):
            name = st.selectbox("Attribute to move", chosen, key=f"sequences_{viewing.token}_move")
            place = chosen.index(name) if name else 0
            with st.container(key="repeatable_moves", horizontal=True):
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
