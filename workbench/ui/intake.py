"""Carries out what step 1 was asked for. Nothing replaces the work while that would lose some."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from workbench.errors import NoRoom, WorkbenchError
from workbench.storage.source import Source
from workbench.storage.study_file import JoinedFileNeeded, SavedStudy, reopen
from workbench.tables import Kind, Table, fingerprint
from workbench.tables.changes import Change, Join
from workbench.ui import capacity
from workbench.ui.drafts import Draft, Setup, attempt
from workbench.ui.losses import discarded, holds_work
from workbench.ui.navigation import STEPS
from workbench.ui.state import HandOver, Opening, Visit, visit
from workbench.ui.text import message_of
from workbench.ui.widgets import progress_bar


def hand_over(table: Table, response: str, remade: Callable[[SavedStudy], Iterable[Table]]) -> None:
    """Start a study on a table that another page made, or resume the one that waits for it."""
    now = visit()

    def source_of(table: Table) -> Source:
        name = table.name.removesuffix(".parquet") + ".parquet"
        source = Source(name, table.frame.to_parquet(index=False), table.notes, preselected=True)
        # The other page showed the outcome of every row, so none can confirm independently.
        now.seen.record_all(hash(source), response)
        return source

    kinds = {name: str(kind) for name, kind in table.kinds.items() if kind is Kind.IDENTIFIER}
    setup = Setup(source_of(table), {"kinds": kinds}, response)
    now.request = HandOver(
        now.work.setup if setup.source == now.work.setup.source else setup,
        lambda saved: map(source_of, remade(saved) if saved.preselected else ()),
    )
    st.switch_page(STEPS[0].page())


def carry_out_request() -> None:
    now = visit()
    if (request := now.request) is None:
        return
    with (
        st.spinner("Reading the data and starting the study…"),
        progress_bar("Imputing the blanks…"),
    ):
        try:
            draft = _draft_for(now, request)
            # A later click has a run of its own, which this one must not overwrite.
            if draft and now.request is request:
                # Until a draft is accepted, the larger of the two tables counts.
                capacity.claim(now, "wizard", max(map(_footprint, (draft, now.work))))
                _offer(now, draft)
        except (WorkbenchError, NoRoom) as problem:
            now.problem = message_of(problem)
        if now.request is request:
            now.request = None


def accept_draft() -> None:
    now = visit()
    draft, old = now.draft, now.work
    if draft and draft.study:
        now.forget(*draft.settles)
        if draft.setup.source == old.setup.source:
            now.shelf.pop((old.sheet, old.setup.response), None)
            now.shelf[old.sheet, old.setup.response] = old.setup
        else:
            now.shelf = {}
        study = (
            draft.study if draft.opened else now.seen.marked(hash(draft.setup.source), draft.study)
        )
        now.work = replace(draft, study=study, question="", opened=None, settles=())
    now.draft = None


def _draft_for(now: Visit, request: Setup | Opening | HandOver) -> Draft | None:
    if isinstance(request, Opening):
        return _opened(now, request)
    setup = request if isinstance(request, Setup) else request.setup
    is_new = setup.source.data is not None and all(
        setup.source is not one.setup.source for one in (now.work, now.draft) if one
    )
    differences = []
    for saved in now.waiting if is_new else ():
        others = request.remade(saved) if isinstance(request, HandOver) else ()
        try:
            return _resumed(now, saved, setup.source)
        except JoinedFileNeeded:
            raise
        except WorkbenchError as difference:
            differences += [str(difference)] * holds_work(saved)
        if found := _on_any(now, saved, others):
            return found
    draft = attempt(setup, now.work, now.draft)
    if differences:
        which = "studies that are" if now.waiting[1:] else "study that is"
        question = f"{differences[-1]} Starting on it discards the {which} waiting."
    else:
        question = "Starting on it discards the study that is waiting." * _gives_up(draft)
    return replace(draft, question=question, settles=now.waiting if is_new else draft.settles)


def _resumed(now: Visit, saved: SavedStudy, source: Source) -> Draft:
    """The study's own table comes first, and then each file that it joined."""
    if (
        now.incomplete
        and now.incomplete != source
        and any(_is_joined(one, source) for one in saved.changes)
    ):
        source = replace(now.incomplete, beside=(*now.incomplete.beside, source))
    try:
        return _reopened(saved, source)
    except JoinedFileNeeded:
        now.wait_for_data(saved)
        now.incomplete = source
        raise


def _is_joined(change: Change, source: Source) -> bool:
    with suppress(WorkbenchError):
        return (
            isinstance(change, Join)
            and fingerprint(source.read(change.reading)) == change.fingerprint
        )
    return False


def _gives_up(draft: Draft) -> bool:
    return draft.opened is None and any(map(holds_work, draft.settles))


def _opened(now: Visit, request: Opening) -> Draft | None:
    """Without data of its own, a saved study takes a file that is on screen, or waits."""
    saved = request.saved
    if request.source:
        return _resumed(now, saved, request.source)
    shown = [
        _with_joined_files(one.setup)
        for one in (now.draft, now.work)
        if one and one.setup.source.data
    ]
    if found := _on_any(now, saved, shown):
        return found
    now.wait_for_data(saved)
    for source in shown:
        if source.name == saved.data.name:
            reopen(saved, source)  # which says how the two differ
    return None


def _with_joined_files(setup: Setup) -> Source:
    joins = (one for one in setup.changes if isinstance(one, Join) and one.file)
    return replace(setup.source, beside=tuple(Source(one.name, one.file) for one in joins))


def _on_any(now: Visit, saved: SavedStudy, sources: Iterable[Source]) -> Draft | None:
    for source in sources:
        try:
            return _resumed(now, saved, source)
        except JoinedFileNeeded:
            raise
        except WorkbenchError:
            continue
    return None


def _reopened(saved: SavedStudy, source: Source) -> Draft:
    draft = Draft.of(source, reopen(saved, source))
    return replace(draft, opened=draft, settles=(saved,))


def _footprint(draft: Draft) -> int:
    tables = {draft.table, draft.table.as_read} if draft.table else set()
    tables |= {one.other for one in draft.setup.changes if isinstance(one, Join) and one.other}
    return capacity.footprint(draft.setup.source.data, sum(table.frame.size for table in tables))


def _offer(now: Visit, draft: Draft) -> None:
    if draft.study:
        questions = [draft.question, discarded(now.work, draft, now.shelf.values())]
        if draft.opened:
            questions.append(discarded(draft.opened, draft))
        draft = replace(draft, question=" ".join(dict.fromkeys(filter(None, questions))))
    now.draft = draft
    if draft.study and not draft.question:
        accept_draft()
