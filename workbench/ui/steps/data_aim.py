"""Step 1's question of what the model is for, and what each answer asks in turn."""

from dataclasses import replace

import streamlit as st

from workbench.selection import Step
from workbench.selection.advice.forecast import why_not_predicted
from workbench.selection.settings import EXPLAIN, PREDICT
from workbench.study import Study
from workbench.ui import state
from workbench.ui.steps.requests import request
from workbench.ui.text import literal, show_warning
from workbench.ui.widgets import bound

_EXPLAINING, _ONE_VARIABLE = "Explaining the response", "Studying one variable"
_PREDICTING, _PLANNED = "Predicting new rows", "A planned analysis"
# Only a study that an earlier release saved has no aim.
_FITTING = "The closest fit, overlap allowed"
_ABOUT = (
    "To explain, the advice looks for a few features that hardly overlap, each on a fitting scale. "
    "For one variable, it also keeps whatever may confound it. To predict, it lets features "
    "overlap and bend, and shrinks the estimates. A planned analysis fits the model that you name."
)


def choose_aim(study: Study) -> None:
    # A widget's callback outlives the visit, so it must not hold the study.
    subject = study.table.name, study.response

    def change(chosen: str) -> None:
        st.session_state["wants_a_focus"] = subject if chosen == _ONE_VARIABLE else None
        state.change_study(lambda now: _aiming(now, chosen))
        if (options := state.current_study().options).planned != (chosen == _PLANNED):
            request(options=replace(options, planned=chosen == _PLANNED))

    is_focused = study.focused or st.session_state.get("wants_a_focus") == subject
    now = _ONE_VARIABLE if is_focused else _EXPLAINING if study.rules.aim else _FITTING
    now = _PREDICTING if study.rules.aim == PREDICT else now
    now = _PLANNED if study.options.planned else now
    st.selectbox(
        "What is the model for?",
        (_EXPLAINING, _PREDICTING, _ONE_VARIABLE, _PLANNED, *[_FITTING] * (now == _FITTING)),
        help=_ABOUT,
        **bound("aim", now, change),
    )
    if now == _ONE_VARIABLE:
        _focus(study)
    if now == _PREDICTING and (why := why_not_predicted(study.options, study.focused)):
        show_warning(f"{why} The estimates will not be shrunken.")


def _aiming(study: Study, chosen: str) -> Study:
    if study.focused and chosen != _ONE_VARIABLE:
        study = study.unpin(study.focused)
    return replace(
        study,
        rules=replace(study.rules, aim={_FITTING: None, _PREDICTING: PREDICT}.get(chosen, EXPLAIN)),
    )


def _focus(study: Study) -> None:
    def change(name: str | None) -> None:
        def refocused(now: Study) -> Study:
            freed = now.unpin(now.focused, step=Step.MANUAL) if now.focused else now
            return freed.focus(name) if name else freed

        state.change_study(refocused)

    st.selectbox(
        "Variable of interest",
        study.features,
        index=None,
        placeholder="None",
        help=(
            "The one feature that you want to know about. Whatever predicts it then stays too, "
            "which makes its ordinary interval valid."
        ),
        **bound("focus", study.focused, change),
    )
    if study.focused:
        options = study.options
        st.multiselect(
            literal(f"Which columns were measured after {study.focused}?"),
            [name for name in study.features if name not in study.pinned],
            placeholder="None",
            select_all=False,
            help=(
                "They may be its consequences, so adjusting for them would bias it. They move to "
                "the columns to ignore."
            ),
            **bound(
                "later",
                [],
                lambda names: request(options=replace(options, ignore=(*options.ignore, *names))),
            ),
        )
