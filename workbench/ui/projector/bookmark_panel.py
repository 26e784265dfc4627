"""Bookmarks: add the current view, step through them, and save or load them as a file."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from workbench.errors import WorkbenchError
from workbench.projector.bookmark_file import read_bookmarks, write_bookmarks
from workbench.projector.bookmarks import LONGEST_NAME, Bookmark, BookmarkSet, Camera, Marks
from workbench.projector.layout import Method
from workbench.ui.projector import controls, fields
from workbench.ui.projector.fields import keyed
from workbench.ui.projector.sources import Dataset, Source
from workbench.ui.projector.tsne_progress import is_running
from workbench.ui.projector.visit import Opened, Visit
from workbench.ui.text import literal
from workbench.ui.uploads import upload


def render(visit: Visit, opened: Opened) -> None:
    saved = visit.bookmarks.set_for(opened.dataset.identity)
    with st.expander("Bookmarks", icon=":material/bookmarks:"):
        st.text_input("Name this view", max_chars=LONGEST_NAME, **keyed("bookmark_name"))
        st.button(
            "Add bookmark",
            width="stretch",
            disabled=opened.exploration.layout is None,
            on_click=_start_adding,
            args=(visit, len(saved.bookmarks) if saved else 0),
        )
        with st.container():
            if saved:
                _save_button(saved, "Save to a file", "projector_save")
        visit.show_problem("bookmarks")
        # The ticks of a run could hand the same file over twice.
        if is_running([opened.exploration]):
            st.caption("A bookmark file can be loaded once t-SNE has ended.")
        else:
            upload("Load a bookmark file", "projector_bookmarks", lambda _, got: _load(visit, got))
        for number, other in enumerate(one for one in visit.bookmarks.sets if one is not saved):
            st.caption(literal(f"{len(other.bookmarks)} more for {other.identity}"))
            _save_button(other, "Save those", f"projector_save_{number}")
            st.button(
                "Remove those",
                key=f"projector_remove_{number}",
                width="stretch",
                on_click=visit.bookmarks.remove,
                args=(other,),
            )


def _start_adding(visit: Visit, count: int) -> None:
    visit.bookmarking = fields.value("bookmark_name").strip() or f"View {count + 1}"


def finish_adding(visit: Visit, opened: Opened, camera: dict[str, float]) -> None:
    """Called when the browser has reported its camera."""
    name, visit.bookmarking = visit.bookmarking, None
    if name is None:
        return
    with visit.problems_kept("bookmarks"):
        bookmark = opened.exploration.bookmark(name, Camera(**camera), controls.appearance())
        dataset = opened.dataset
        added = visit.bookmarks.add(BookmarkSet(dataset.identity, dataset.source, (bookmark,)))
        fields.put(bookmark=added[0].name, bookmark_name="")


def stepper(visit: Visit, opened: Opened) -> None:
    """Sits above the picture, so that both are in view while stepping."""
    saved = visit.bookmarks.set_for(opened.dataset.identity)
    if saved is None:
        return
    names = [bookmark.name for bookmark in saved.bookmarks]
    if fields.value("bookmark") not in names:
        fields.put(bookmark=names[0])

    def step(by: int) -> None:
        position = (names.index(fields.value("bookmark")) + by) % len(names)
        with visit.problems_kept("stepper"):
            _show(opened, saved.bookmarks[position])

    with st.container(horizontal=True, gap="xsmall"):
        name = st.selectbox(
            "Bookmark",
            names,
            icon=":material/bookmark:",
            label_visibility="collapsed",
            **keyed("bookmark", lambda: step(0)),
        )
        st.button("Show", on_click=step, args=(0,), help="Go back to this bookmark's view.")
        st.button("Previous", on_click=step, args=(-1,), disabled=len(names) == 1)
        st.button("Next", on_click=step, args=(1,), disabled=len(names) == 1)
        st.button("Remove", on_click=visit.bookmarks.remove, args=(saved, name), type="tertiary")
    visit.show_problem("stepper")


def _save_button(saved: BookmarkSet, label: str, key: str) -> None:
    st.download_button(
        label,
        partial(write_bookmarks, saved),
        "bookmarks.json",
        "application/json",
        key=key,
        width="stretch",
        on_click="ignore",
    )


def _load(visit: Visit, content: bytes) -> None:
    with visit.problems_kept("bookmarks"):
        saved = read_bookmarks(content)
        dataset = _data_of(visit, saved)
        first, *_ = visit.bookmarks.add(saved)
        fields.put(source=dataset.source)
        _show(visit.open(dataset), first)


def _data_of(visit: Visit, saved: BookmarkSet) -> Dataset:
    """The open data if the bookmarks fit it, or else the source that they name."""
    if visit.opened and visit.opened.dataset.identity.matches(saved.identity):
        return visit.opened.dataset
    with suppress(ValueError):
        named = visit.dataset_of(Source(saved.source))
        if named.identity.matches(saved.identity):
            return named
    raise WorkbenchError(
        f"These bookmarks belong to other data: {saved.identity}. Open the same values in the "
        "same order, then load the file again."
    )


def _show(opened: Opened, bookmark: Bookmark) -> None:
    """The same vectors may come with other metadata, so missing columns are replaced."""
    vectors, look, recipe = opened.dataset.vectors, bookmark.appearance, bookmark.layout.recipe
    columns = vectors.metadata.columns
    missing = {look.colour_by, look.label_by, recipe.column, *recipe.targets} - {None, "", *columns}
    if look.colour_by in missing:
        look = replace(look, colour_by=None)
    if look.label_by not in columns:
        look = replace(look, label_by=vectors.label_column)
    if recipe.method is Method.CUSTOM and recipe.column not in columns:
        recipe = replace(recipe, column=vectors.label_column)
    if look.marks is Marks.IMAGES and not opened.dataset.sprites:
        look = replace(look, marks=Marks.DOTS)
        missing.add("images")
    opened.exploration.restore(replace(bookmark, layout=replace(bookmark.layout, recipe=recipe)))
    controls.show(look)
    controls.follow(recipe)
    fields.put(bookmark=bookmark.name, query="")
    if missing:
        lacking = ", ".join(sorted(map(str, missing)))
        raise WorkbenchError(f"The view is shown without what these points lack: {lacking}.")
