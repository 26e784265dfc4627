"""The second tab: the study's rows on all features, beside the same rows on the kept ones."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from workbench.messages.wording import listed
from workbench.projector.bookmarks import MOST_COMPARED_NEIGHBOURS, Bookmark, Camera
from workbench.projector.comparison import Comparison
from workbench.projector.kept_neighbours import KeptNeighbours
from workbench.projector.layout import Method, Recipe
from workbench.projector.lookup import look_up
from workbench.projector.neighbours import Metric
from workbench.projector.search import LONGEST_QUERY, Match
from workbench.study import Study
from workbench.ui.projector import bookmark_panel, compared, fields, tsne_progress
from workbench.ui.projector.compared import Compared
from workbench.ui.projector.downloads import offer_csv
from workbench.ui.projector.fields import keyed, keyed_number
from workbench.ui.projector.inspector import point_name
from workbench.ui.projector.method_controls import tsne_settings
from workbench.ui.projector.point_list import MOST_LISTED, show_list
from workbench.ui.projector.progress import progress_bar
from workbench.ui.projector.sources import Source
from workbench.ui.projector.view_panel import METHOD_NAMES
from workbench.ui.projector.viewer.component import Handlers, show_scene
from workbench.ui.projector.viewer.scene import colour_part, scene_of, share_part
from workbench.ui.projector.visit import Visit
from workbench.ui.state import current_study
from workbench.ui.text import literal, problems_shown

_HEIGHT = 360
_SHARE = "neighbours kept"


def render(visit: Visit) -> None:
    study = current_study()
    if fields.value("cost_k") is None:
        compared.start_afresh()
    headline = st.container()
    with st.container(key="projector_areas"):
        views, side = st.columns([75, 26])
    stepper, pictures = views.container(), views.container(key="projector_picture")
    row = _settings(views.container())
    with headline, problems_shown():
        if visit.compared is None or visit.compared.outdated:
            visit.compare(None)
        with st.spinner("Preparing the rows…"):
            shown = visit.compared = visit.compared or Compared.of(tuple(study.kept))
        comparison, view = shown.comparison, _bookmark_view(shown)
        with progress_bar("Comparing each row's neighbours…") as progress:
            kept = comparison.kept_neighbours(
                fields.value("cost_k"), fields.value("cost_metric"), progress
            )
        _headline(visit, study, shown, kept)
        with stepper:
            bookmark_panel.stepper(visit, view)
        with side.container():
            _rows(comparison, kept)
        recipe = compared.recipe()
        with st.spinner("Projecting…"):
            comparison.project(recipe)
        running = tsne_progress.is_running(comparison.sides)
        with pictures:
            _pictures(visit, study, shown, kept, recipe)
        with side:
            bookmark_panel.render(visit, view)
        if recipe.method is Method.TSNE:
            with row:
                tsne_progress.show(comparison.sides, recipe, running)


def _bookmark_view(shown: Compared) -> bookmark_panel.View:
    def capture(name: str, camera: Camera) -> Bookmark:
        look = compared.appearance(shown.comparison.before.vectors.label_column)
        return shown.comparison.bookmark(name, camera, look, shown.features)

    sides = shown.comparison.sides
    return bookmark_panel.View(Source.ALL_FEATURES, lambda: shown.identity, sides, capture)


def _settings(place: DeltaGenerator) -> DeltaGenerator:
    with place.container(horizontal=True, vertical_alignment="bottom"):
        st.segmented_control(
            "Projection",
            [Method.PCA, Method.TSNE],
            format_func=METHOD_NAMES.__getitem__,
            required=True,
            **keyed("cost_method"),
        )
        st.selectbox("Colour by", compared.COLOURS, **keyed("cost_colour"))
        st.number_input("Neighbours", 1, MOST_COMPARED_NEIGHBOURS, **keyed_number("cost_k"))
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


def _headline(visit: Visit, study: Study, shown: Compared, kept: KeptNeighbours) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if set(shown.features) != set(study.kept):
            st.markdown(
                literal(
                    f"This bookmark was made with other kept features: {listed(shown.features)}."
                )
            )
            st.button("Compare those kept now", on_click=visit.compare, args=(None,))
    if len(shown.features) == len(study.features):
        st.markdown(
            "No feature has been dropped yet, so both sides are the same. "
            "Drop some in steps 2 to 5, then come back to see what that cost."
        )
        return
    count, total = len(kept.shares), len(study.visible_rows())
    sample = f", in a seeded sample of {count:,} of the {total:,} rows" if count < total else ""
    st.markdown(
        f"With {len(shown.features):,} of {len(study.features):,} features, a row keeps on average "
        f"**{kept.shares.mean():.1%}** of its {kept.k} nearest neighbours{sample}. "
        f"Chance alone would keep {kept.chance:.1%}."
    )


def _pictures(
    visit: Visit, study: Study, shown: Compared, kept: KeptNeighbours, recipe: Recipe
) -> None:
    comparison = shown.comparison
    colour = colour_part(comparison.before, study.response)
    if fields.value("cost_colour") == compared.BY_SHARE:
        token = f"{comparison.before.token}/{kept.k}/{fields.value('cost_metric')}"
        colour = share_part(token, pd.Series(kept.shares, name=_SHARE))
    titles = f"All features ({len(study.features):,})", f"Kept features ({len(shown.features):,})"
    handlers: Handlers = {
        "pick": partial(_pick, comparison),
        "region": partial(_select, comparison),
        "camera": partial(bookmark_panel.finish_adding, visit, _bookmark_view(shown)),
    }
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
                    wants_camera=visit.bookmarking is not None and number == 0,
                    paired=True,
                )
                show_scene(scene, f"projector_side_{number}", handlers)
                st.caption(literal(layout.summary))


def _select(comparison: Comparison, rows: list[int]) -> None:
    fields.put(cost_query="")
    comparison.select(rows)


def _pick(comparison: Comparison, row: int) -> None:
    fields.put(cost_query="")
    comparison.follow(row)


def _search(comparison: Comparison) -> None:
    vectors, query = comparison.before.vectors, fields.value("cost_query").strip()
    numbered = vectors.label_column == vectors.id_column
    match = Match.EQUALS if numbered else Match.CONTAINS
    found = look_up(vectors, vectors.label_column, query, match) if query else None
    fields.put(cost_miss=found and found.miss)
    comparison.select(found.points.tolist() if found and not found.miss else [])
    if found and found.named is not None:
        comparison.follow(found.named)


def _rows(comparison: Comparison, kept: KeptNeighbours) -> None:
    vectors, focus = comparison.before.vectors, comparison.before.focus
    label, pick = vectors.label_column, partial(_pick, comparison)
    st.text_input(
        "Search",
        max_chars=LONGEST_QUERY,
        placeholder=f"Search {len(vectors):,} rows",
        icon=":material/search:",
        label_visibility="collapsed",
        live="400ms",
        **keyed("cost_query", partial(_search, comparison)),
    )
    with st.empty():
        if fields.value("cost_query") and fields.value("cost_miss"):
            st.caption(literal(fields.value("cost_miss")))

    moved = kept.moved_most(len(vectors))
    if focus is None and len(comparison.before.selection):
        moved = moved[np.isin(moved, comparison.before.selection)]
    moved = moved[:MOST_LISTED]
    st.markdown("**Rows that moved most**")
    headers = [label, "kept", "median rank"]
    shares = [f"{share:.0%}" for share in kept.shares[moved]]
    cells = zip(vectors.labels(moved), shares, map("{:,g}".format, kept.ranks[moved]), strict=True)
    table, rows = pd.DataFrame(cells, columns=headers), 12 if focus is None else 4
    show_list(
        "Rows that moved most", table, figures=headers[1:], rows=rows, points=moved, pick=pick
    )
    with st.container():
        if focus is not None:
            st.markdown(f"**Neighbours of {literal(point_name(vectors, focus, label))}**")
            ranks = comparison.inspect(focus, kept.k, fields.value("cost_metric"))
            near, headers = ranks.index.to_numpy(), [label, "rank on all", "on kept"]
            ranks.insert(0, "label", vectors.labels(near))
            table = ranks.astype("str").set_axis(headers, axis=1)
            show_list("Ranks", table, figures=headers[1:], rows=7, points=near, pick=pick)
    every = {
        vectors.id_column: vectors.column(vectors.id_column),
        f"share of {kept.k} {_SHARE}": kept.shares,
        "median rank of former neighbours": kept.ranks,
    }
    offer_csv("Every row's share", "neighbours_kept.csv", lambda: pd.DataFrame(every))
