"""What the Projector remembers for one visitor."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import streamlit as st

from workbench.errors import NoRoom, WorkbenchError
from workbench.projector.bookmark_store import BookmarkStore
from workbench.projector.exploration import Exploration
from workbench.projector.lookup import Found
from workbench.ui.projector import controls, sources
from workbench.ui.projector.compared import Compared
from workbench.ui.projector.sources import OF_THE_STUDY, Dataset, Source
from workbench.ui.text import show_problem


@dataclass(frozen=True)
class Opened:
    dataset: Dataset
    exploration: Exploration


@dataclass
class Visit:
    opened: Opened | None = None
    upload: Dataset | None = None
    compared: Compared | None = None
    # The latest search, for as long as its text is in the box.
    found: Found | None = None
    bookmarks: BookmarkStore = field(default_factory=BookmarkStore)
    # The name of a bookmark that is waiting for the browser to report its camera.
    bookmarking: str | None = None
    problems: dict[str, str] = field(default_factory=dict)

    def dataset_of(self, source: Source) -> Dataset:
        if source is Source.UPLOAD:
            if self.upload is None:
                raise WorkbenchError("No vectors of your own are open yet.")
            return self.upload
        if self.opened and self.opened.dataset.version == sources.version_of(source):
            return self.opened.dataset
        return sources.load(source)

    def open(self, dataset: Dataset) -> Opened:
        if self.opened is None or self.opened.dataset is not dataset:
            self.close()
            self.opened = Opened(dataset, Exploration(dataset.vectors))
            controls.start_afresh(dataset)
        return self.opened

    def close(self) -> None:
        if self.opened:
            self.opened.exploration.drop_job()
        self.opened = self.bookmarking = self.found = None
        self.problems.clear()

    def compare(self, new: Compared | None) -> None:
        for side in self.compared.comparison.sides if self.compared else ():
            side.drop_job()
        self.compared = new

    def close_if_outdated(self) -> None:
        """An earlier state of the study may show rows that have since been locked away."""
        dataset = self.opened and self.opened.dataset
        of_study = dataset and dataset.source in OF_THE_STUDY
        if dataset and of_study and dataset.version != sources.version_of(dataset.source):
            self.close()

    @contextmanager
    def problems_kept(self, area: str) -> Iterator[None]:
        """For callbacks, which run before their area is drawn. A problem shows until the next."""
        self.problems.clear()
        try:
            yield
        except (WorkbenchError, NoRoom) as problem:
            self.problems[area] = str(problem)

    def show_problem(self, area: str) -> None:
        # The place is always there, so that a message does not rebuild the widgets below it.
        place = st.empty()
        if area in self.problems:
            with place:
                show_problem(self.problems[area])


def current_visit() -> Visit:
    visit: Visit = st.session_state.setdefault("projector_visit", Visit())
    return visit
