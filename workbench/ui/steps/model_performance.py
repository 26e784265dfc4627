"""Step 6 for a model that is there to predict, and what a black box would gain under any aim."""

from dataclasses import replace
from typing import Any

import streamlit as st

from workbench.figures.performance import performance_figures
from workbench.inference.black_box import black_box
from workbench.inference.comparison import Comparison
from workbench.inference.performance import horizon_of, why_no_horizon
from workbench.inference.validation import validate
from workbench.messages.text import run_on
from workbench.models.families.baseline import require_horizon
from workbench.results.naming import Naming
from workbench.results.report import Report
from workbench.results.tables.cut_offs import cut_off_table
from workbench.results.tables.equation import equation_table
from workbench.selection import StudyState
from workbench.ui.figures import show_figure
from workbench.ui.state import change_study
from workbench.ui.steps.frame import aside, say
from workbench.ui.tables import show_table
from workbench.ui.text import literal
from workbench.ui.widgets import bound_number, progress_bar


def _set(**changes: Any) -> None:
    def changed(study: Any) -> Any:
        if "horizon" in changes:
            require_horizon(study.outcome, changes["horizon"])
        return replace(study, reporting=replace(study.reporting, **changes))

    change_study(changed)


def lead(report: Report) -> None:
    study = report.study
    with progress_bar("Validating on held-out rows…"):
        validate(study)
    headline, *rest = [*report.performance_sentences, *report.validation_sentences]
    with st.container(key="validated", gap="xsmall"):
        st.markdown(f"**{literal(headline)}**")
        say(run_on(rest))
    if study.family.follow_up(study.outcome):
        horizon(study)
    if report.confusion:
        show_table(report.confusion)


def horizon(study: StudyState) -> None:
    if why := why_no_horizon(study.outcome):
        aside(why)
        return
    label = literal(f"Predict the event by this value of {Naming(study).axis(study.response)}")
    st.number_input(
        label,
        format="%g",
        step=1.0,
        **bound_number("horizon", horizon_of(study), lambda at: _set(horizon=at)),
    )


def figures(report: Report) -> None:
    assert report.performance is not None
    drawn = performance_figures(report.study, report.performance)
    for column, (name, (figure, caption)) in zip(
        st.columns(len(drawn)), drawn.items(), strict=True
    ):
        with column:
            show_figure(figure, name)
            aside(caption)


def cut_offs(report: Report) -> None:
    given = report.study.reporting.cut_off
    own = bound_number(
        "cut_off", 0.5 if given is None else given, lambda chance: _set(cut_off=chance)
    )
    st.number_input(
        "Add a cut-off of your own, from 0 to 1", format="%g", step=0.05, width=280, **own
    )
    show_table(cut_off_table(report.performance))


def equation(comparison: Comparison) -> None:
    show_table(equation_table(comparison))
    aside("The sheet 'Score a row' in results.xlsx works this out for a row that you type in.")


def rival(report: Report) -> None:
    if not report.study.reporting.black_box:
        aside("A model that nobody can read may predict better. Usually it gains little.")
        st.button("What would a black box gain?", on_click=lambda: _set(black_box=True))
        return
    with progress_bar("Growing trees on the same folds…"):
        black_box(report.study)
    say(run_on(report.black_box_sentences))
    st.button(
        "Leave this out of the report", type="tertiary", on_click=lambda: _set(black_box=False)
    )
