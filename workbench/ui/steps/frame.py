"""What every step has: its question, Back and Next, and the folded guide."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from workbench.messages.text import Words
from workbench.selection import Decision
from workbench.study import Study
from workbench.ui.navigation import STEPS
from workbench.ui.state import change_study, current_study
from workbench.ui.steps.open_questions import show_open_questions
from workbench.ui.text import literal
from workbench.ui.widgets import button_about


class Heading:
    """The question at once; Back and Next when the page knows whether it has a better button."""

    def __init__(self, step: int, question: str) -> None:
        self._step = step
        row = st.container(
            key="heading", horizontal=True, vertical_alignment="center", gap="xsmall"
        )
        row.title(question, anchor=False, width="stretch")
        self._row = row.container(horizontal=True, gap="xsmall", width="content", wrap=False)
        if step > 1:
            with st.container(key="notices_questions", gap="xsmall"):
                show_open_questions(current_study())
                if current_study().options.planned and step < len(STEPS):
                    aside("This analysis was planned, so nothing is suggested. Look, and go on.")

    def buttons(self, next_is_primary: bool, next_blocked: bool = False) -> None:
        index = self._step - 1
        if self._row.button("Back", disabled=index == 0, key="back"):
            st.switch_page(STEPS[index - 1].page())
        if self._step < len(STEPS) and self._row.button(
            "Next",
            type="primary" if next_is_primary else "secondary",
            key="next",
            disabled=next_blocked,
        ):
            st.switch_page(STEPS[index + 1].page())


def figure_and_panel() -> Sequence[DeltaGenerator]:
    figure, panel = st.columns([69, 31])
    return figure.container(gap="xsmall"), panel.container(gap="xsmall")


def guide(text: str) -> None:
    with st.expander("How to read this"):
        st.markdown(text)


def say(text: Words) -> None:
    st.markdown(literal(text))


def aside(text: Words) -> None:
    if text:
        st.caption(literal(text))


def decision_button(
    label: str, decisions: Sequence[Decision], key: str, primary: bool = False, help: str = ""
) -> None:
    def take(study: Study) -> Study:
        # A second click can arrive before the page is redrawn.
        return study.decide(filter(study.is_open, decisions))

    button_about(
        [(one.feature, one.action, one.subject) for one in decisions],
        literal(label),
        key,
        change_study,
        take,
        type="primary" if primary else "secondary",
        help=literal(help) or None,
        width="stretch",
    )
