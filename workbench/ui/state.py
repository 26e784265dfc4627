"""One visitor's work. Pages read the study here and replace it here."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import streamlit as st

from sample_data.catalogue import DEFAULT
from workbench.errors import NoRoom, WorkbenchError
from workbench.messages.wording import counted
from workbench.selection.seen_rows import SeenRows
from workbench.storage.source import Source
from workbench.storage.study_file import SavedStudy, reopen
from workbench.study import Study
from workbench.tables import Kind, Table
from workbench.ui import capacity
from workbench.ui.drafts import Draft, Setup, attempt
from workbench.ui.navigation import STEPS
from workbench.ui.text import message_of
from workbench.ui.widgets import progress_bar


@dataclass(eq=False)
class Visit:
    work: Draft
    # What step 1 was last asked for. It is carried out at the start of the next run.
    request: Setup | tuple[SavedStudy, Source] | None = None
    # A request that failed, or that waits for an answer.
    draft: Draft | None = None
    # A saved study whose data has not been given yet.
    waiting: SavedStudy | None = None
    problem: str = ""
    seen: SeenRows = field(default_factory=SeenRows)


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


def hand_over(table: Table, response: str) -> None:
    """Start a study on a table that another page made."""
    name = table.name.removesuffix(".parquet") + ".parquet"
    source = Source(name, table.frame.to_parquet(index=False), table.notes, preselected=True)
    # The other page showed the outcome of every row, so none can confirm independently.
    visit().seen.record_all(hash(source), response)
    kinds = {name: str(kind) for name, kind in table.kinds.items() if kind is Kind.IDENTIFIER}
    visit().request = Setup(source, {"kinds": kinds}, response)
    st.switch_page(STEPS[0].page())


def carry_out_request() -> None:
    now = visit()
    if now.request is None:
        return
    request = now.request
    source = request.source if isinstance(request, Setup) else request[1]
    with (
        st.spinner("Reading the data and starting the study…"),
        progress_bar("Imputing the blanks…"),
    ):
        try:
            if isinstance(request, Setup):
                draft = _resumed(now, request) or _attempted(now, request)
            else:
                draft = Draft.of(source, reopen(*request))
            # Until a draft is accepted, the larger of the two tables counts.
            capacity.claim(now, "wizard", max(map(_footprint, (draft, now.work))))
            _offer(now, draft)
        except (WorkbenchError, NoRoom) as problem:
            now.problem = message_of(problem)
        now.request = None


def _footprint(draft: Draft) -> int:
    return capacity.footprint(draft.setup.source.data, draft.table.frame.size if draft.table else 0)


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
    draft = attempt(setup, now.work, now.draft)
    return replace(draft, study=draft.study and now.seen.marked(hash(setup.source), draft.study))


def _work(study: Study) -> object:
    """What a person has put in. A decision's evidence may change with the data."""
    decided = [(one.feature, one.action, one.subject, one.reason) for one in study.decisions]
    return study.response, decided, study.subsets, study.look is None


def _offer(now: Visit, draft: Draft) -> None:
    old, new = current_study(), draft.study
    if new and (old.decisions or old.subsets or old.look) and _work(new) != _work(old):
        what = counted(len(old.decisions), "decision") + (
            " and saved subsets" if old.subsets else ""
        )
        question = f"This discards your {what} about '{old.response}' in '{old.table.name}'."
        draft = replace(draft, question=f"{draft.question} {question}".strip())
    now.draft = draft
    if new and not draft.question:
        accept_draft()
