"""Step 6's tests of terms, adjusted means and contrasts. What is chosen here joins the report."""

from dataclasses import replace
from typing import Any

import streamlit as st

from workbench.figures.levels import level_figures
from workbench.inference.comparison import Comparison
from workbench.inference.levels import compared_features
from workbench.results.document import Table
from workbench.results.naming import Naming
from workbench.results.tables import levels
from workbench.ui.figures import show_figure
from workbench.ui.state import change_study
from workbench.ui.steps.frame import aside, say
from workbench.ui.tables import show_table
from workbench.ui.widgets import bound


def show(comparison: Comparison) -> None:
    study, (feature, by) = comparison.study, compared_features(comparison.study)
    if not study.kept_names:
        return

    def choice(name: str, value: str | None) -> dict[str, Any]:
        def change(chosen: Any) -> None:
            change_study(
                lambda now: replace(now, reporting=replace(now.reporting, **{name: chosen}))
            )

        return {"index": None, "placeholder": "None"} | bound(f"reporting_{name}", value, change)

    def table(one: Table) -> None:
        named = one.named(Naming(study))
        say(named.title)
        show_table(named)

    with st.container(horizontal=True):
        st.selectbox("Compare the levels of", study.kept_names, **choice("contrasts", feature))
        st.selectbox("At each level of", study.kept_names, **choice("by", by))
    if feature:
        other = None if by == feature else by
        with st.spinner("Comparing the levels…"):
            drawn = level_figures(comparison, feature, other)
        makers = levels.means_table, levels.contrasts_table
        for column, make, (name, (figure, caption)) in zip(
            st.columns(2, gap="medium"), makers, drawn.items(), strict=True
        ):
            with column:
                show_figure(figure, name)
                aside(caption)
                table(make(comparison, feature, other))
    if by:
        table(levels.effects_by_table(comparison, by))
    table(levels.tests_table(comparison))
