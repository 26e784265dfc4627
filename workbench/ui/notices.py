"""Notices on a page, with a button for each answer."""

from collections.abc import Callable, Iterable

import streamlit as st

from workbench.messages.notices import Answer, Notice, Urgency, Voice
from workbench.messages.wording import counted
from workbench.ui.text import literal, show_problem, show_warning
from workbench.ui.widgets import button_about

OnAnswer = Callable[[Answer], None]


def advised_answer(notices: Iterable[Notice]) -> Answer | None:
    return next((one for notice in notices for one in notice.answers if one.advised), None)


def with_buttons(notice: Notice) -> dict[int, Answer]:
    """The answers that one click gives, by their place among all."""
    return {place: one for place, one in enumerate(notice.answers) if one.value is not None}


def show_notices(
    notices: Iterable[Notice],
    on_answer: OnAnswer,
    key: str,
    in_view: int | None = 3,
    primary: Answer | None = None,
) -> None:
    """The most serious first, and all but `in_view` in a fold. `key` is unique on the page.

    A click calls `on_answer` as a callback, before the page is drawn again.
    """
    ranked = sorted(notices, key=lambda notice: (primary not in notice.answers, -notice.urgency))
    shown = len(ranked) if in_view is None else in_view
    for index, notice in enumerate(ranked[:shown]):
        _show(notice, on_answer, f"{key}_{index}", primary)
    if folded := ranked[shown:]:
        with st.expander(counted(len(folded), "more notice")):
            for index, notice in enumerate(folded, shown):
                _show(notice, on_answer, f"{key}_{index}")


def _show(notice: Notice, on_answer: OnAnswer, key: str, primary: Answer | None = None) -> None:
    text = notice.text(Voice.APP)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        match notice.urgency:
            case Urgency.ERROR:
                show_problem(text)
            case Urgency.WARNING:
                show_warning(text)
            case Urgency.QUESTION:
                st.info(literal(text), icon=":material/help:")
            case Urgency.NOTE:
                st.markdown(f"- {literal(text)}", width="stretch")
        if answers := with_buttons(notice):
            # In a row of their own, they wrap together and none stands apart as the likely one.
            with st.container(horizontal=True, width="content", gap="xsmall"):
                for place, answer in answers.items():
                    # A minus sign inside a line needs no escape.
                    label = literal(answer.label).replace(" \\-", " -")
                    look = "primary" if answer == primary else "secondary"
                    button_about(answer, label, f"{key}_{place}", on_answer, answer, type=look)
