"""Step 6: the model before and after, and what can be claimed."""

from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import streamlit as st

from workbench.errors import NoRoom, WorkbenchError
from workbench.figures.coefficients import coefficient_figure
from workbench.inference.comparison import Comparison
from workbench.inference.effects import effects_of
from workbench.inference.interval_advice import interval_advice
from workbench.inference.robustness import robust_decision
from workbench.inference.validation import validate
from workbench.messages.notices import Answer, Voice
from workbench.messages.text import run_on
from workbench.messages.wording import capitalised, counted, percent
from workbench.results.findings import nothing_found, remedy_for
from workbench.results.report import Report
from workbench.results.sentences.effects import effects_preface
from workbench.results.tables.designs import focus_table
from workbench.selection import Step
from workbench.selection.settings import MOST_FEATURES
from workbench.study import Study
from workbench.ui.figures import show_figure
from workbench.ui.notices import advised_answer, show_notices
from workbench.ui.state import change_study, current_study
from workbench.ui.steps import feature, model_details, model_downloads, model_performance, requests
from workbench.ui.steps.frame import Heading, aside, guide, say
from workbench.ui.tables import show_table
from workbench.ui.text import bullets, literal, problems_shown, show_problem, show_warning
from workbench.ui.widgets import bound, button_about, progress_bar

_GUIDE = """
Each mark is a coefficient: how the response differs between rows that differ in that feature and
agree in the others. It is an association, not a cause. **Standardised** coefficients are in
standard deviations, so they can be compared. Grey circles use all the features, orange squares
your selection. A line that crosses the dashed one cannot be told from no association.

Choosing features by looking at the response makes **ordinary** intervals too narrow; the ticks mark
them. **Selection-corrected** intervals allow for the advice, and survive a pin, a drop or the swap
of a near twin, but not a hunt for small p values. **Selection-adjusted** ones hold however you
chose. **Confirmed** ones come from rows that the selection never saw.

Lower AIC and BIC are better, on the same rows. With weights or imputation there are none.
"""


def render() -> None:
    study = current_study()
    Heading(6, "What does the model say, and what can you claim?").buttons(next_is_primary=False)
    try:
        with st.container(key="notices_model"), st.spinner("Fitting the models…"):
            comparison = study.compare()
            effects_of(comparison)
            interval_advice(comparison)
    except (WorkbenchError, NoRoom) as problem:
        show_problem(problem)
        if not study.kept_names:
            feature.bring_back(study, Step.MANUAL)
        model_downloads.study_only(study)
        return
    report = Report(comparison, Voice.APP)
    answer, figure = (
        column.container(gap="xsmall") for column in st.columns([45, 55], gap="medium")
    )
    is_forecast = study.is_shrunken and bool(study.kept_names)
    if is_forecast:
        with answer, problems_shown():
            model_performance.lead(report)
    with figure:
        _buttons(comparison)
        if is_forecast and report.performance:
            model_performance.figures(report)
        elif study.kept_names:
            drawn, caption = coefficient_figure(comparison)
            show_figure(drawn, "coefficients")
            aside(caption)
            _options(comparison)
    with answer:
        # Without estimates there is no answer to read, so the way to them comes first.
        remedies = list(filter(None, [remedy_for(comparison)]))
        if needed := advised_answer(remedies):
            show_notices(remedies, requests.answer, "remedy", primary=needed)
        if nothing := nothing_found(study):
            show_warning(nothing)
        with st.expander("What each feature does") if is_forecast else nullcontext():
            _effects(report)
        validated = st.container(key="validated" + "_again" * is_forecast, gap="xsmall")
        _advice(report)
        show_notices([] if needed else remedies, requests.answer, "remedy")
        aside(run_on([report.what_changed[0], *report.interval_limits]))
    model_details.show(report)
    guide(_GUIDE)
    # Last, because on a large table it takes the longest.
    if not (study.is_as_planned or is_forecast):
        with validated, problems_shown():
            with progress_bar("Validating on held-out rows…"):
                validate(study)
            headline, *limits = report.validation_sentences
            say(headline)
            aside(run_on(limits))
            if report.confusion:
                with st.expander("What is mistaken for what"):
                    show_table(report.confusion)
    model_downloads.prepare(study)


def _buttons(comparison: Comparison) -> None:
    waiting = bool(comparison.study.options.holdout) and comparison.study.look is None
    needed = advised_answer(filter(None, [remedy_for(comparison)]))
    is_blocked = bool(interval_advice(comparison).answer or needed)
    if waiting:
        st.button(
            "Fit on the confirmation rows",
            type="secondary" if is_blocked else "primary",
            width="stretch",
            on_click=change_study,
            args=(Study.confirm,),
            help="Do this once, when the selection is final. Later changes are marked in the "
            "report.",
        )
    model_downloads.main_buttons(comparison, primary=not (waiting or is_blocked))


def _advice(report: Report) -> None:
    comparison, advice = report.comparison, interval_advice(report.comparison)
    if comparison.misfit:
        show_warning(f"{comparison.misfit.finding} Do not report them.")
    else:
        (st.warning if advice.answer else st.info)(literal(report.naming(advice.text)))
    # Step 1's questions come again here, since their answers change every number.
    open_questions = [question.notice for question in comparison.study.analysis.questions]
    show_notices(open_questions, requests.answer, "question", in_view=1)
    if advice.answer:
        answer = advice.answer
        button_about(answer, literal(answer.label), "advice", _follow, answer, type="primary")


def _follow(answer: Answer) -> None:
    if answer.option == "hc3":
        change_study(lambda study: study.decide(filter(study.is_open, [robust_decision(study)])))
    else:
        requests.answer(answer)


def _focus(report: Report) -> None:
    show_table(focus_table(report.comparison))
    aside(run_on(report.focus_reasons))


def _effects(report: Report) -> None:
    if not report.effects:
        return
    with st.container(key="effect_sentences", gap="xsmall"):
        shown = (
            1
            if report.study.focused
            else len(report.effects)
            if report.study.is_shrunken
            else MOST_FEATURES
        )
        st.markdown(bullets(report.effects[:shown]))
        _focus(report)
        if rest := report.effects[shown:]:
            st.expander(f"The other {counted(len(rest), 'feature')}").markdown(bullets(rest))
    aside(effects_preface(report.comparison))


def _options(comparison: Comparison) -> None:
    reporting = comparison.reporting

    def setting(name: str) -> dict[str, Any]:
        def change(value: Any) -> None:
            change_study(lambda s: replace(s, reporting=replace(s.reporting, **{name: value})))

        return bound(f"reporting_{name}", getattr(reporting, name), change)

    with (
        st.expander("Units, level and errors"),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        units = {True: "Standardised", False: "Original"}
        st.radio(
            "Units",
            list(units),
            format_func=units.__getitem__,
            horizontal=True,
            **setting("standardised"),
        )
        levels = sorted({0.8, 0.9, 0.95, 0.99, reporting.level})
        st.selectbox("Level", levels, format_func=percent, width=110, **setting("level"))
        if comparison.study.analysis.has_choice_of_errors:
            st.toggle(
                capitalised(f"{comparison.study.analysis.errors(robust=True).name} errors"),
                help="They allow the spread to differ between rows.",
                **setting("robust"),
            )
