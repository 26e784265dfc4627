"""What steps 2 to 4 share: the choice of advice, and a suggestion's reasons."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from workbench.selection import Action, Decision
from workbench.selection.advice.reasons import Reasons, reasons_for
from workbench.selection.advice.recommendation import Recommendation
from workbench.selection.rules.recommended import TheRest
from workbench.selection.settings import Advice
from workbench.study import Study
from workbench.ui.state import change_study
from workbench.ui.text import literal
from workbench.ui.widgets import bound

_MOST_IN_VIEW = 2


def recommended(study: Study) -> Recommendation:
    with st.spinner("Finding the best set of features…"):
        return TheRest.under(study.rules).target(study.situation)


def reasons(study: Study) -> Reasons:
    return reasons_for(recommended(study))


def change_rules(**changes: Any) -> None:
    change_study(lambda study: replace(study, rules=replace(study.rules, **changes)))


def advice_switch(study: Study) -> None:
    def switch(on: bool) -> None:
        change_rules(advice=Advice.THRESHOLDS if on else Advice.RECOMMENDED)

    st.toggle(
        "Use the paper's thresholds",
        help="The recommendation judges the features together. The thresholds of the GaCoVi "
        "paper judge each feature and each pair alone, and usually predict less well.",
        **bound("thresholds", not study.rules.recommends, switch),
    )


def rule_slider(study: Study, rule: str, label: str, presets: tuple[float, ...]) -> None:
    def move(value: float | None) -> None:
        if value is not None:
            change_rules(**{rule: round(value, 2)})

    value = float(getattr(study.rules, rule))
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    row.slider(label, 0.0, 1.0, step=0.01, **bound(rule, value, move))
    preset = bound(f"{rule}_preset", value if value in presets else None, move)
    row.segmented_control("Usual thresholds", presets, label_visibility="collapsed", **preset)


def show_reasons(decisions: Sequence[Decision]) -> None:
    """The most relevant few in view, and all of them one click away."""
    ranked = sorted(decisions, key=lambda decision: decision.action is Action.RESTORE)[::-1]
    for decision in ranked[: _MOST_IN_VIEW if len(ranked) <= _MOST_IN_VIEW else 1]:
        back = "Bring back " * (decision.action is Action.RESTORE)
        st.caption(f"{back}**{literal(decision.feature)}**: {literal(decision.reason)}.")
    if len(ranked) > _MOST_IN_VIEW:
        fold = st.popover(
            f"All {len(ranked):,} reasons", type="tertiary", key="reasons", on_change="rerun"
        )
        if fold.open:
            rows = [(one.feature, str(one.action), one.reason) for one in ranked]
            table = pd.DataFrame(rows, columns=["Feature", "Suggestion", "Reason"])
            fold.dataframe(table, hide_index=True, width=900)
