"""Below the main figure: the table, warnings, checks, validation and methods."""

from collections.abc import Callable

import streamlit as st

from workbench.figures import survival
from workbench.figures.checks import check_figures, stability_figure
from workbench.figures.effects import effects_figure
from workbench.figures.features import sample_note
from workbench.inference import checks
from workbench.inference.comparison import Comparison
from workbench.inference.effects import effects_of
from workbench.inference.stability import Bootstrap
from workbench.messages.text import Text, run_on
from workbench.results.naming import Naming
from workbench.results.report import Report
from workbench.results.sentences.held_out import bootstrap_caption
from workbench.results.tables.designs import chances_table, imputation_table, left_out_table
from workbench.results.tables.selected import coefficient_table, fit_table
from workbench.ui.figures import figure_downloads, show_figure
from workbench.ui.state import current_study
from workbench.ui.steps import (
    leaving_out,
    model_downloads,
    model_levels,
    model_paper,
    model_performance,
    model_predict,
    shapes,
)
from workbench.ui.steps.frame import aside, say
from workbench.ui.tables import cells_of, show_table
from workbench.ui.text import literal, problems_shown
from workbench.ui.view import setter, view
from workbench.ui.widgets import progress_bar


def show(report: Report) -> None:
    comparison = report.comparison
    if warnings := report.warnings:
        lines = "\n\n".join(map(literal, warnings))
        st.warning(lines, icon=":material/warning:")
    parts: dict[str, Callable[[Comparison], None]] = {
        "Effects": _effects,
        "Coefficients": _coefficients,
        "Tests and contrasts": model_levels.show,
        "Fit": lambda _: _fit(report),
        "Predict": model_predict.show,
        "Checks": _checks,
        "Stability": _stability,
        "For a paper": model_paper.show,
        "All downloads": model_downloads.every_file,
    }
    if comparison.after.fit.shrinkage:
        del parts["Tests and contrasts"]
        parts = {"Effects": _effects, "Equation": model_performance.equation} | parts
        if report.performance and report.performance.auc:
            parts = {"Cut-offs": lambda _: model_performance.cut_offs(report)} | parts
    for tab, part in zip(
        st.tabs(list(parts), key="model_tab", on_change="rerun"), parts.values(), strict=True
    ):
        if tab.open:
            with tab, problems_shown():
                part(comparison)


def _effects(comparison: Comparison) -> None:
    if effects_of(comparison):
        with st.spinner("Drawing the effects…"):
            figure, caption = effects_figure(comparison)
        show_figure(figure, "effects", width="content")
        aside(caption)
        figure_downloads(figure, "effects")
    if chances := chances_table(comparison):
        aside(chances.named(Naming(comparison.study)).title)
        show_table(chances)
    if curves := survival.survival_figure(comparison):
        show_figure(curves, "survival", width="content")
        aside(survival.CAPTION)


def _fit(report: Report) -> None:
    table, text = st.columns([42, 58], gap="medium")
    table.table(cells_of(fit_table(report.comparison)).set_index(""), border="horizontal")
    with text:
        say(run_on(report.what_changed))
        model_performance.rival(report)


def _coefficients(comparison: Comparison) -> None:
    study, standardised = comparison.study, comparison.reporting.standardised
    aside(Naming(study)(Text("The model is of ", study.family.subject(study.outcome), ".")))
    if confirmed := comparison.confirmed:
        aside("On the confirmation rows:")
        show_table(coefficient_table(comparison, confirmed, standardised))
        aside("On the rows that the selection saw:")
    show_table(coefficient_table(comparison, comparison.after, standardised))
    for other in filter(None, [imputation_table(comparison), left_out_table(comparison)]):
        aside(f"{other.title}:")
        show_table(other)


def _checks(comparison: Comparison) -> None:
    with st.spinner("Checking the residuals…"):
        diagnosis = checks.diagnose(comparison.study)
        figures = check_figures(comparison.study, diagnosis) if diagnosis else {}
    if diagnosis is None:
        st.info(checks.UNAVAILABLE)
        return
    if diagnosis.bends and (offered := shapes.suggested(current_study())):
        shapes.offer(current_study(), offered, primary=False)
    for start in range(0, len(diagnosis.checks), 2):
        for check, column in zip(
            diagnosis.checks[start:], st.columns(2, gap="medium"), strict=False
        ):
            with column:
                sign = ":material/check_circle:" if check.passed else ":material/warning:"
                st.markdown(f"{sign} **{check.title}.** {literal(check.verdict)}")
                leaving_out.offer(current_study(), check.flagged, f"leave_out_{check.key}")
                if check.key in figures:
                    show_figure(figures[check.key], f"check_{check.key}")
    aside(sample_note(comparison.study))


def _stability(comparison: Comparison) -> None:
    bootstrap = Bootstrap(comparison.study)
    aside(bootstrap_caption(bootstrap))
    if not (bootstrap.is_quick or bootstrap.is_done or view().resample):
        st.button("Run the resamples", on_click=setter("resample"), args=(True,))
        return
    with progress_bar("Resampling…"):
        figure = stability_figure(comparison.study, bootstrap.keep_rates())
    show_figure(figure, "stability")
    figure_downloads(figure, "stability")
