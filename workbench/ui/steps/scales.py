"""The offer of logarithms and merged levels, which comes first as it changes the correlations."""

import streamlit as st

from workbench.figures.features import sample_note
from workbench.figures.scales import before_and_after
from workbench.results.findings import why_not_logged
from workbench.results.sentences.scales import column_reason, offer_label, offer_sentences
from workbench.selection import Decision, Step
from workbench.selection.rules.planned import Scales
from workbench.study import Study
from workbench.ui.figures import show_figure
from workbench.ui.steps.frame import aside, decision_button, figure_and_panel, guide, say
from workbench.ui.widgets import remembered

_GUIDE = """
Many measurements, such as prices, doses and populations, vary by multiples: a few values are far
larger than the rest. A straight line through them is decided by those few, and can predict less
than zero. On a **logarithmic scale** equal steps are equal multiples, so the rows spread evenly,
and the answer is given as "12% higher for each doubling".

A category's level with only a handful of rows gets an estimate that rests on those rows alone.
Such levels are **merged** by their counts, whatever the response is in them.

Either choice goes into the log and the report, and Undo takes it back.
"""


def suggested(study: Study) -> list[Decision]:
    """Once, and before any suggested drop, since those rest on the correlations as they are."""
    if not study.aim or study.recodings or any(why.rule for why in study.dropped.values()):
        return []
    with st.spinner("Looking at the scales…"):
        return Scales.under(study.rules).suggest(study.situation)


def offer(study: Study, decisions: list[Decision]) -> None:
    columns = list(dict.fromkeys(one.feature for one in decisions))
    figure, panel = figure_and_panel()
    with panel:
        for sentence in offer_sentences(study, decisions):
            say(sentence)
        decision_button(offer_label(decisions), decisions, "take_scales", primary=True)
        actions = {one.feature: one.action for one in decisions}
        refusals = [
            Decision(name, actions[name], Step.RELEVANCE, "preferred as it is") for name in columns
        ]
        decision_button("Keep the columns as they are", refusals, "keep_scales")
        aside(why_not_logged(study, Scales.under(study.rules).found(study.situation)))
    with figure:
        column = (
            st.selectbox("Show the effect on", columns, key="scale_of", width=320)
            if columns[1:]
            else columns[0]
        )
        then = remembered("rescaled study", study, lambda: study.decide(decisions))
        pictures = before_and_after(study, then, decisions, column)
        for side, title, picture in zip(
            st.columns(2), ("Now", "As suggested"), pictures, strict=True
        ):
            with side:
                st.markdown(f"**{title}**")
                show_figure(picture, f"scales_{title[0]}")
        aside(f"{column_reason(decisions, column)} {sample_note(study)}")
        guide(_GUIDE)
