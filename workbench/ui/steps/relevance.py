"""Step 2: drop the features that say little about the response."""

import streamlit as st

from workbench.figures import features
from workbench.messages.wording import counted, listed, sentence
from workbench.results.findings import bent_message
from workbench.selection import Decision, Step
from workbench.selection.advice import cautions
from workbench.selection.advice.costs import cost_of
from workbench.selection.rowset import without
from workbench.selection.rules.recommended import WeakAlone
from workbench.selection.rules.shapes import bent_features
from workbench.selection.rules.thresholds import Top, Weak
from workbench.study import Study
from workbench.ui.figures import show_figure
from workbench.ui.state import current_study
from workbench.ui.steps import advice, feature, scales
from workbench.ui.steps.frame import (
    Heading,
    aside,
    decision_button,
    figure_and_panel,
    guide,
    say,
)
from workbench.ui.text import literal, show_warning
from workbench.ui.view import setter, view
from workbench.ui.widgets import bound_number

_NONE_LEFT = "No features are left. Restore one below, or use Undo."
_GUIDE = """
Each bar is one feature's correlation with the response, taken alone: blue to the right when they
rise together, red to the left when one falls as the other rises. Its length is the feature's
**relevance**. A category with several levels has no direction, so its bar is grey.

A bar that ends in the shaded band is weak alone. Such a feature is suggested for dropping only
when it also adds nothing beside the others, because a weak feature can matter once another is
known. You may also drop whatever you could not explain to a reader, and the advice will follow.
"""


def render() -> None:
    study = current_study()
    if offered := scales.suggested(study):
        Heading(2, "First, is each column on the right scale?").buttons(next_is_primary=False)
        scales.offer(study, offered)
        return
    heading = Heading(2, f"Which variables say little about {literal(study.response)}?")
    if study.rules.recommends:
        advice.recommended(study)
    rule = (
        WeakAlone.under(study.rules) if study.rules.recommends else Weak(study.rules.min_relevance)
    )
    weak = rule.suggest(study.situation)
    names = [] if study.rules.recommends else [drop.feature for drop in weak]
    useful = cautions.weak_but_useful(study.analysis, study.kept_names, names)
    heading.buttons(next_is_primary=len(useful) == len(weak))
    name, wide = feature.open_feature(study), features.is_wide(study)
    figure, panel = figure_and_panel()
    with figure:
        if wide:
            show_figure(features.relevance_distribution(study), "distribution")
            aside(f"The {features.BARS_WHEN_WIDE} most relevant:")
        show_figure(features.relevance_figure(study, name), "relevance", feature.open_clicked)
        with st.container():
            for caution in cautions.suspiciously_strong(study.analysis, study.kept_names)[:2]:
                show_warning(caution.message)
        if coded := study.family.correlated_as:
            aside(f"These correlations have the outcome {coded}.")
        guide(_GUIDE)
    with panel:
        advice.advice_switch(study)
        with st.container(gap="xsmall"):
            if study.rules.recommends:
                _recommend(study, weak)
            else:
                advice.rule_slider(study, "min_relevance", "Weak: relevance below", (0.1, 0.3))
                _suggest(study, weak, useful)
                if wide:
                    _keep_top(study)
            going = {drop.feature for drop in weak} | {
                gone for gone, why in study.dropped.items() if why.rule
            }
            if not study.aim and (bent := [n for n in bent_features(study.analysis) if n in going]):
                st.info(literal(f"{bent_message(bent)} Step 5 tries curves, even after a drop."))
        st.space("xxsmall")
        feature.feature_picker(study, name)
        show_figure(features.scatter_figure(study, name, height=190), "scatter")
        feature.drop_or_restore(study, name, Step.MANUAL)
        aside(features.sample_note(study))


def _recommend(study: Study, weak: list[Decision]) -> None:
    found, reasons = advice.recommended(study), advice.reasons(study)
    if not found.beats_chance and len(found.candidates):
        show_warning(reasons.nothing_found())
        if weak:
            decision_button(f"Drop all {len(weak):,}", weak, "suggestion", primary=True)
        return
    if weak:
        names = listed([drop.feature for drop in weak[::-1]], 3)
        cost = sentence(cost_of(study, weak))
        say(f"Weak alone, and not needed beside the others: {names}. {cost}")
        decision_button(_label(weak), weak, "suggestion", primary=True)
        advice.show_reasons(weak)
    else:
        say("Nothing needs to go here." if study.kept_names else _NONE_LEFT)
    chosen = without(found.names, [*found.required, *study.dropped])
    for name in WeakAlone.under(study.rules).weak(study.situation, chosen)[:2]:
        aside(f"'{name}' is weak alone, but stays: it {reasons.in_favour(name)}.")


def _label(weak: list[Decision]) -> str:
    return f"Drop these {len(weak):,}" if len(weak) > 1 else "Drop this one"


def _suggest(study: Study, weak: list[Decision], useful: list[cautions.Caution]) -> None:
    if not weak:
        say("No kept feature is below the threshold." if study.kept_names else _NONE_LEFT)
        return
    names = [drop.feature for drop in weak]
    say(f"Weak: {listed(names, 3)}. {sentence(cost_of(study, weak))}")
    decision_button(
        _label(weak),
        weak,
        "suggestion",
        primary=len(useful) < len(weak),
    )
    if useful:
        spared = [caution.feature for caution in useful]
        show_warning(
            useful[0].message + (f" Likewise {listed(spared[1:], 2)}." if spared[1:] else "")
        )
        if rest := [drop for drop in weak if drop.feature not in spared]:
            label = f"Drop only the other {counted(len(rest), 'feature')}"
            decision_button(label, rest, "spare", help=cost_of(study, rest))


def _keep_top(study: Study) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        top = bound_number("view_top", min(view().top, len(study.features)), setter("top"))
        st.number_input("Or keep the top k", 1, len(study.features), width=150, **top)
        drops = Top(view().top).suggest(study.situation)
        if drops:
            decision_button(f"Keep the top {view().top:,}", drops, "top")
    if drops:
        aside(sentence(cost_of(study, drops)))
