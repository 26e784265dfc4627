"""What makes every later number doubtful, shown on each step until it is answered."""

from dataclasses import replace

import streamlit as st

from workbench.results.findings import outdated_message
from workbench.results.locked_values import table_on_show
from workbench.selection import Action
from workbench.study import Study
from workbench.ui import state
from workbench.ui.steps.requests import answer
from workbench.ui.suspects import show_open_codes
from workbench.ui.text import show_warning

_EARLIER = "dropped on an earlier version of the data"


def show_open_questions(study: Study) -> None:
    show_open_codes(table_on_show(study), {study.response, *study.features}, answer)
    if names := study.outdated:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            show_warning(outdated_message(names))
            st.button(
                f"Bring back {len(names):,}",
                key="outdated",
                on_click=state.change_study,
                args=(_restore_outdated,),
            )


def _restore_outdated(study: Study) -> Study:
    # They keep their rule's name, since bringing them back is no wish of the person's own.
    return study.decide(
        replace(study.dropped[name], action=Action.RESTORE, reason=_EARLIER, on_earlier_data=False)
        for name in study.outdated
    )
