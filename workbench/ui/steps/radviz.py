"""Step 5: look for what the model misses, in its shapes and in single rows."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from workbench.figures import marked_rows, radviz, sizes
from workbench.figures.radviz_rows import Placement
from workbench.figures.radviz_views import verdict, view_of
from workbench.figures.scatter_matrix import scatter_matrix_figure
from workbench.selection import Decision, Step
from workbench.selection.review import subsets
from workbench.study import Study
from workbench.ui.figures import Mark, figure_downloads, show_figure
from workbench.ui.state import current_study
from workbench.ui.steps import feature, leaving_out, radviz_controls, shapes
from workbench.ui.steps.frame import Heading, aside, guide, say
from workbench.ui.steps.pins import pin_list
from workbench.ui.view import setter, view

_GUIDE = """
Two things can break a model's pattern. An effect may bend, or depend on another feature: the top
of this page then offers that shape. Or single rows may not fit in, which the picture shows.

Each row is a dot, tied by a spring to each feature's **anchor** on the circle: the higher its
value, the harder the pull. An anchor called "low x" is **flipped**, and pulls harder the lower x
is. A category's anchor names the level that pulls hardest. The **arrow** is the **gradient**, the
way in which the response rises. One or two features need no circle: they are plotted as they are,
and the gradient is their straight-line trend.

The anchors are arranged to make the gradient as clear as it can be, on the same rows that the model
uses. So a clear picture does not confirm the model, and its R² can even exceed the regression's.
Step 6 scores the model on rows that it has not seen.

A **ringed** row has a high response where the picture is low, or the reverse. Click it to see its
values, or choose it under "Open a row" in the menu above the picture. Look for a typing error, or
for something that such rows share and the table lacks. Noise alone rings a few, so a ring is no
reason to remove a row.

A **hollow** anchor adds little to the picture, though the model may still need its feature. Under
each name is the anchor's angle to the arrow's line. The anchors pull against each other, so neither
an angle nor a flip tells the size or direction of an effect. Take those from step 6.

Outcomes with no order have no gradient. Each has its own colour and shape, the anchors are arranged
to part them, and a ringed row lies deep among those of another outcome.

In the second panel each row is a line through its values. Drag a box on the circle to see only
those rows.
"""


def render() -> None:
    study = current_study()
    heading = Heading(5, "Does anything break the pattern?")
    above = st.container(key="notices_shapes", gap="xsmall")
    # After a decision, the browser redraws the picture while shapes are sought. On arrival they
    # are sought first, or else an offer would push a finished picture down the page.
    is_arrival = "radviz_more" not in st.session_state
    if is_arrival:
        offered = _shapes(study, heading, above)
    with st.container(gap="xsmall"):
        if not feature.needs_features(study, 1, "the picture needs at least one", Step.RADVIZ):
            _picture(study)
    if not is_arrival:
        offered = _shapes(study, heading, above)
    more = {
        "Ringed rows": _ringed_rows,
        "Best subsets": _best_subsets,
        "Scatter matrix": _scatter_matrix,
        "Curves and interactions": shapes.by_hand,
    }
    chosen = st.segmented_control("Also show", more, key="radviz_more")
    with st.container(key="notices_more"):
        if chosen:
            more[chosen](study)
    guide(_GUIDE)
    shapes.prepare(study, offered)


def _shapes(study: Study, heading: Heading, place: DeltaGenerator) -> list[Decision]:
    with place:
        offered = shapes.suggested(study)
        heading.buttons(next_is_primary=not offered)
        if offered:
            shapes.offer(study, offered)
    return offered


def _picture(study: Study) -> None:
    with st.spinner("Placing the rows…"):
        placed = Placement.of(study)
    words, tools = st.columns([69, 31])
    with words:
        say(verdict(study, placed.facts))
    with tools:
        title = "Rows, anchors and download" if placed.radviz else "Rows and download"
        # A wider panel would cover the circle that it changes.
        options = st.popover(title, width="stretch").container(width=340)
    with options:
        opened = radviz_controls.open_row(study, placed)
        between = radviz_controls.response_range(study)
        if placed.radviz:
            radviz_controls.arrangement(study, placed)
        pin_list(study, Step.RADVIZ)
    figure = radviz.radviz_figure(study, placed, between, opened)
    show_figure(figure, "radviz", _open_clicked)
    with options:
        figure_downloads(figure, "radviz")
    with st.container(key="notices_row", horizontal=True, wrap=False):
        if opened is not None:
            say(marked_rows.row_sentence(study, placed, opened))
            leaving_out.offer(study, [int(placed.data.rows[opened])], "leave_out_row")
            st.button("Close", key="close_row", on_click=setter("row"), args=(None,))
    aside(" ".join(["Click a dot to see its row.", *radviz.caveats(study, placed)]))


def _open_clicked(mark: Mark) -> None:
    view().row = mark.get("row")


def _ringed_rows(study: Study) -> None:
    placed = Placement.of(study) if study.kept_names else None
    if placed is None or not len(placed.against):
        aside("No row is ringed.")
        return
    count, shown = len(placed.against), len(placed.listed)
    which = (
        f"The {shown} of {count:,} rows that are furthest" if shown < count else "The rows that go"
    )
    aside(
        f"{which} {view_of(study).ringed}, the furthest first, by their number in the file. "
        f'"Rows near it" are those nearest {view_of(study).near}.'
    )
    st.dataframe(marked_rows.against_table(study, placed), hide_index=True, key="ringed_rows")
    leaving_out.offer(study, placed.data.rows[placed.listed].tolist(), "leave_out_ringed")


def _scatter_matrix(study: Study) -> None:
    if len(study.kept_names) < 2:
        aside("A scatter matrix needs at least two kept features.")
        return
    figure, note = scatter_matrix_figure(study)
    aside(note)
    # The style sheet offers a sideways scroll for the first key alone.
    key = "scatter_matrix" if len(study.kept_names) > 3 else "small_scatter_matrix"
    show_figure(figure, key, width="content")


def _best_subsets(study: Study) -> None:
    with st.spinner("Searching for the best subsets…"):
        label = subsets.best_label(study.analysis)
    curve, tables = st.columns([34, 66])
    with curve:
        show_figure(sizes.best_subsets_figure(study), "size_curve")
        how = (
            "Every subset was searched."
            if label == "Best"
            else "The subsets are too many to try them all, so a better one may exist."
        )
        aside(
            f"{how} All the candidates take part, dropped ones too; the scores are linear and "
            "exploratory."
        )
    formats = {"MSE": "%.5g", "AIC": "%.1f", "BIC": "%.1f", "R²": "%.4f"}
    config = {
        name: st.column_config.NumberColumn(format=pattern, width=78)
        for name, pattern in formats.items()
    }
    config["Predictors"] = st.column_config.TextColumn(width=370)
    for size, tab in enumerate(tables.tabs([f"{label}: one predictor", "Two", "Three"]), start=1):
        tab.dataframe(
            subsets.best_table(study.analysis, size),
            hide_index=True,
            column_config=config,
            height=250,
        )
