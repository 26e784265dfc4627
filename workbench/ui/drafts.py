"""What step 1 asks for, and what becomes of the request."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from sample_data.catalogue import SAMPLES
from workbench.errors import WorkbenchError
from workbench.messages.notices import Notice
from workbench.selection import Options
from workbench.selection.preparation.guessing import guess_response
from workbench.selection.settings import EXPLAIN, RuleSettings
from workbench.storage.source import Source
from workbench.study import Study
from workbench.tables import Kind, Table


@dataclass(frozen=True)
class Setup:
    source: Source
    reading: Mapping[str, Any] = field(default_factory=dict)
    response: str | None = None
    options: Options = field(default_factory=Options)
    # Whether the response is only the program's guess.
    guessed: bool = False


@dataclass(frozen=True, eq=False)
class Draft:
    """A setup as far as it got. It becomes the work only when it has a study and no question."""

    setup: Setup
    table: Table | None = None
    study: Study | None = None
    problem: Notice | None = None
    question: str = ""

    @classmethod
    def of(cls, source: Source, study: Study) -> "Draft":
        return cls(
            Setup(source, study.table.options, study.response, study.options), study.table, study
        )


def attempt(setup: Setup, work: Draft | None, shown: Draft | None = None) -> Draft:
    """Read and start. Decisions carry over while the data and the response stay the same."""
    table = None
    try:
        table = _table(setup, work, shown)
        setup = _fitted_to(setup, table)
        assert setup.response is not None
        if work and work.study and _continues(setup, table, work):
            study = work.study.reconfigure(setup.options, table)
        else:
            study = Study.under(table, setup.response, setup.options)
            study = replace(
                study,
                groups=setup.source.groups(),
                preselected=setup.source.preselected,
                rules=RuleSettings(aim=EXPLAIN),
            )
            if work and work.study and setup.source == work.setup.source:
                study = replace(study, views=work.study.views)
    except WorkbenchError as problem:
        return Draft(setup, table, problem=problem.notice)
    return Draft(setup, table, study)


def _table(setup: Setup, *known: Draft | None) -> Table:
    for draft in known:
        if (
            draft
            and draft.table
            and (draft.setup.source, draft.setup.reading) == (setup.source, setup.reading)
        ):
            return draft.table
    return setup.source.read(setup.reading)


def _fitted_to(setup: Setup, table: Table) -> Setup:
    """Reading a file another way can take columns away."""
    response, sample = setup.response, setup.source.sample
    if response not in table.kinds and sample:
        options = replace(setup.options, **SAMPLES[sample].options)
        return replace(setup, response=SAMPLES[sample].response, options=options)
    if response not in table.kinds:
        response = guess_response(table)

    options = setup.options.within(table, response)
    if response != setup.response:
        options = options.for_another_response()
    elif table.kinds[str(response)] is Kind.NUMBER and options.family is None:
        options = replace(options, event=None)
    guessed = setup.guessed if response == setup.response else not sample
    return replace(setup, response=response, options=options, guessed=guessed)


def _continues(setup: Setup, table: Table, work: Draft) -> bool:
    assert work.study is not None
    return (
        (setup.source, setup.response) == (work.setup.source, work.setup.response)
        and setup.reading.get("sheet") == work.setup.reading.get("sheet")
        and all(decision.feature in table.kinds for decision in work.study.decisions)
        and not (work.study.undone and set(work.study.features) - set(table.kinds))
    )
