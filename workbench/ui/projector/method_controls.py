"""The controls under the picture, which differ for each kind of projection."""

from contextlib import suppress
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted, listed
from workbench.projector.column_axes import NO_COLUMN
from workbench.projector.exploration import Exploration
from workbench.projector.layout import Method
from workbench.projector.pca import component_count, variance_table, weights_table
from workbench.projector.search import LONGEST_QUERY, Match, matches
from workbench.projector.tsne import LARGEST_PERPLEXITY, LARGEST_SEED
from workbench.ui.projector import fields
from workbench.ui.projector.controls import AXES, MATCH_NAMES, axis_searches, dimensions_field
from workbench.ui.projector.downloads import offer_csv
from workbench.ui.projector.fields import keyed, keyed_number
from workbench.ui.projector.point_list import show_list
from workbench.ui.projector.progress import progress_bar
from workbench.ui.text import literal


def render(exploration: Exploration) -> DeltaGenerator:
    """Returns the first row of controls, where t-SNE's progress goes."""
    method, axes = fields.value("method"), AXES[: fields.value(dimensions_field())]
    row = st.container(horizontal=True, vertical_alignment="bottom", key=f"projector_row_{method}")
    if method is Method.PCA:
        _pca(exploration, row, axes)
    elif method is Method.TSNE:
        with row:
            tsne_settings("")
    elif method is Method.CUSTOM:
        _custom(exploration, row, axes)
    elif method is Method.COLUMNS:
        _columns(exploration, row, axes)
    else:
        _suggested(exploration, row, axes)
    return row


def tsne_settings(prefix: str) -> None:
    st.number_input(
        "Perplexity",
        1.0,
        float(LARGEST_PERPLEXITY),
        step=5.0,
        format="%g",
        help="About how many neighbours each point tries to stay close to. Try 5 to 50.",
        width=130,
        **keyed_number(f"{prefix}perplexity"),
    )
    st.number_input(
        "Seed",
        0,
        LARGEST_SEED,
        help="The same seed gives the same picture.",
        width=130,
        **keyed_number(f"{prefix}seed"),
    )


def _pca(exploration: Exploration, row: DeltaGenerator, axes: str) -> None:
    vectors = exploration.vectors
    count = max(3, component_count(len(exploration.shown), vectors.values.shape[1]))
    if any(fields.value(f"pc_{axis}") > count for axis in AXES):
        fields.put(pc_X=1, pc_Y=2, pc_Z=3)
    for axis in axes:
        row.selectbox(
            f"{axis} axis", range(1, count + 1), format_func="PC {}".format, **keyed(f"pc_{axis}")
        )
    details = st.expander("Variance and weights", key="projector_variance", on_change="rerun")
    if details.open:
        components, shares = exploration.components(), ["variance", "cumulative"]
        table = variance_table(components, vectors.dimension_names)
        table[shares] = table[shares].map("{:.1%}".format)
        with details:
            show_list("Components", table, figures=shares, rows=40)
            weights = partial(weights_table, components, vectors.dimension_names)
            offer_csv("Every weight", "pca_weights.csv", weights)


def _custom(exploration: Exploration, row: DeltaGenerator, axes: str) -> None:
    for axis in axes:
        with row.container(horizontal=True, gap="xxsmall", wrap=False):
            for end in ("from", "to"):
                st.text_input(
                    f"{axis} {end}",
                    max_chars=LONGEST_QUERY,
                    placeholder="A word",
                    **keyed(f"{end}_{axis}"),
                )
    with st.empty():
        _matched(exploration, axes)
    with st.container(horizontal=True):
        columns = list(exploration.vectors.metadata.columns)
        st.selectbox("Search the column", columns, **keyed("axis_column"))
        st.selectbox(
            "For text that", list(Match), format_func=MATCH_NAMES.__getitem__, **keyed("axis_match")
        )
    st.caption(
        "An axis runs from the centre of the points that match one search to the centre of those "
        "that match the other. An axis left empty shows the largest remaining variation."
    )


def _matched(exploration: Exploration, axes: str) -> None:
    """Names the texts behind an end of an axis, where they are not just the search itself."""
    vectors, column, notes = exploration.vectors, fields.value("axis_column"), []
    queries = (query for pair in axis_searches(axes) for query in pair)
    for query in dict.fromkeys(filter(None, queries)):
        # A search that fails is reported with the projection.
        with suppress(WorkbenchError):
            found = matches(vectors.column(column), query, fields.value("axis_match"))
            texts = list(dict.fromkeys(vectors.labels(found, column)))
            if texts not in ([], [query]):
                notes.append(
                    f"'{query}' matches {counted(len(found), 'point')}: {listed(texts, 3)}."
                )
    if notes:
        st.caption(literal(" ".join(notes)))


def _columns(exploration: Exploration, row: DeltaGenerator, axes: str) -> None:
    for axis in axes:
        row.selectbox(
            f"{axis} axis",
            [*exploration.vectors.metadata.columns, ""],
            format_func=lambda name: name or NO_COLUMN,
            **keyed(f"column_{axis}"),
        )


def _suggested(exploration: Exploration, row: DeltaGenerator, axes: str) -> None:
    with progress_bar("Trying each column…") as progress:
        ranking = exploration.ranking(progress)
    ranked = [direction.column for direction in ranking.directions]
    for position, axis in enumerate(AXES):
        if fields.value(f"target_{axis}") not in ("", *ranked):
            taken = [fields.value(f"target_{other}") for other in AXES]
            unused = [name for name in ranked if name not in taken and position < 2]
            fields.put(**{f"target_{axis}": next(iter(unused), "")})
    for axis in axes:
        row.selectbox(
            f"{axis} axis",
            [*ranked, ""],
            format_func=lambda name: name or "(other variation)",
            **keyed(f"target_{axis}"),
        )
    table = pd.DataFrame(
        [(one.name, one.score, one.points) for one in ranking.directions],
        columns=["direction", "cross-validated R²", "points"],
    )
    st.dataframe(
        table,
        hide_index=True,
        row_height=26,
        column_config={"cross-validated R²": st.column_config.NumberColumn(format="%.3f")},
    )
    explanation = (
        "R² is how well the best straight direction predicts each column, for points left out of "
        "the fit. For the response it is optimistic if these same rows chose the features."
    )
    st.caption(literal(" ".join([explanation, *ranking.notes])))
