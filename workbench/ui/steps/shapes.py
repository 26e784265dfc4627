"""Curves and interactions: those that are suggested, and those that the person adds."""

from contextlib import suppress

import streamlit as st

from workbench.errors import NoRoom
from workbench.figures.effects import shapes_figure
from workbench.messages.wording import joined, listed
from workbench.models.search.shape_columns import MOST_ROWS
from workbench.models.shapes import Shape, objection, shape_name
from workbench.selection import Action, Decision, Step
from workbench.selection.advice.sampled import SAMPLE_ROWS
from workbench.selection.rules.planned import PlannedShapes
from workbench.selection.rules.shapes import Shapes
from workbench.study import Study
from workbench.ui.figures import show_figure
from workbench.ui.state import change_study
from workbench.ui.steps.frame import aside, decision_button, say
from workbench.ui.text import literal
from workbench.ui.widgets import button_about, remembered

_MOVES = {Action.RESTORE: "come back", Action.DROP: "go", Action.UNSHAPE: "go"}


def suggested(study: Study) -> list[Decision]:
    """Without an aim, nothing once some are taken, since validation repeats one search only."""
    if study.options.planned or (not study.aim and any(why.rule for why in study.shapes.values())):
        return []
    rule = PlannedShapes.under(study.rules) if study.aim else Shapes(study.rules.max_features)
    with st.spinner("Looking for curves and interactions…"):
        return rule.suggest(study.situation)


def offer(study: Study, decisions: list[Decision], primary: bool = True) -> None:
    """One line, with the picture a click away, so that Radviz stays in view."""
    gains = {d.shape: float(d.evidence["gain"] or 0) for d in decisions if d.action is Action.SHAPE}
    text, picture, button = st.columns([69, 11, 20], vertical_alignment="center", gap="xsmall")
    with text:
        say(_offer_text(study, decisions, gains))
    with button:
        label = f"Add these {len(gains)} shapes" if len(gains) > 1 else "Add this shape"
        decision_button(label if gains else "Remove", decisions, "take_shapes", primary)
    if not gains:
        return
    fold = picture.popover("Show", key=f"show_shapes_{primary}", on_change="rerun", width="stretch")
    if fold.open:
        titles = {
            s: f"{'Interaction' if s[1:] else 'Curve'}: +{gain:.3f}" for s, gain in gains.items()
        }
        figure = remembered(
            "shapes figure", study, lambda: shapes_figure(study.decide(decisions), titles)
        )
        with fold:
            show_figure(figure, "shapes", width="content")


def _offer_text(study: Study, decisions: list[Decision], gains: dict[Shape, float]) -> str:
    what = joined(
        [f"the interaction of {listed(s)}" if s[1:] else f"a curve in {listed(s)}" for s in gains],
        3,
    )
    sample = SAMPLE_ROWS if study.aim else MOST_ROWS
    gain = f"{what} would add {sum(gains.values()):.3f} to {study.family.share}"
    gain += f", in a sample of {sample:,} rows" * (study.row_count > sample)
    moves = [
        f"'{shape_name(one.shape) if one.action is Action.UNSHAPE else one.feature}' would "
        f"{_MOVES[one.action]}: it {one.reason}."
        for one in decisions
        if one.action in _MOVES
    ]
    return " ".join([f"Straight lines miss something: {gain}."] * bool(gains) + moves)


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
            button_about(
                term,
                literal(f"Remove {term}"),
                f"unshape_{index}",
                change_study,
                lambda now, term=term: (
                    now.drop(term, step=Step.RADVIZ) if term in now.terms else now
                ),
                icon=":material/close:",
            )
    aside("A shape goes when one of its features goes. Step 6 draws each one under Effects.")
