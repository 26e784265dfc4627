"""One visitor's work. Pages read the study here and replace it here."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import streamlit as st

from sample_data.catalogue import DEFAULT
from workbench.errors import WorkbenchError
from workbench.export.source import Source
from workbench.export.study_file import SavedStudy, reopen
from workbench.selection import Study
from workbench.tables import Table
from workbench.ui.navigation import STEPS
from workbench.ui.setups import Draft, Setup, attempt
from workbench.wording import counted


@dataclass
class Visit:
    work: Draft
    # What step 1 was last asked for. It is carried out at the start of the next run.
    request: Setup | tuple[SavedStudy, Source] | None = None
    # A request that failed, or that waits for an answer.
    draft: Draft | None = None
    # A saved study whose data has not been given yet.
    waiting: SavedStudy | None = None
    problem: str = ""
    # The data and responses that the person has explored in full: (fingerprint, response).
    seen: set[tuple[str, str]] = field(default_factory=set)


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
    except WorkbenchError as problem:
        visit().problem = str(problem)


def mark_seen() -> None:
    study = current_study()
    visit().seen.add((study.analysis.fingerprint, study.response))


def hand_over(table: Table, response: str) -> None:
    """Start a study on a table that another page made."""
    name = table.name.removesuffix(".parquet") + ".parquet"
    source = Source(name, table.frame.to_parquet(index=False), table.notes)
    visit().request = Setup(source, response=response)
    st.switch_page(STEPS[0].page())


def carry_out_request() -> None:
    now = visit()
    if now.request is None:
        return
    with st.spinner("Reading the data and starting the study…"):
        if isinstance(now.request, Setup):
            _offer(now, _resumed(now, now.request) or _attempted(now, now.request))
        else:
            saved, source = now.request
            try:
                _offer(now, Draft.of(source, reopen(saved, source)))
            except WorkbenchError as problem:
                now.problem = str(problem)
        now.request = None


def accept_draft() -> None:
    now = visit()
    if now.draft and now.draft.study:
        if _is_new_upload(now, now.draft.setup):
            now.waiting = None
        now.work = replace(now.draft, question="")
    now.draft = None


def _is_new_upload(now: Visit, setup: Setup) -> bool:
    return setup.source.data is not None and setup.source is not now.work.setup.source


def _resumed(now: Visit, setup: Setup) -> Draft | None:
    """The waiting study on this upload, or a question if it is other data."""
    if now.waiting is None or not _is_new_upload(now, setup):
        return None
    saved = now.waiting
    try:
        return Draft.of(setup.source, reopen(saved, setup.source))
    except WorkbenchError as difference:
        if not saved.decisions:
            return None
        question = f"{difference} Starting on it discards the study that is waiting."
        return replace(_attempted(now, setup), question=question)


def _attempted(now: Visit, setup: Setup) -> Draft:
    draft, old = attempt(setup, now.work, now.draft), now.work.setup.options
    study, new = draft.study, setup.options
    relocked = new.holdout and (new.holdout, new.seed) != (old.holdout, old.seed)
    if study and relocked and (study.analysis.fingerprint, study.response) in now.seen:
        return replace(draft, study=replace(study, locked_late=True))
    return draft


def _offer(now: Visit, draft: Draft) -> None:
    old, new = current_study(), draft.study
    work = (old.decisions, old.subsets, old.look is None)
    if (
        new
        and (old.decisions or old.subsets or old.look)
        and (new.decisions, new.subsets, new.look is None) != work
    ):
        what = counted(len(old.decisions), "decision") + (
            " and saved subsets" if old.subsets else ""
        )
        question = f"This discards your {what} about '{old.response}' in '{old.table.name}'."
        draft = replace(draft, question=f"{draft.question} {question}".strip())
    now.draft = draft
    if new and not draft.question:
        accept_draft()
