"""Curves and interactions: those that are suggested, and those that the person adds."""

from contextlib import suppress

import streamlit as st

from workbench.errors import NoRoom
from workbench.figures.effects import shapes_figure
from workbench.messages.wording import counted, joined
from workbench.models.search.shape_columns import MOST_ROWS
from workbench.models.shapes import objection
from workbench.selection import Action, Decision, Step
from workbench.selection.rules.shapes import Shapes
from workbench.study import Study
from workbench.ui.figures import show_figure
from workbench.ui.state import change_study
from workbench.ui.steps.frame import aside, decision_button, say
from workbench.ui.text import literal
from workbench.ui.widgets import remembered

_MOVES = {Action.RESTORE: "come back", Action.DROP: "go"}


def suggested(study: Study) -> list[Decision]:
    """Nothing once the rule's shapes are taken, since validation repeats one search and not two."""
    if any(why.rule for why in study.shapes.values()):
        return []
    with st.spinner("Looking for curves and interactions…"):
        return Shapes(study.rules.max_features).suggest(study.situation)


def take_button(decisions: list[Decision], key: str, primary: bool) -> None:
    count = sum(decision.action is Action.SHAPE for decision in decisions)
    decision_button(
        f"Add these {count} shapes" if count > 1 else "Add this shape", decisions, key, primary
    )


def offer(study: Study, decisions: list[Decision], primary: bool = True) -> None:
    shapes = [decision for decision in decisions if decision.action is Action.SHAPE]
    gains = {shape.shape: float(shape.evidence["gain"] or 0) for shape in shapes}
    curves = sum(len(shape) == 1 for shape in gains)
    kinds = {"curve": curves, "interaction": len(gains) - curves}
    what = joined([counted(count, kind) for kind, count in kinds.items() if count])
    share = study.family.share
    text, button = st.columns([69, 31], vertical_alignment="center")
    with text:
        moves = [
            f"'{one.feature}' would {_MOVES[one.action]}: it {one.reason}."
            for one in decisions
            if one.action in _MOVES
        ]
        gain = f"{what} would add {sum(gains.values()):.3f} to {share}"
        gain += f", in a sample of {MOST_ROWS:,} rows" * (study.row_count > MOST_ROWS)
        say(" ".join([f"Straight lines miss something: {gain}.", *moves]))
    with button:
        take_button(decisions, "take_shapes", primary)
    titles = {
        shape: f"{'Interaction' if shape[1:] else 'Curve'}: +{gain:.3f}"
        for shape, gain in gains.items()
    }
    figure = remembered(
        "shapes figure", study, lambda: shapes_figure(study.decide(decisions), titles)
    )
    show_figure(figure, "shapes", width="content")


def prepare(study: Study, decisions: list[Decision]) -> None:
    """New terms need a pass over all the rows, which is made while the person reads the offer."""
    with suppress(NoRoom):  # the click will say so
        study.analysis.with_shapes(study.decide(decisions).situation.shapes)


def by_hand(study: Study) -> None:
    design = study.analysis.design
    bendable = [
        n for n in study.kept_names if (n,) not in study.shapes and not objection(design, (n,))
    ]
    curve, interaction = st.columns(2, gap="medium")
    with curve, st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        name = st.selectbox("Let this feature's effect bend", bendable, key="curve_of")
        st.button(
            "Add the curve",
            disabled=name is None,
            on_click=change_study,
            args=(lambda now: now.curve(name, step=Step.RADVIZ),),
        )
    with interaction, st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        label = "Let two effects depend on each other"
        pair = st.multiselect(
            label, study.kept, key="interaction_of", max_selections=2, select_all=False
        )
        st.button(
            "Add the interaction",
            disabled=len(pair) < 2,
            on_click=change_study,
            args=(lambda now: now.interact(*pair, step=Step.RADVIZ),),
        )
    with st.container(horizontal=True, gap="xsmall"):
        for index, term in enumerate(study.terms[len(study.kept_names) :]):
            st.button(
                literal(f"Remove {term}"),
                key=f"unshape_{index}",
                on_click=change_study,
                args=(lambda now, term=term: now.drop(term, step=Step.RADVIZ),),
                icon=":material/close:",
            )
    aside("A shape goes when one of its features goes. Step 6 draws each one under Effects.")
