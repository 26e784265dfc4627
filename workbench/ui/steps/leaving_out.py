"""Leaving out rows that a picture or a check has flagged."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from workbench.selection.single_rows import leaving_out, row_labels
from workbench.study import Study
from workbench.ui.steps.requests import add_changes
from workbench.ui.text import literal
from workbench.ui.widgets import button_about

_MOST_OFFERED = 50


def offer(study: Study, places: Sequence[int], key: str) -> None:
    """`places` are in the design."""
    at = np.array(places[:_MOST_OFFERED], dtype=np.intp)
    rows = dict(zip(row_labels(study, at), at.tolist(), strict=True))
    if not rows:
        return
    is_one, own = len(rows) == 1, f"{key}_{study.token}_{at[0]}"
    with st.popover(literal(f"Leave out row {next(iter(rows))}" if is_one else "Leave out rows")):
        st.caption(
            "A row that fits badly is no error by itself. Leave it out only for a cause that you "
            "can name. The report then gives the result both with and without it."
        )
        chosen = (
            list(rows)
            if is_one
            else st.multiselect("Rows", rows, key=f"{own}_rows", select_all=False)
        )
        reason = st.text_input(
            "Why", placeholder="The scale was faulty", key=f"{own}_why", live="300ms"
        )

        def leave_out() -> None:
            add_changes(*leaving_out(study, np.array([rows[one] for one in chosen]), reason))

        button_about(own, "Leave out", key, leave_out, disabled=not (chosen and reason.strip()))
