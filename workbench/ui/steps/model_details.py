"""Below the main figure: the table, warnings, checks, validation and methods."""

import pandas as pd
import streamlit as st

from workbench.export.summary import model_warnings
from workbench.figures.features import sample_note
from workbench.figures.model import check_figures, stability_figure
from workbench.results import tabulation
from workbench.results.methods import methods_paragraph, outcome_text
from workbench.selection import checks, stability
from workbench.selection.comparison import Comparison
from workbench.ui.figures import figure_downloads, show_figure
from workbench.ui.steps import model_downloads
from workbench.ui.steps.frame import aside, say
from workbench.ui.text import literal
from workbench.ui.view import setter, view


def show(comparison: Comparison) -> None:
    if warnings := model_warnings(comparison):
        lines = "\n\n".join(map(literal, warnings))
        st.warning(lines, icon=":material/warning:")
    parts = {
        "Coefficients": _coefficients,
        "Checks": _checks,
        "Validation": _validation,
        "Methods": lambda comparison: say(methods_paragraph(comparison)),
        "All downloads": model_downloads.every_file,
    }
    for tab, part in zip(
        st.tabs(list(parts), key="model_tab", on_change="rerun"), parts.values(), strict=True
    ):
        if tab.open:
            with tab:
                part(comparison)


def _coefficients(comparison: Comparison) -> None:
    standardised = comparison.reporting.standardised
    if comparison.after.logistic:
        aside(f"Odds ratios are for {outcome_text(comparison.study)}.")
    if not standardised:
        aside(" ".join(tabulation.response_unit(comparison.study)))
    if confirmed := comparison.confirmed:
        aside("On the confirmation rows:")
        _table(tabulation.confirmed_table(comparison, confirmed, standardised))
        aside("On the rows that the selection saw:")
    _table(tabulation.reading_table(comparison, standardised))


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
    for start in range(0, len(diagnosis.checks), 2):
        for check, column in zip(
            diagnosis.checks[start:], st.columns(2, gap="medium"), strict=False
        ):
            with column:
                sign = ":material/check_circle:" if check.passed else ":material/warning:"
                st.markdown(f"{sign} **{check.title}.** {literal(check.verdict)}")
                show_figure(figures[check.key], f"check_{check.key}")
    aside(sample_note(comparison.study))


def _validation(comparison: Comparison) -> None:
    study = comparison.study
    scores, resamples = st.columns([42, 58], gap="medium")
    with scores:
        with st.spinner("Cross-validating…"):
            st.table(tabulation.validation_table(comparison), border="horizontal")
        aside(tabulation.validation_note(study))
    with resamples:
        aside(stability.describe(study.analysis, study.rules))
        if not (stability.is_quick(study.analysis) or view().resample):
            st.button("Run the resamples", on_click=setter("resample"), args=(True,))
            return
        bar = st.empty()
        shares = stability.keep_rates(
            study.analysis, study.rules, lambda share: bar.progress(share, "Resampling…")
        )
        bar.empty()
        figure = stability_figure(study, shares)
        show_figure(figure, "stability")
        figure_downloads(figure, "stability")
