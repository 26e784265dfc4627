"""The view area: the choice of projection, the picture, and that projection's controls."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from workbench.errors import NoRoom, WorkbenchError
from workbench.projector.layout import Layout, Method
from workbench.ui.projector import (
    bookmark_panel,
    controls,
    method_controls,
    search_box,
    tsne_progress,
)
from workbench.ui.projector.downloads import offer_csv
from workbench.ui.projector.fields import keyed
from workbench.ui.projector.viewer.component import Handlers, show_scene
from workbench.ui.projector.viewer.scene import colour_part, scene_of
from workbench.ui.projector.visit import Opened, Visit
from workbench.ui.text import literal, show_problem

METHOD_NAMES = {
    Method.PCA: "PCA",
    Method.TSNE: "t-SNE",
    Method.CUSTOM: "Custom axes",
    Method.SUGGESTED: "Suggested axes",
    Method.COLUMNS: "Columns",
}
_HEIGHT = 450


def render(visit: Visit, opened: Opened) -> None:
    exploration = opened.exploration
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        switch: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
        st.segmented_control(
            "Projection",
            list(Method),
            format_func=METHOD_NAMES.__getitem__,
            **switch,
            **keyed("method"),
        )
        st.segmented_control(
            "Dimensions",
            [2, 3],
            format_func="{}D".format,
            **switch,
            **keyed(controls.dimensions_field()),
        )
    with st.container():
        bookmark_panel.stepper(visit, bookmark_view(opened))
    picture = st.container(key="projector_picture")
    message, settings = st.empty(), st.container()

    try:
        with settings:
            row = method_controls.render(exploration)
        with message, st.spinner("Projecting…"):
            exploration.project(recipe := controls.recipe())
            running = tsne_progress.is_running([exploration])
            # A run may have ended since the call above.
            exploration.project(recipe)
        if recipe.method is Method.TSNE:
            with row:
                tsne_progress.show([exploration], recipe, running)
    except (WorkbenchError, NoRoom) as problem:
        with message:
            show_problem(problem)
    if exploration.layout:
        with picture:
            _draw(visit, opened, exploration.layout)
        _offer_coordinates(opened, exploration.layout)


def bookmark_view(opened: Opened) -> bookmark_panel.View:
    dataset, exploration = opened.dataset, opened.exploration
    return bookmark_panel.View(
        dataset.source,
        lambda: dataset.identity,
        [exploration],
        lambda name, camera: exploration.bookmark(name, camera, controls.appearance()),
    )


def _draw(visit: Visit, opened: Opened, layout: Layout) -> None:
    exploration, look = opened.exploration, controls.appearance()
    scene = scene_of(
        exploration,
        layout,
        colour_part(exploration, look.colour_by),
        look.label_by,
        group="explore",
        height=_HEIGHT,
        marks=look.marks,
        sprites=opened.dataset.sprites,
        wants_camera=visit.bookmarking is not None,
    )

    def select(points: list[int]) -> None:
        search_box.empty(visit)
        with visit.problems_kept("inspector"):
            exploration.select(np.intersect1d(points, layout.points))

    handlers: Handlers = {
        "pick": partial(search_box.inspect, visit, opened),
        "region": select,
        "camera": partial(bookmark_panel.finish_adding, visit, bookmark_view(opened)),
    }
    show_scene(scene, "projector_view", handlers)
    st.caption(literal(layout.summary))


def _offer_coordinates(opened: Opened, layout: Layout) -> None:
    look, vectors = controls.appearance(), opened.dataset.vectors
    columns = [name for name in (look.label_by, look.colour_by) if name]
    offer_csv("Coordinates", "coordinates.csv", lambda: layout.table(vectors, columns))
