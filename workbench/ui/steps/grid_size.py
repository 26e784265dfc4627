"""Step 4's question: how many features, and which of them."""

import streamlit as st

from workbench.figures.sizes import advice_figure
from workbench.messages.wording import capitalised, counted, joined, listed, sentence
from workbench.selection import Action, Decision
from workbench.selection.advice.costs import cost_of
from workbench.selection.rules.recommended import TheRest
from workbench.selection.rules.size import Cheapest
from workbench.selection.settings import MOST_FEATURES
from workbench.study import Study
from workbench.ui.figures import show_figure
from workbench.ui.steps import advice
from workbench.ui.steps.frame import aside, decision_button, say
from workbench.ui.widgets import bound_number

_NONE_LEFT = "No features are left. Restore one below, adopt a subset, or use Undo."


def suggestion(study: Study) -> list[Decision]:
    if study.rules.recommends:
        advice.recommended(study)
        return TheRest.under(study.rules).suggest(study.situation)
    with st.spinner("Finding the cheapest drops…"):
        return _cheapest(study, study.chunk_count - MOST_FEATURES)


def _cheapest(study: Study, count: int) -> list[Decision]:
    return Cheapest(len(study.kept_names) - count).suggest(study.situation)


def show(study: Study, suggested: list[Decision]) -> None:
    (_recommend if study.rules.recommends else _shrink)(study, suggested)
    aside(" ".join(f"'{name}' is {joined(members, 4)}." for name, members in study.chunks.items()))
    show_figure(advice_figure(study), "sizes")
    if study.rules.recommends and not study.options.planned:
        members: dict[str, list[str]] = {}
        for one in advice.reasons(study).alternatives[:3]:
            members.setdefault(one.other, []).append(f"'{one.member}'")
        aside(" ".join(f"'{a}' would do as well as {' or '.join(b)}." for a, b in members.items()))
        limit = bound_number(
            "max_features", study.rules.max_features, lambda n: advice.change_rules(max_features=n)
        )
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            st.caption("Recommend at most")
            st.number_input(
                "Recommend at most", 1, label_visibility="collapsed", width=130, **limit
            )


def _headline(study: Study, verdict: str) -> None:
    count = counted(study.chunk_count, "chunk" if study.chunks else "feature")
    st.markdown(f"**{count}**: {verdict}.")


def _recommend(study: Study, suggested: list[Decision]) -> None:
    found = advice.recommended(study)
    if study.options.planned:
        _headline(study, "the model was planned, so no drop is suggested")
    elif not found.beats_chance and len(found.candidates):
        say(advice.reasons(study).nothing_found())
    elif not study.kept_names and not suggested:
        say(_NONE_LEFT)
    elif not suggested:
        _headline(study, "this is the recommended set, so nothing more needs to change")
    else:
        _headline(study, f"the recommended set has {len(found.names):,}")
    if suggested:
        drops = sum(decision.action is Action.DROP for decision in suggested)
        parts = {"drop": drops, "bring back": len(suggested) - drops}
        label = " and ".join(f"{verb} {counted(n, 'feature')}" for verb, n in parts.items() if n)
        advice.show_reasons(suggested)
        decision_button(capitalised(label), suggested, "shrink", primary=True)
        aside(sentence(cost_of(study, suggested)))


def _shrink(study: Study, drops: list[Decision]) -> None:
    if not study.kept_names:
        say(_NONE_LEFT)
        return
    over = study.chunk_count > MOST_FEATURES
    _headline(
        study,
        "more than the 7 ± 2 that people can hold in mind"
        if over
        else "small enough, so nothing more needs to go",
    )
    if len(drops) > 1:
        aside(f"Down to {MOST_FEATURES} by the cheapest drops, {cost_of(study, drops)}.")
        names = listed([drop.feature for drop in drops], 20)
        decision_button(f"Drop these {len(drops):,}", drops, "shrink", primary=True, help=names)
    if study.chunk_count > 1 and (one := _cheapest(study, 1)):
        lead = "The cheapest next drop" if over else "If you want it smaller, the cheapest drop"
        aside(f"{lead} is '{one[0].feature}': {cost_of(study, one)}.")
        decision_button(f"Drop {one[0].feature}", one, "cheapest", primary=len(drops) == 1)
