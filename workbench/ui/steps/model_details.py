"""Below the main figure: the table, warnings, checks, validation and methods."""

import pandas as pd
import streamlit as st

from workbench.figures import survival
from workbench.figures.effects import effects_figure
from workbench.figures.features import sample_note
from workbench.figures.model import check_figures, stability_figure
from workbench.inference import checks
from workbench.inference.comparison import Comparison
from workbench.inference.stability import Bootstrap
from workbench.results import design_tables, narrative, tabulation
from workbench.results.held_out import bootstrap_caption
from workbench.results.methods import outcome_text
from workbench.results.outline import Results
from workbench.ui.figures import figure_downloads, show_figure
from workbench.ui.state import current_study
from workbench.ui.steps import model_downloads, model_paper, model_predict, shapes
from workbench.ui.steps.frame import aside, say
from workbench.ui.text import literal, problems_shown
from workbench.ui.view import setter, view
from workbench.ui.widgets import progress_bar


def show(results: Results) -> None:
    comparison = results.comparison
    if warnings := results.warnings:
        lines = "\n\n".join(map(literal, warnings))
        st.warning(lines, icon=":material/warning:")
    parts = {
        "Effects": _effects,
        "Coefficients": _coefficients,
        "Fit": _fit,
        "Predict": model_predict.show,
        "Checks": _checks,
        "Stability": _stability,
        "For a paper": model_paper.show,
        "All downloads": model_downloads.every_file,
    }
    for tab, part in zip(
        st.tabs(list(parts), key="model_tab", on_change="rerun"), parts.values(), strict=True
    ):
        if tab.open:
            with tab, problems_shown():
                part(comparison)


def _effects(comparison: Comparison) -> None:
    if comparison.study.kept_names:
        with st.spinner("Drawing the effects…"):
            figure, caption = effects_figure(comparison)
        show_figure(figure, "effects", width="content")
        aside(caption)
        figure_downloads(figure, "effects")
    if len(table := design_tables.rating_table(comparison)):
        aside(
            "How the chance of each rating differs, in percentage points, with ordinary intervals:"
        )
        _table(table)
    if curves := survival.survival_figure(comparison):
        show_figure(curves, "survival", width="content")
        aside(survival.CAPTION)


def _fit(comparison: Comparison) -> None:
    table, text = st.columns([42, 58], gap="medium")
    table.table(tabulation.fit_table(comparison), border="horizontal")
    with text:
        say(" ".join(narrative.what_changed(comparison)))


def _coefficients(comparison: Comparison) -> None:
    aside(" ".join(tabulation.shape_note(comparison.study)))
    standardised = comparison.reporting.standardised
    if ratio := comparison.after.family.ratio:
        aside(f"{ratio}s are for {outcome_text(comparison.study)}.")
    if not standardised:
        aside(" ".join(tabulation.response_unit(comparison.study)))
    if confirmed := comparison.confirmed:
        aside("On the confirmation rows:")
        _table(tabulation.confirmed_table(comparison, confirmed, standardised))
        aside("On the rows that the selection saw:")
    _table(tabulation.reading_table(comparison, standardised))
    if len(table := design_tables.imputation_table(comparison)):
        aside("Pooled over the imputations, beside the estimates from the complete rows alone:")
        _table(table)


def _table(terms: pd.DataFrame) -> None:
    # By default it would end neatly after ten rows, and look complete.
    st.dataframe(terms, hide_index=True, height="content")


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
