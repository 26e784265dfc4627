"""Step 5: check the selection against a picture of all its features at once."""

import streamlit as st

from workbench.figures import features, radviz, sizes
from workbench.selection import Step, Study, subsets
from workbench.selection.agreement import compare_with_regression
from workbench.selection.fitter import Names
from workbench.ui.figures import figure_downloads, show_figure
from workbench.ui.state import current_study
from workbench.ui.steps import feature, shapes
from workbench.ui.steps.frame import Heading, aside, guide, say
from workbench.ui.steps.pins import pin_list
from workbench.ui.view import view, viewing

_MODES = ("Best found", "As in the matrix", "By hand")

_GUIDE = """
Each row is a dot, tied by a spring to each feature's **anchor** on the circle: the higher its
value, the harder the pull. The **arrow** points the way in which the response rises. Anchors along
the arrow's line, at either end, matter in this picture; anchors across it do not. Under each name
is that **alignment**, as an angle: 0° is on the line and 90° is across it. Hover over an anchor for
its cosine.

Alignment is not a correlation. The anchors pull against each other, so a feature at the arrow's
tail can still rise with the response. Take directions from Relevance and Model.

The picture depends on the order of the anchors and flattens many dimensions into two. The plane's
R² says how much survives; where it and the regression disagree, trust the regression.

In the second panel each row is a line through its values. Drag a box on the circle to see only
those rows.
"""


def render() -> None:
    study = current_study()
    heading = Heading(5, "Does the picture agree with the numbers?")
    offered = shapes.suggested(study)
    heading.buttons(next_is_primary=not offered)
    with st.container(key="notices_shapes", gap="xsmall"):
        if offered:
            shapes.offer(study, offered)
    with st.container(gap="xsmall"):
        if not feature.needs_features(study, 2, "Radviz needs at least two", Step.RADVIZ):
            _picture(study)
    tabs = ["Best subsets", "Scatter matrix", "Curves and interactions"]
    best, scatter, bends = st.tabs(tabs, key="radviz_tab", on_change="rerun")
    guide(_GUIDE)
    if bends.open:
        with bends:
            shapes.by_hand(study)
    if scatter.open and len(study.kept_names) > 1:
        with scatter:
            figure, note = radviz.scatter_matrix_figure(study, radviz.AnchorData.of(study))
            aside(note)
            # The style sheet offers a sideways scroll for the first key alone.
            key = "scatter_matrix" if len(study.kept_names) > 3 else "small_scatter_matrix"
            show_figure(figure, key, width="content")
    if best.open:
        with best:
            _best_subsets(study)


def _picture(study: Study) -> None:
    with st.spinner("Placing the rows…"):
        anchored = radviz.AnchorData.of(study)
    verdict, tools = st.columns([69, 31])
    options = tools.popover("Anchors, highlight and download", width="stretch")
    with options:
        order = _anchor_order(study, anchored)
        between = _response_range(study)
        pin_list(study, Step.RADVIZ)
    plane = anchored.plane(order)
    alignment = dict(zip(anchored.names, plane.alignment, strict=True))
    agreement = compare_with_regression(study.analysis, study.kept_names, alignment, plane.r2)
    with verdict:
        say(" ".join([agreement.headline, *agreement.disagreements]))
    figure = radviz.radviz_figure(study, anchored, order, between)
    show_figure(figure, "radviz")
    with options:
        figure_downloads(figure, "radviz")
    aside(" ".join(_caveats(study, anchored)).strip())


def _caveats(study: Study, anchored: radviz.AnchorData) -> list[str]:
    design, caveats = study.analysis.design, [features.sample_note(study)]
    if len(anchored.names) < len(study.kept_names):
        caveats.append(
            f"Only the {len(anchored.names)} most relevant of {len(study.kept_names):,} kept "
            "features have anchors."
        )
    if any(design.variable(name).width > 1 for name in anchored.names):
        caveats.append("Each level of a category stands at its mean response.")
    if design.outcome.event:
        caveats.append("The arrow and R² are linear scores of the outcome, coded 0 and 1.")
    return caveats


def _anchor_order(study: Study, anchored: radviz.AnchorData) -> Names:
    now = view()
    st.radio(
        "Order of the anchors", _MODES, horizontal=True, **viewing("anchor_mode", now.anchor_mode)
    )
    if now.anchor_mode == _MODES[0]:
        return radviz.best_order(study, anchored)
    usual = radviz.matrix_order(study, anchored)
    if now.anchor_mode == _MODES[1]:
        return usual
    first = [name for name in now.anchors if name in usual]
    st.multiselect(
        "Pick them in order, anticlockwise from the right; the rest follow",
        usual,
        select_all=False,
        **viewing("anchors", first),
    )
    return (*first, *(name for name in usual if name not in first))


def _response_range(study: Study) -> tuple[float, float] | None:
    values = study.analysis.design.response.values
    whole = float(values.min()), float(values.max())
    st.slider(
        "Highlight the rows whose response is between",
        *whole,
        step=(whole[1] - whole[0]) / 100,
        format="%.4g",
        **viewing("between", view().between or whole),
    )
    return view().between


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
