"""The controls for features that must stay in the model."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from workbench.selection import Action, Decision, Step
from workbench.selection.rowset import without
from workbench.study import Study
from workbench.ui.state import change_study
from workbench.ui.widgets import bound, take_text

_MUST_STAY = "Must stay in the model"


def pin_box(
    study: Study,
    name: str,
    step: Step,
    key: str = "pin",
    label: str = _MUST_STAY,
    reason_box: str = "",
) -> None:
    def change(on: bool) -> None:
        reason = take_text(reason_box) if on and reason_box else ""
        change_study(
            lambda now: now.pin(name, reason, step=step) if on else now.unpin(name, step=step)
        )

    st.checkbox(
        label, disabled=name in study.options.required, **bound(key, name in study.pinned, change)
    )


def pin_reason(study: Study, name: str) -> None:
    """For those who tick the box first, and then say why."""

    def change(text: str) -> None:
        def reworded(now: Study) -> Study:
            pin = _pin_of(now, name)
            all_ = (replace(d, reason=text.strip()) if d is pin else d for d in now.decisions)
            return replace(now, decisions=tuple(all_))

        change_study(reworded)

    pin = _pin_of(study, name)
    st.container(key="reason").text_input(
        "Why it must stay",
        placeholder="Why it must stay (optional)",
        label_visibility="collapsed",
        **bound(f"why_pinned_{study.analysis.position[name]}", pin.reason if pin else "", change),
    )


def _pin_of(study: Study, name: str) -> Decision | None:
    pins = (one for one in study.decisions[::-1] if (one.feature, one.action) == (name, Action.PIN))
    return next(pins, None)


def pin_list(study: Study, step: Step) -> None:
    st.multiselect(
        _MUST_STAY,
        study.features,
        placeholder="None",
        select_all=False,
        help="No suggestion drops these. Use it for what your question or your field requires.",
        **bound("pins", list(study.pinned), lambda names: _set_pins(names, step)),
    )


def _set_pins(names: Sequence[str], step: Step) -> None:
    def change(study: Study) -> Study:
        for name in without(study.pinned, names):
            study = study.unpin(name, step=step)
        for name in names:
            study = study.pin(name, step=step)
        return study

    change_study(change)
