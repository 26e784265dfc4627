"""Bookmarks: add the current view, step through them, and save or load them as a file."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from workbench.messages.wording import listed
from workbench.projector.bookmark_file import read_bookmarks, write_bookmarks
from workbench.projector.bookmarks import LONGEST_NAME, Bookmark, BookmarkSet, Camera
from workbench.projector.exploration import Exploration
from workbench.projector.identity import Identity
from workbench.ui.projector import bookmark_views, fields
from workbench.ui.projector.fields import keyed
from workbench.ui.projector.sources import Source
from workbench.ui.projector.tsne_progress import is_running
from workbench.ui.projector.visit import Visit
from workbench.ui.text import literal
from workbench.ui.uploads import upload
from workbench.ui.widgets import button_about


@dataclass(frozen=True)
class View:
    """What a tab shows, as far as bookmarks need to know."""

    source: Source
    # Called only if there are bookmarks, since it reads all the vectors.
    identity: Callable[[], Identity]
    explorations: list[Exploration]
    capture: Callable[[str, Camera], Bookmark]

    def saved(self, visit: Visit) -> BookmarkSet | None:
        return visit.bookmarks.set_for(self.identity()) if visit.bookmarks.sets else None


def render(visit: Visit, view: View) -> None:
    saved = view.saved(visit)
    with st.expander("Bookmarks", icon=":material/bookmarks:"):
        st.text_input("Name this view", max_chars=LONGEST_NAME, **keyed("bookmark_name"))
        st.button(
            "Add bookmark",
            width="stretch",
            disabled=not all(one.layout for one in view.explorations),
            on_click=_start_adding,
            args=(visit, len(saved.bookmarks) if saved else 0),
        )
        with st.container():
            if saved:
                _save_button(saved, "Save to a file", "projector_save")
        visit.show_problem("bookmarks")
        # The ticks of a run could hand the same file over twice.
        if is_running(view.explorations):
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


def finish_adding(visit: Visit, view: View, camera: dict[str, float]) -> None:
    """Called when the browser has reported its camera."""
    name, visit.bookmarking = visit.bookmarking, None
    if name is None:
        return
    with visit.problems_kept("bookmarks"):
        bookmark = view.capture(name, Camera(**camera))
        added = visit.bookmarks.add(BookmarkSet(view.identity(), view.source, (bookmark,)))
        fields.put(bookmark=added[0].name, bookmark_name="")


def stepper(visit: Visit, view: View) -> None:
    """Sits above the picture, so that both are in view while stepping."""
    with st.container(horizontal=True, gap="xsmall"):
        if saved := view.saved(visit):
            _steps(visit, saved)
        if visit.bookmarks.removed:
            gone = listed([one.name for one in visit.bookmarks.removed[-1][0].bookmarks], 3)
            st.button(
                "Undo removal",
                help=literal(f"Brings back {gone}."),
                type="tertiary",
                on_click=_undo_removal,
                args=(visit,),
            )
    visit.show_problem("stepper")


def _undo_removal(visit: Visit) -> None:
    with visit.problems_kept("stepper"):
        visit.bookmarks.undo_removal()


def _steps(visit: Visit, saved: BookmarkSet) -> None:
    names = [bookmark.name for bookmark in saved.bookmarks]
    if fields.value("bookmark") not in names:
        fields.put(bookmark=names[0])

    def step(by: int) -> None:
        if fields.value("bookmark") not in names:  # one was added since these were drawn
            return
        position = (names.index(fields.value("bookmark")) + by) % len(names)
        with visit.problems_kept("stepper"):
            dataset = bookmark_views.data_of(visit, saved)
            bookmark_views.show(visit, dataset, saved.bookmarks[position])

    name = st.selectbox(
        "Bookmark",
        names,
        icon=":material/bookmark:",
        label_visibility="collapsed",
        **keyed("bookmark", lambda: step(0)),
    )
    st.button("Show", on_click=step, args=(0,), help="Go back to this bookmark's view.")
    for label, by in ("Previous", -1), ("Next", 1):
        key = f"repeatable_{label}"
        st.button(label, key=key, on_click=step, args=(by,), disabled=len(names) == 1)
    remove = visit.bookmarks.remove
    button_about(name, "Remove", "projector_remove", remove, saved, name, type="tertiary")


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
        dataset = bookmark_views.data_of(visit, saved)
        first, *_ = visit.bookmarks.add(saved)
        bookmark_views.show(visit, dataset, first)
