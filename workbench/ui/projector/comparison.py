"""The second tab: the study's rows on all features, beside the same rows on the kept ones."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from workbench.projector.comparison import Comparison
from workbench.projector.kept_neighbours import KeptNeighbours
from workbench.projector.layout import Method, Recipe
from workbench.projector.limits import COMPARED_ROWS
from workbench.projector.neighbours import Metric
from workbench.selection.study import Study
from workbench.ui.projector import fields, tsne_progress
from workbench.ui.projector.downloads import offer_csv
from workbench.ui.projector.fields import keyed
from workbench.ui.projector.method_controls import tsne_settings
from workbench.ui.projector.point_lists import choose_point, point_names, show_points
from workbench.ui.projector.progress import progress_bar
from workbench.ui.projector.sources import Source, study_rows, version_of
from workbench.ui.projector.view_panel import METHOD_NAMES
from workbench.ui.projector.viewer.component import Handlers, show_scene
from workbench.ui.projector.viewer.scene import colour_part, scene_of, share_part
from workbench.ui.state import current_study
from workbench.ui.text import literal, problems_shown

_HEIGHT = 360
_MOST_LISTED = 200
_SHARE = "neighbours kept"


def render() -> None:
    study = current_study()
    if fields.value("cost_k") is None:
        fields.put(cost_k=10, cost_perplexity=30.0, cost_seed=0, cost_method=Method.PCA)
    headline = st.container()
    with st.container(key="projector_areas"):
        views, side = st.columns([75, 26])
    pictures, settings = views.container(key="projector_picture"), views.container()
    row = _settings(settings)
    with headline, problems_shown():
        comparison = _current(study)
        with progress_bar("Comparing each row's neighbours…") as progress:
            kept = comparison.kept_neighbours(
                fields.value("cost_k"), fields.value("cost_metric"), progress
            )
        _headline(study, comparison, kept)
        with side:
            _rows(comparison, kept)
        recipe = _recipe()
        with st.spinner("Projecting…"):
            comparison.project(recipe)
        running = tsne_progress.is_running(comparison.sides)
        with pictures:
            _pictures(study, comparison, kept, recipe)
        if recipe.method is Method.TSNE:
            with row:
                tsne_progress.show(comparison.sides, recipe, running)


def _current(study: Study) -> Comparison:
    version = version_of(Source.KEPT_FEATURES)
    held_version, held = fields.value("comparison", (None, None))
    if held_version != version:
        for side in held.sides if held else ():
            side.drop_job()
        with st.spinner("Preparing the rows…"):
            after = study_rows(study, Source.KEPT_FEATURES, COMPARED_ROWS.value)
            held = Comparison(study_rows(study, Source.ALL_FEATURES, COMPARED_ROWS.value), after)
        fields.put(comparison=(version, held))
    comparison: Comparison = held
    return comparison


def _settings(place: DeltaGenerator) -> DeltaGenerator:
    with place.container(horizontal=True, vertical_alignment="bottom"):
        st.segmented_control(
            "Projection",
            [Method.PCA, Method.TSNE],
            format_func=METHOD_NAMES.__getitem__,
            required=True,
            **keyed("cost_method"),
        )
        st.selectbox("Colour by", ["Neighbours kept", "The response"], **keyed("cost_colour"))
        st.number_input("Neighbours", 1, 100, **keyed("cost_k"))
        st.selectbox(
            "Distance",
            [Metric.EUCLIDEAN, Metric.COSINE],
            format_func=lambda metric: metric.label.capitalize(),
            **keyed("cost_metric"),
        )
    row = place.container(horizontal=True, vertical_alignment="bottom")
    if fields.value("cost_method") is Method.TSNE:
        with row:
            tsne_settings("cost_")
    return row


def _recipe() -> Recipe:
    if fields.value("cost_method") is Method.PCA:
        return Recipe(Method.PCA, 2, components=(1, 2))
    perplexity, seed = float(fields.value("cost_perplexity")), fields.value("cost_seed")
    return Recipe(
        Method.TSNE, 2, perplexity=perplexity, seed=seed, metric=fields.value("cost_metric")
    )


def _headline(study: Study, comparison: Comparison, kept: KeptNeighbours) -> None:
    if len(study.kept) == len(study.features):
        st.markdown(
            "No feature has been dropped yet, so both sides are the same. "
            "Drop some in steps 2 to 5, then come back to see what that cost."
        )
        return
    count, total = len(kept.shares), len(study.visible_rows())
    sample = f", in a seeded sample of {count:,} of the {total:,} rows" if count < total else ""
    st.markdown(
        f"With {len(study.kept):,} of {len(study.features):,} features, a row keeps on average "
        f"**{kept.shares.mean():.1%}** of its {kept.k} nearest neighbours{sample}. "
        f"Chance alone would keep {kept.chance:.1%}."
    )


def _pictures(study: Study, comparison: Comparison, kept: KeptNeighbours, recipe: Recipe) -> None:
    colour = colour_part(comparison.before, study.response)
    if fields.value("cost_colour") == "Neighbours kept":
        token = f"{comparison.before.token}/{kept.k}/{fields.value('cost_metric')}"
        colour = share_part(token, pd.Series(kept.shares, name=_SHARE))
    titles = f"All features ({len(study.features):,})", f"Kept features ({len(study.kept):,})"
    handlers: Handlers = {"pick": partial(_pick, comparison), "region": comparison.select}
    panes = zip(st.columns(2), titles, comparison.sides, comparison.project(recipe), strict=True)
    for number, (column, title, side, layout) in enumerate(panes):
        with column:
            st.markdown(f"**{title}**")
            if layout:
                scene = scene_of(
                    side,
                    layout,
                    colour,
                    side.vectors.label_column,
                    group="compare",
                    height=_HEIGHT,
                    camera_token=comparison.before.camera_token,
                )
                show_scene(scene, f"projector_side_{number}", handlers)
                st.caption(literal(layout.summary))


def _pick(comparison: Comparison, row: int | None) -> None:
    comparison.select([])
    if row is not None and row in comparison.before.shown:
        comparison.before.select(np.array([row]), row)


def _rows(comparison: Comparison, kept: KeptNeighbours) -> None:
    vectors, focus = comparison.before.vectors, comparison.before.focus
    moved = kept.moved_most(len(vectors))
    if focus is None and len(comparison.before.selection):
        moved = moved[np.isin(moved, comparison.before.selection)]
    moved = moved[:_MOST_LISTED]
    label = st.column_config.TextColumn(vectors.label_column)
    pick = partial(_pick, comparison)

    st.markdown("**Rows that moved most**")
    columns: dict[str, object] = {
        "label": label,
        "share": st.column_config.NumberColumn("kept", format="percent", width=60),
        "rank": st.column_config.NumberColumn(
            "median rank", help="Where its former neighbours now stand, on the kept features."
        ),
    }
    measures = pd.DataFrame({"share": kept.shares, "rank": kept.ranks})
    table = measures.iloc[moved].assign(label=vectors.labels(moved))[list(columns)]
    show_points(table, moved, "projector_moved", pick, columns, rows=12 if focus is None else 5)
    offered = moved if focus is None or focus in moved else np.append(focus, moved)
    names = point_names(vectors, offered, vectors.label_column)
    choose_point("Follow one row's neighbours", "cost_row", names, focus, pick)
    if focus is not None:
        ranks = comparison.inspect(focus, kept.k, fields.value("cost_metric"))
        rows = ranks.index.to_numpy()
        ranks.insert(0, "label", vectors.labels(rows))
        columns = {"label": label, "before": "rank on all", "now": "on kept"}
        show_points(ranks, rows, "projector_ranks", pick, columns, rows=7)
    every = {
        vectors.id_column: vectors.column(vectors.id_column),
        f"share of {kept.k} {_SHARE}": kept.shares,
        "median rank of former neighbours": kept.ranks,
    }
    offer_csv("Every row's share", "neighbours_kept.csv", lambda: pd.DataFrame(every))
