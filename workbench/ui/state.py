"""One visitor's work. Pages read the study here and replace it here."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import streamlit as st

from sample_data.catalogue import DEFAULT
from workbench.errors import NoRoom, WorkbenchError
from workbench.selection import Study
from workbench.storage.source import Source
from workbench.storage.study_file import SavedStudy, reopen
from workbench.tables import Kind, Table
from workbench.ui import capacity
from workbench.ui.drafts import Draft, Setup, attempt
from workbench.ui.navigation import STEPS
from workbench.wording import counted

# A share of locked rows and its seed.
Split = tuple[float, int]
_ALL_ROWS = (0.0, 0)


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
    # For each data set and response, the splits whose open rows the person has explored.
    seen: dict[tuple[int, str | None], set[Split]] = field(default_factory=dict)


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
        visit().problem = str(problem)


def mark_seen() -> None:
    setup, study = visit().work.setup, current_study()
    if not study.explored:
        change_study(lambda study: replace(study, explored=True))
    split = _ALL_ROWS if study.look else (study.options.holdout, study.options.seed)
    visit().seen.setdefault((hash(setup.source), setup.response), set()).add(split)


def hand_over(table: Table, response: str) -> None:
    """Start a study on a table that another page made."""
    name = table.name.removesuffix(".parquet") + ".parquet"
    source = Source(name, table.frame.to_parquet(index=False), table.notes, preselected=True)
    # The other page showed the outcome of every row, so none can confirm independently.
    visit().seen[hash(source), response] = {_ALL_ROWS}
    kinds = {name: str(kind) for name, kind in table.kinds.items() if kind is Kind.IDENTIFIER}
    visit().request = Setup(source, {"kinds": kinds}, response)
    st.switch_page(STEPS[0].page())


def carry_out_request() -> None:
    now = visit()
    if now.request is None:
        return
    request = now.request
    source = request.source if isinstance(request, Setup) else request[1]
    with st.spinner("Reading the data and starting the study…"):
        try:
            if isinstance(request, Setup):
                draft = _resumed(now, request) or _attempted(now, request)
            else:
                draft = Draft.of(source, reopen(*request))
            # Until a draft is accepted, the larger of the two tables counts.
            capacity.claim(now, "wizard", max(map(_footprint, (draft, now.work))))
            _offer(now, draft)
        except (WorkbenchError, NoRoom) as problem:
            now.problem = str(problem)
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
    draft, options = attempt(setup, now.work, now.draft), setup.options
    seen = now.seen.get((hash(setup.source), draft.setup.response), set())
    if (
        draft.study
        and not draft.study.look
        and options.holdout
        and seen - {(options.holdout, options.seed)}
    ):
        return replace(draft, study=replace(draft.study, locked_late=True))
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
