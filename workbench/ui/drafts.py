"""What step 1 asks for, and what becomes of the request."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sample_data.catalogue import SAMPLES
from workbench.errors import WorkbenchError
from workbench.messages.notices import Notice
from workbench.selection import Options
from workbench.selection.preparation.guessing import guess_response
from workbench.selection.preparation.rows import split_rows
from workbench.selection.settings import EXPLAIN, RuleSettings
from workbench.storage.source import Source
from workbench.storage.study_file import SavedStudy
from workbench.study import Study
from workbench.tables import Kind, Table
from workbench.tables.changes import Change, changed
from workbench.tables.reading import sheets_of

# These parts of a study are about the columns, and so outlast a change of the response.
_OF_THE_DATA = "views", "display_names", "groups"


@dataclass(frozen=True)
class Setup:
    source: Source
    reading: Mapping[str, Any] = field(default_factory=dict)
    response: str | None = None
    options: Options = field(default_factory=Options)
    # Whether the response is only the program's guess.
    guessed: bool = False
    changes: tuple[Change, ...] = ()


@dataclass(frozen=True, eq=False)
class Draft:
    """A setup as far as it got. It becomes the work only when it has a study and no question."""

    setup: Setup
    table: Table | None = None
    study: Study | None = None
    problem: Notice | None = None
    question: str = ""
    # Of a workbook, even where the chosen one cannot be read.
    sheets: tuple[str, ...] = ()
    # The saved study that this draft started as. Its decisions outlast any answers on the way.
    opened: "Draft | None" = None
    # The waiting studies that it resumes or gives up, once it is accepted.
    settles: tuple[SavedStudy, ...] = ()

    @classmethod
    def of(cls, source: Source, study: Study) -> "Draft":
        setup = Setup(
            source, study.table.options, study.response, study.options, changes=study.table.changes
        )
        return cls(setup, study.table.given, study, sheets=study.table.sheets)

    def visible(self, table: Table) -> Table:
        """Without the locked rows. `table` is this draft's, or that before some of its changes."""
        options = self.setup.options
        if not options.holdout or options.frequency or self.table is None:
            return table
        try:
            open_rows, _ = split_rows(self.table, options)
        except WorkbenchError:
            return table  # there is no study then, and nothing is locked
        # Of an earlier table, only rows that are known to be open are shown.
        is_open = np.isin(table.row_numbers, self.table.row_numbers[open_rows])
        at = open_rows if table is self.table else np.flatnonzero(is_open)
        return replace(
            table,
            frame=table.frame.take(at).reset_index(drop=True),
            row_numbers=table.row_numbers[at],
        )

    @property
    def sheet(self) -> str | None:
        sheet = (self.table.settings if self.table else self.setup.reading).get("sheet")
        return None if sheet is None else str(sheet)


def attempt(setup: Setup, work: Draft | None, shown: Draft | None = None) -> Draft:
    """Read, change and start. On the same file and response, a decision lasts as its columns do."""
    table, earlier = None, shown if shown and shown.setup.source == setup.source else Draft(setup)
    draft = Draft(setup, opened=earlier.opened, settles=earlier.settles)
    try:
        table = _table(setup, work, shown)
        setup = _fitted_to(setup, table)
        assert setup.response is not None
        bases = (one for one in (earlier.opened, work) if one and _continues(setup, table, one))
        if (base := next(bases, None)) and base.study:
            study = base.study.reconfigure(setup.options, table)
        else:
            study = Study.under(table, setup.response, setup.options)
            study = replace(
                study,
                groups=setup.source.groups(),
                preselected=setup.source.preselected,
                rules=RuleSettings(aim=EXPLAIN),
            )
            if work and work.study and setup.source == work.setup.source:
                study = replace(study, **{name: getattr(work.study, name) for name in _OF_THE_DATA})
    except WorkbenchError as problem:
        source = setup.source
        sheets = table.sheets if table else sheets_of(source.data or b"", source.name)
        return replace(draft, setup=setup, table=table, problem=problem.notice, sheets=sheets)
    return replace(draft, setup=setup, table=table, study=study, sheets=table.sheets)


def _table(setup: Setup, *known: Draft | None) -> Table:
    for draft in known:
        if (
            draft
            and draft.table
            and (draft.setup.source, draft.setup.reading) == (setup.source, setup.reading)
        ):
            return changed(draft.table, setup.changes)
    return changed(setup.source.read(setup.reading), setup.changes)


def _fitted_to(setup: Setup, table: Table) -> Setup:
    """Reading a file another way can take columns away."""
    response, sample = setup.response, setup.source.sample
    if response not in table.kinds and sample and SAMPLES[sample].response in table.kinds:
        options = replace(setup.options, **SAMPLES[sample].options)
        response = SAMPLES[sample].response
        return replace(setup, response=response, options=options.fitted_to(table, response))
    if response not in table.kinds:
        response = guess_response(table)

    options = setup.options.fitted_to(table, response)
    if response != setup.response:
        options = options.for_another_response()
    elif table.kinds[str(response)] is Kind.NUMBER and options.family is None:
        options = replace(options, event=None)
    guessed = setup.guessed if response == setup.response else True
    return replace(setup, response=response, options=options, guessed=guessed)


def _continues(setup: Setup, table: Table, work: Draft) -> bool:
    is_same_sheet = table.settings.get("sheet") == work.sheet
    return is_same_sheet and (setup.source, setup.response) == (
        work.setup.source,
        work.setup.response,
    )
