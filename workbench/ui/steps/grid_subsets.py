"""The two subsets that the grid marks: choosing, saving and adopting them."""

import pandas as pd
import streamlit as st

from workbench.figures.grid import outlined_subset
from workbench.figures.grid_choices import GridChoices, subset_names
from workbench.messages.wording import listed
from workbench.selection import Step
from workbench.selection.review import subsets
from workbench.selection.rowset import Names
from workbench.study import Study
from workbench.ui.state import change_study
from workbench.ui.steps.frame import aside
from workbench.ui.steps.grid_layout import choosing
from workbench.ui.text import literal, problems_shown
from workbench.ui.widgets import bound_number, take_text


def choose(study: Study, layout: pd.DataFrame) -> dict[str, Names]:
    """The subsets on show, by title."""
    now, names = GridChoices.of(study), subset_names(study)
    row = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
    row.selectbox("Outline", names, **choosing("first_subset", now.first_subset))
    row.selectbox(
        "Compare with",
        names,
        index=None,
        placeholder="Top k, best k or a saved subset",
        **choosing("second_subset", now.second_subset),
    )
    if set(now.outlined) & {subsets.TOP, subsets.BEST}:
        row.number_input(
            "k",
            1,
            len(study.features),
            width=125,
            **choosing("size", now.size_in(study), bound_number),
        )
    shown = {}
    for name in now.outlined:
        with problems_shown(), st.spinner("Searching for the best subsets…"):
            title, members = outlined_subset(study, layout, name)
            shown[title] = members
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
