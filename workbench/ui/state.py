"""One visitor's work. Pages read the study here and replace it here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import streamlit as st

from sample_data.catalogue import DEFAULT
from workbench.errors import NoRoom, WorkbenchError
from workbench.selection.seen_rows import SeenRows
from workbench.storage.source import Source
from workbench.storage.study_file import SavedStudy
from workbench.study import Study
from workbench.ui.drafts import Draft, Setup, attempt
from workbench.ui.text import message_of

_MOST_WAITING = 5


@dataclass(frozen=True)
class Opening:
    """A saved study, with its data if they came with it."""

    saved: SavedStudy
    source: Source | None = None


@dataclass(frozen=True)
class HandOver:
    """A table that another page made."""

    setup: Setup
    # The tables that a waiting study may have been made on.
    remade: Callable[[SavedStudy], Iterable[Source]]


@dataclass(eq=False)
class Visit:
    work: Draft
    # What step 1 was last asked for. It is carried out at the start of the next run.
    request: Setup | Opening | HandOver | None = None
    # A request that failed, or that waits for an answer.
    draft: Draft | None = None
    # Saved studies whose data has not been given yet.
    waiting: tuple[SavedStudy, ...] = ()
    # The right table for one of those, while a file that it joined is still to come.
    incomplete: Source | None = None
    # By sheet and response, the setups that were left for another on the same file.
    shelf: dict[tuple[str | None, str | None], Setup] = field(default_factory=dict)
    problem: str = ""
    seen: SeenRows = field(default_factory=SeenRows)

    def wait_for_data(self, saved: SavedStudy) -> None:
        if saved in self.waiting:
            return
        if len(self.waiting) >= _MOST_WAITING:
            raise WorkbenchError(
                f"{_MOST_WAITING} studies are waiting for their data already. Forget one first."
            )
        self.waiting += (saved,)

    def forget(self, *studies: SavedStudy) -> None:
        self.waiting = tuple(one for one in self.waiting if one not in studies)
        self.incomplete = None if studies else self.incomplete


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit(attempt(Setup(Source.of_sample(DEFAULT)), None))
    found: Visit = st.session_state["visit"]
    return found


def current_study() -> Study:
    study = visit().work.study
    assert study is not None
    return study


def change_study(change: Callable[[Study], Study]) -> None:
    """For callbacks. A change that cannot be made leaves the study, and a message."""
    try:
        visit().work = replace(visit().work, study=change(current_study()))
    except (WorkbenchError, NoRoom) as problem:
        visit().problem = message_of(problem)


def mark_seen() -> None:
    setup, study = visit().work.setup, current_study()
    if not study.explored:
        change_study(lambda study: replace(study, explored=True))
    visit().seen.record(hash(setup.source), study)
