"""The open feature: choosing it, and dropping or restoring it."""

import streamlit as st

from workbench.results.findings import nothing_found
from workbench.selection import Step
from workbench.selection.advice.costs import cost_of_toggling
from workbench.study import Study
from workbench.ui.figures import Mark
from workbench.ui.state import change_study
from workbench.ui.steps.frame import aside
from workbench.ui.steps.pins import pin_box, pin_reason
from workbench.ui.text import literal
from workbench.ui.view import view, viewing
from workbench.ui.widgets import bound, button_about, take_text

_MOST_BUTTONS = 12


def open_feature(study: Study) -> str:
    return view().feature or study.analysis.most_relevant(study.features)[0]


def open_clicked(mark: Mark) -> None:
    view().feature = mark["feature"]


def feature_picker(study: Study, name: str) -> None:
    ranked = study.analysis.most_relevant(study.features)
    st.selectbox("Feature (click the figure, or search)", ranked, **viewing("feature", name))


def reason_box(place: str, key: str) -> None:
    """`key` is the feature's own: what was typed about one must not pass to the next."""
    st.container(key=place).text_input(
        "Reason",
        key=key,
        placeholder="Your reason (optional)",
        label_visibility="collapsed",
        on_change="ignore",
    )


def drop_or_restore(study: Study, name: str, step: Step) -> None:
    dropped, box = name in study.dropped, f"why_{study.analysis.position[name]}"
    act = Study.restore if dropped else Study.drop

    def toggle(now: Study) -> Study:
        return (
            act(now, name, take_text(box), step=step) if (name in now.dropped) == dropped else now
        )

    with st.container(horizontal=True, gap="xsmall", wrap=False):
        if name in study.pinned and name not in study.options.required:
            pin_reason(study, name)
        else:
            reason_box("reason", box)
        label = "Restore" if dropped else "Drop"
        button_about((name, dropped), label, "toggle", change_study, toggle)
    pin_box(study, name, step, reason_box=box)
    why = f"Dropped: {study.dropped[name].reason or 'no reason given'}. " if dropped else ""
    aside(f"{why}If {'restored' if dropped else 'dropped'}, {cost_of_toggling(study, name)}.")


def bring_back(study: Study, step: Step) -> None:
    """One click for each dropped feature; a searchable list when they are many."""

    def restore(name: str | None) -> None:
        if name is not None:
            change_study(lambda now: now.restore(name, step=step) if name in now.dropped else now)

    names = list(study.dropped)[::-1]
    if not names:
        return
    row = st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="bring_back")
    row.caption("Bring back:", width="content")
    for name in names[:_MOST_BUTTONS]:
        key = f"restore_{study.analysis.position[name]}"
        row.button(
            literal(name),
            key=key,
            on_click=restore,
            args=(name,),
            icon=":material/add:",
            type="tertiary",
        )
    if len(names) > _MOST_BUTTONS:
        hint = f"any of the {len(names):,}"
        row.selectbox(
            "Bring back",
            names,
            placeholder=hint,
            index=None,
            label_visibility="collapsed",
            width=220,
            **bound("restore_any", None, restore),
        )


def needs_features(study: Study, fewest: int, what: str, step: Step) -> bool:
    """Says so when too few are kept for this step."""
    if len(study.kept_names) >= fewest:
        return False
    left = "No features are left" if not study.kept_names else "Only one feature is left"
    if not study.kept_names and (nothing := nothing_found(study)):
        st.info(literal(nothing))
        return True
    st.info(
        f"{left}, and {what}. Bring one back, or use Undo."
        if study.dropped
        else f"{left}, and {what}."
    )
    bring_back(study, step)
    return True
