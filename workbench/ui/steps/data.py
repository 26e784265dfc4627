"""Step 1: the data, the response and the columns' roles."""

from dataclasses import replace

import streamlit as st

from sample_data.catalogue import SAMPLES
from workbench.messages.notices import Urgency
from workbench.results.findings import opening_questions
from workbench.ui import state
from workbench.ui.drafts import Draft
from workbench.ui.notices import advised_answer, show_notices
from workbench.ui.steps import data_choice, data_profile, data_roles, requests
from workbench.ui.steps.frame import Heading, aside, guide
from workbench.ui.text import literal, show_warning

_GUIDE = """
The **response** is what you want to explain: a number, or a column with two outcomes. Every other
usable column is a candidate **feature**. Check each column's kind, and read what was assumed.

Both models use the same rows: those complete in the response and in every candidate. If one column
costs many rows, ignore it or fill its blanks.

**Confirmation rows** are locked away now and play no part in the selection, so a model fitted on
them in step 6 has honest intervals. Choose them before you go on.
"""


def render() -> None:
    now = state.visit()
    shown = now.draft or now.work
    advised = (
        advised_answer(opening_questions(shown.study)) if shown.study and not now.draft else None
    )
    Heading(1, "What do you want to explain?").buttons(
        not (now.draft or advised), next_blocked=now.draft is not None
    )
    with st.container(key="notices_data"):
        if now.draft:
            _show_draft(now.draft)
        elif now.waiting:
            _show_waiting()
    controls, overview = (
        column.container(gap="xsmall") for column in st.columns([34, 66], gap="medium")
    )
    with controls:
        data_choice.choose_data(shown)
        if shown.table:
            data_roles.choose_roles(shown, shown.table)
        data_roles.reading_options(shown)
    with overview:
        if shown.setup.source.sample:
            sample = SAMPLES[shown.setup.source.sample]
            aside(f"{sample.shows} {sample.credit}")
        if shown.table:
            data_profile.show_table(shown, shown.table, advised)
        guide(_GUIDE)


def _show_draft(draft: Draft) -> None:
    now = state.visit()
    if draft.problem:
        advised = advised_answer([draft.problem])
        # What one click settles is a question, and no failure.
        problem = replace(draft.problem, urgency=Urgency.QUESTION) if advised else draft.problem
        show_notices([problem], requests.answer, "problem", primary=advised)
    else:
        show_warning(draft.question)
    row = st.container(horizontal=True, vertical_alignment="center")
    if draft.study:
        row.button("Discard and continue", type="primary", on_click=state.accept_draft)
    row.button("Keep my earlier work", on_click=setattr, args=(now, "draft", None))
    row.caption(literal(f"Your study of '{now.work.setup.source.name}' has not been changed."))


def _show_waiting() -> None:
    now = state.visit()
    assert now.waiting is not None
    saved = now.waiting
    row = st.container(horizontal=True, vertical_alignment="center")
    how = (
        "Choose the same attributes under Sequences and press Use in the wizard again"
        if saved.preselected
        else f"Upload '{saved.data.name}' again"
    )
    waiting = f"Your study of '{saved.response}' is waiting for its data."
    row.info(
        literal(f"{waiting} {how}, and it resumes with all its decisions."),
        icon=":material/history:",
    )
    row.button("Forget it", on_click=setattr, args=(now, "waiting", None))
