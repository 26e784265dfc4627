"""The controls of step 5's picture: the open row, the anchors and the highlight."""

from dataclasses import replace

import numpy as np
import streamlit as st

from workbench.figures.marked_rows import file_numbers
from workbench.figures.radviz import anchor_label
from workbench.figures.radviz_choices import Mode, RadvizChoices
from workbench.figures.radviz_rows import Placement
from workbench.study import Study
from workbench.ui.state import change_study
from workbench.ui.text import literal
from workbench.ui.view import setter, view, viewing
from workbench.ui.widgets import bound

_MODES = {
    Mode.ARRANGED: "Flipped to show the response",
    Mode.PLAIN: "Plain, as in the paper",
    Mode.MATRIX: "Plain, in the matrix's order",
    Mode.BY_HAND: "By hand",
}


def open_row(study: Study, placed: Placement) -> int | None:
    """Any drawn row, the ringed ones first. Returns its position in the picture's data."""
    ringed = placed.against[np.isin(placed.against, placed.drawn)]
    rows = np.concatenate([ringed, np.setdiff1d(placed.drawn, ringed)])
    positions = dict(zip(file_numbers(study, placed, rows), rows.tolist(), strict=True))
    marked = set(file_numbers(study, placed, ringed))
    number = view().row if view().row in positions else None
    st.selectbox(
        "Open a row",
        positions,
        format_func=lambda row: f"Row {row}{', ringed' * (row in marked)}",
        index=None,
        placeholder="Its number in the file",
        **viewing("row", number),
    )
    return None if number is None else int(positions[number])


def arrangement(study: Study, placed: Placement) -> None:
    chosen = RadvizChoices.of(study)

    def switch(mode: Mode) -> None:
        start = chosen
        if mode is Mode.BY_HAND and not chosen.order:
            start = replace(chosen, order=placed.order, flipped=placed.flipped)
        change_study(replace(start, mode=mode).saved_in)

    st.radio("Anchors", _MODES, format_func=_MODES.get, **bound("anchor_mode", chosen.mode, switch))
    if chosen.mode is Mode.BY_HAND:
        _by_hand(study, placed, chosen)


def _by_hand(study: Study, placed: Placement, chosen: RadvizChoices) -> None:
    def label(name: str, flipped: bool) -> str:
        return anchor_label(study, placed, name, flipped) + " (flipped)" * flipped

    ends = {label(n, flip): (n, flip) for n in placed.data.names for flip in (False, True)}

    def arrange(labels: list[str]) -> None:
        # The other end of an anchor that is already picked takes its place.
        flips = dict(ends[picked] for picked in labels)
        flipped = tuple(name for name, flip in flips.items() if flip)
        change_study(replace(chosen, order=tuple(flips), flipped=flipped).saved_in)

    picked = [label(n, n in placed.flipped) for n in placed.order if n in chosen.order]
    st.multiselect(
        "In order, anticlockwise from the right. Pick an anchor's other end to flip it.",
        ends,
        select_all=False,
        **bound("anchors", picked, arrange),
    )


def response_range(study: Study) -> tuple[float, float] | None:
    response, title = study.outcome.response, "Highlight the rows whose response is between"
    if levels := response.levels:
        # Only a pair given as its value makes this slider a range, so it cannot be `bound`.
        key = f"between_levels_{study.token}"
        st.select_slider(
            title,
            range(len(levels)),
            view().between or (0, len(levels) - 1),
            format_func=lambda code: literal(levels[code]),
            key=key,
            on_change=lambda: setter("between")(st.session_state[key]),
        )
    else:
        whole = float(response.values.min()), float(response.values.max())
        st.slider(
            title,
            *whole,
            step=(whole[1] - whole[0]) / 100,
            format="%.4g",
            **viewing("between", view().between or whole),
        )
    return view().between
