"""A visitor's bookmarks. Those of other data are kept, so that changing the source loses none."""

from dataclasses import replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.projector.bookmarks import Bookmark, BookmarkSet
from workbench.projector.identity import Identity
from workbench.projector.limits import BOOKMARKS
from workbench.projector.metadata import unused_name


class BookmarkStore:
    def __init__(self) -> None:
        self.sets: list[BookmarkSet] = []
        # What each removal took, with the names of its set as they stood. The latest is last.
        self.removed: list[tuple[BookmarkSet, list[str]]] = []

    def set_for(self, identity: Identity) -> BookmarkSet | None:
        return next((saved for saved in self.sets if saved.identity.matches(identity)), None)

    def add(self, new: BookmarkSet) -> list[Bookmark]:
        """Returns the new bookmarks as stored: under unique names, and none of them twice."""
        old = self.set_for(new.identity)
        before = list(old.bookmarks) if old else []
        merged, stored = list(before), []
        for bookmark in new.bookmarks:
            same = next((one for one in before if _same(one, bookmark)), None)
            if same is None:
                name = unused_name(bookmark.name, [one.name for one in merged])
                merged.append(same := replace(bookmark, name=name))
            stored.append(same)
        others = [saved for saved in self.sets if saved is not old]
        if len(merged) + sum(len(saved.bookmarks) for saved in others) > BOOKMARKS.value:
            raise WorkbenchError(
                f"That would make more than {BOOKMARKS.value} bookmarks, which is the limit here "
                f"({BOOKMARKS.variable}). Save the ones you have to a file, then remove some."
            )
        self.sets = [*others, replace(new, bookmarks=tuple(merged))]
        return stored

    def remove(self, saved: BookmarkSet, name: str | None = None) -> None:
        """One bookmark, or without a name the whole set."""
        left = tuple(one for one in saved.bookmarks if name not in (None, one.name))
        self.sets = [other for other in self.sets if other is not saved]
        if left:
            self.sets.append(replace(saved, bookmarks=left))
        gone = tuple(one for one in saved.bookmarks if name in (None, one.name))
        self.removed.append((replace(saved, bookmarks=gone), [b.name for b in saved.bookmarks]))
        while sum(len(one.bookmarks) for one, _ in self.removed) > BOOKMARKS.value:
            del self.removed[0]

    def undo_removal(self) -> None:
        """The bookmarks come back in their old places."""
        if not self.removed:
            return
        gone, order = self.removed[-1]
        self.add(gone)
        self.removed.pop()
        places = {name: place for place, name in enumerate(order)}
        ranked = sorted(self.sets[-1].bookmarks, key=lambda b: places.get(b.name, len(order)))
        self.sets[-1] = replace(self.sets[-1], bookmarks=tuple(ranked))


def _same(a: Bookmark, b: Bookmark) -> bool:
    return (
        (a.name, a.camera, a.appearance, a.focus) == (b.name, b.camera, b.appearance, b.focus)
        and np.array_equal(a.selection, b.selection)
        and np.array_equal(a.layout.coordinates.astype("f4"), b.layout.coordinates.astype("f4"))
        and (a.beside and a.beside.features) == (b.beside and b.beside.features)
    )
