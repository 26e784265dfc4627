"""The two subsets that the grid marks: choosing, saving and adopting them."""

import streamlit as st

from workbench.models.arrays import Floats
from workbench.selection import Step, Study, subsets
from workbench.selection.fitter import Names
from workbench.selection.settings import MOST_CHUNKS
from workbench.ui.state import change_study
from workbench.ui.steps.frame import aside
from workbench.ui.text import literal, problems_shown
from workbench.ui.view import view, viewing
from workbench.ui.widgets import take_text
from workbench.wording import listed


def choose(study: Study, importance: Floats) -> dict[str, Names]:
    """The subsets on show, by title."""
    now, names = view(), [subsets.CURRENT, subsets.TOP, subsets.BEST, *study.subsets]
    size = now.size or min(max(len(study.kept_names), 1), MOST_CHUNKS)
    row = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
    row.selectbox("Outline", names, **viewing("first_subset", now.first_subset))
    row.selectbox(
        "Compare with",
        names,
        index=None,
        placeholder="Top k, best k or a saved subset",
        **viewing("second_subset", now.second_subset),
    )
    if {now.first_subset, now.second_subset} & {subsets.TOP, subsets.BEST}:
        row.number_input("k", 1, len(study.features), width=125, **viewing("size", size))
    shown = {}
    for name in filter(None, [now.first_subset, now.second_subset]):
        with problems_shown(), st.spinner("Searching for the best subsets…"):
            shown[subsets.title(study, name, size)] = subsets.members(study, name, importance, size)
    for index, (title, members) in enumerate(shown.items()):
        if members != study.kept_names:
            row.button(
                literal(f"Adopt {title}"),
                key=f"adopt_{index}",
                on_click=change_study,
                args=(
                    lambda s, m=members, t=title: s.adopt(
                        m, f"adopted the subset '{t}'", Step.GRID
                    ),
                ),
            )
    return shown


def saver(study: Study) -> None:
    def save() -> None:
        change_study(lambda study: subsets.save_subset(study, take_text("subset_name")))

    with st.popover("Save subset"):
        st.text_input("A name for the features now kept", key="subset_name", on_change="ignore")
        st.button("Save", on_click=save)
        if study.subsets:
            aside(f"Saved: {listed(list(study.subsets))}. Choose one under Compare with.")
