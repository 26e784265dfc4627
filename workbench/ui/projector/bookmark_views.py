"""Puts a bookmark's view back on the page, in the tab where it was made."""

from contextlib import suppress
from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.messages.wording import listed
from workbench.projector.bookmarks import Beside, Bookmark, BookmarkSet, Marks
from workbench.projector.layout import Method
from workbench.ui.projector import compared, controls, fields, search_box
from workbench.ui.projector.compared import Compared
from workbench.ui.projector.controls import Tab
from workbench.ui.projector.sources import OF_THE_STUDY, Dataset, Source
from workbench.ui.projector.visit import Opened, Visit
from workbench.ui.state import current_study


def data_of(visit: Visit, saved: BookmarkSet) -> Dataset:
    """The open data if the bookmarks fit it, or else the source that they name."""
    visit.close_if_outdated()
    if visit.opened and visit.opened.dataset.identity.matches(saved.identity):
        return visit.opened.dataset
    for source in saved.source, Source.ALL_FEATURES:
        with suppress(ValueError):
            named = visit.dataset_of(Source(source))
            if named.identity.matches(saved.identity):
                return named
    shown = f" The page shows {visit.opened.dataset.identity}." if visit.opened else ""
    how = (
        "Give the study those rows and features"
        if saved.source in OF_THE_STUDY
        else "Open the same values in the same order"
    )
    raise WorkbenchError(
        f"These bookmarks belong to other data: {saved.identity}.{shown} {how}, then load the "
        "file again."
    )


def show(visit: Visit, dataset: Dataset, bookmark: Bookmark) -> None:
    fields.put(bookmark=bookmark.name, source=dataset.source)
    opened = visit.open(dataset)
    if bookmark.beside:
        _show_side_by_side(visit, dataset, bookmark, bookmark.beside)
    else:
        controls.open_tab(Tab.EXPLORE)
        search_box.empty(visit)
        _show_single(opened, bookmark)


def _show_side_by_side(visit: Visit, dataset: Dataset, bookmark: Bookmark, beside: Beside) -> None:
    """It compares the features that it was made with, whatever the study keeps by now."""
    features = current_study().features
    if absent := [name for name in beside.features if name not in features]:
        raise WorkbenchError(
            f"This bookmark compares features that the study lacks: {listed(absent)}."
        )
    restored = Compared.of(beside.features)
    if not restored.identity.matches(dataset.identity):
        raise WorkbenchError("This bookmark compares the rows of another study. Open it in step 1.")
    restored.comparison.restore(bookmark, beside)
    visit.compare(restored)
    compared.follow(bookmark.layout.recipe, bookmark.appearance)
    controls.open_tab(Tab.COST)


def _show_single(opened: Opened, bookmark: Bookmark) -> None:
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
    if recipe.method is Method.COLUMNS:
        recipe = replace(recipe, targets=tuple("" if t in missing else t for t in recipe.targets))
    if look.marks is Marks.IMAGES and not opened.dataset.sprites:
        look = replace(look, marks=Marks.DOTS)
        missing.add("images")
    opened.exploration.restore(replace(bookmark, layout=replace(bookmark.layout, recipe=recipe)))
    controls.show(look)
    controls.follow(recipe)
    if missing:
        lacking = ", ".join(sorted(map(str, missing)))
        raise WorkbenchError(f"The view is shown without what these points lack: {lacking}.")
