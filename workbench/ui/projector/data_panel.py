"""The data area: which points, and how they are coloured and labelled."""

from dataclasses import replace

import streamlit as st

from workbench.projector.bookmarks import Marks
from workbench.projector.neighbours import Metric
from workbench.projector.vectors import ZERO_VECTOR
from workbench.ui.projector import fields, upload
from workbench.ui.projector.fields import keyed
from workbench.ui.projector.sources import SOURCE_NAMES, Source
from workbench.ui.projector.visit import Opened, Visit
from workbench.ui.text import literal, problems_shown


def render(visit: Visit) -> Opened | None:
    source = st.selectbox(
        "Points",
        [source for source in Source if source is not Source.UPLOAD or visit.upload],
        format_func=SOURCE_NAMES.__getitem__,
        help="The rows and the features are those of the table chosen in step 1.",
        **keyed("source"),
    )
    with st.container(gap=None):
        if st.button("Open your own…", icon=":material/upload:", width="stretch"):
            upload.open_dialog(visit)
        with problems_shown(), st.spinner("Preparing the points…"):
            visit.close_if_outdated()
            visit.open(visit.dataset_of(source))
    if visit.opened is None:
        return None

    dataset = visit.opened.dataset
    columns = list(dataset.vectors.metadata.columns)
    st.selectbox(
        "Colour by",
        ["", *columns],
        format_func=lambda name: name or "(nothing)",
        **keyed("colour_by"),
    )
    st.selectbox(
        "Label by",
        columns,
        **keyed("label_by", lambda: fields.put(search_column=fields.value("label_by"))),
    )
    st.selectbox(
        "Show points as",
        [marks for marks in Marks if marks is not Marks.IMAGES or dataset.sprites],
        format_func=str.capitalize,
        **keyed("marks"),
    )
    st.selectbox(
        "Distance",
        list(Metric),
        format_func=lambda metric: metric.label.capitalize(),
        help="For neighbours and t-SNE. Cosine compares the pattern of the values and ignores "
        "their overall size. Euclidean is the straight-line distance.",
        **keyed("metric", lambda: refresh_neighbours(visit)),
    )
    return visit.opened


def refresh_neighbours(visit: Visit) -> None:
    with visit.problems_kept("inspector"):
        if visit.opened and (focus := visit.opened.exploration.focus) is not None:
            visit.opened.exploration.inspect(focus, fields.value("k"), fields.value("metric"))


def about(opened: Opened) -> None:
    shown = replace(opened.dataset.identity, name=opened.dataset.vectors.name)
    st.caption(literal(f"Showing {shown}."))
    with st.container():
        for note in opened.dataset.vectors.notes:
            if note.startswith(ZERO_VECTOR) and fields.value("metric") is Metric.COSINE:
                st.warning(literal(note))
    if notes := opened.dataset.vectors.notes:
        with st.expander(f"Notes ({len(notes)})"):
            for note in notes:
                st.caption(literal(note))
