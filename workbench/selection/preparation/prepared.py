"""From a table to the rows and variables that both models share.

It goes one way: check the options, split the rows, find the candidates, learn their codings, keep
the complete rows, and encode them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted, joined
from workbench.models.arrays import Indices
from workbench.models.design import Design
from workbench.models.imputation import imputed
from workbench.models.recoding import Recoding
from workbench.models.transforms import LOG
from workbench.runtime.caching import cached_property
from workbench.selection.options import Options
from workbench.selection.preparation import data_notes
from workbench.selection.preparation.candidates import SetAside, find_candidates
from workbench.selection.preparation.cells import Cells
from workbench.selection.preparation.checking import check
from workbench.selection.preparation.codings import (
    CategoryCoding,
    Coding,
    NumberCoding,
    feature_coding,
)
from workbench.selection.preparation.frequencies import frequency_notes
from workbench.selection.preparation.outcomes import outcome_in
from workbench.selection.preparation.rows import (
    FEWEST_ROWS,
    split_rows,
    usable_rows,
)
from workbench.selection.preparation.samplings import whitened
from workbench.tables import Table

# More values than a factor or a label in any of the questions has.
_FIRST = 31


@dataclass(frozen=True, eq=False)
class Prepared:
    design: Design
    # Positions in the table: the rows of the design, and those locked away for confirmation.
    rows: Indices
    locked: Indices
    set_aside: tuple[SetAside, ...]
    # Of the candidates, the response and its status, by name.
    codings: Mapping[str, Coding]
    notes: tuple[str, ...]

    @cached_property
    def measured(self) -> frozenset[str]:
        """Features whose first values have fractions and all differ. Those label nothing."""
        numbers = [v for v in self.design.variables if not v.levels and v.scale.keeps_units]
        numbers = [v for v in numbers if v.filled is None and len(v.values) >= _FIRST]
        first = np.sort(np.reshape([v.values[:_FIRST] for v in numbers], (-1, _FIRST)))
        is_measured = np.diff(first).all(axis=1) & (first % 1).any(axis=1)
        return frozenset(v.name for v in compress(numbers, is_measured.tolist()))


def prepare(table: Table, response: str, options: Options) -> Prepared:
    """`table` has its rows repeated by any frequencies."""
    if (count := len(table.frame)) < FEWEST_ROWS:
        raise WorkbenchError(f"The table has {counted(count, 'row')}; a model needs {FEWEST_ROWS}.")
    check(table, response, options)
    open_rows, locked = split_rows(table, options)
    visible = Cells.of_all(table).at(open_rows)
    candidates, set_aside = find_candidates(visible, response, options)
    features = [feature_coding(visible, name, options) for name in candidates]
    rows, notes = usable_rows(visible, open_rows, response, options, features)
    cells = visible.at(rows)
    design, codings = _encoded(cells, response, options, features)
    design = whitened(_with_imputations(_without_constants(design, set_aside), options))
    if set(design.names) <= set(options.adjust_for):
        raise WorkbenchError("Every feature is only adjusted for. Name one whose effect you want.")
    notes = [*frequency_notes(table, options), *notes]
    notes += data_notes.blank_notes(cells, design, features)
    notes += data_notes.coding_notes(design, codings[response], options)
    if len(locked):
        which = "the latest" if options.time else f"seed {options.seed}"
        notes.append(
            f"{counted(visible.at(locked).count(), 'row')} ({which}) are locked away for "
            "confirmation. The selection does not see them."
        )
    return Prepared(design, rows, locked, tuple(set_aside), codings, tuple(notes))


def recoded_preparation(
    prepared: Prepared, wanted: Recoding, done: Recoding, design: Design
) -> Prepared:
    """`design` is the prepared one under `done`, which is all of `wanted` that is possible."""
    codings = dict(prepared.codings)
    for name, scale in done.scales:
        if isinstance(coding := codings[name], NumberCoding):
            codings[name] = replace(coding, scale=scale)
    for name, levels in done.merges:
        if isinstance(coding := codings[name], CategoryCoding):
            codings[name] = coding.merging(levels, design.variable(name).levels[-1])
    notes = (*prepared.notes, *data_notes.recoding_notes(prepared.design, wanted, done))
    return replace(prepared, design=design, codings=codings, notes=notes)


def prepare_confirmation(
    table: Table, options: Options, prepared: Prepared, names: Sequence[str]
) -> Prepared:
    """The locked rows that are complete in these features, under the open rows' codings."""
    response, features = prepared.design.response.name, [prepared.codings[name] for name in names]
    try:
        rows, notes = usable_rows(Cells(table), prepared.locked, response, options, features)
        cells = Cells(table, rows)
        # A decision may have logged the response, and its coding is otherwise learnt again.
        logged = (response,) * (prepared.design.outcome.observed.scale is LOG)
        design = _encoded(cells, response, replace(options, log=logged), features)[0]
        design = _with_imputations(design, options)
    except WorkbenchError as problem:
        raise WorkbenchError(f"The confirmation rows cannot be used. {problem}") from None
    notes += data_notes.blank_notes(cells, design, features)
    notes += data_notes.level_notes(prepared.design, design)
    return replace(prepared, design=design, rows=rows, notes=tuple(notes))


def preview_preparation(
    table: Table, response: str | None, options: Options
) -> tuple[list[SetAside], int]:
    """What a study would set aside, and how many rows it would keep."""
    candidates, set_aside = find_candidates(cells := Cells.of_all(table), response, options)
    needed = list(filter(cells.is_numeric, candidates))
    complete = table.frame[[*needed, *filter(None, [response])]].notna().all(axis=1)
    return set_aside, int(complete.sum())


def _encoded(
    cells: Cells, response: str, options: Options, features: list[Coding]
) -> tuple[Design, dict[str, Coding]]:
    outcome, of_outcome = outcome_in(cells, response, options)
    design = Design.of(outcome, [coding.encode(cells) for coding in features], cells.row_numbers)
    return design, {coding.name: coding for coding in (*features, *of_outcome)}


def _without_constants(design: Design, set_aside: list[SetAside]) -> Design:
    """Those join `set_aside`."""
    flat = [v for v in design.variables if v.values.min() == v.values.max()]
    for variable in flat:
        what = "only one level is left" if variable.levels else "constant"
        set_aside.append(SetAside(variable.name, f"{what} once incomplete rows are left out"))
    if len(flat) == len(design.variables):
        likely = sorted(set_aside, key=lambda entry: not entry.restorable)
        reasons = joined([f"'{entry.column}' ({entry.reason})" for entry in likely], 4)
        detail = f"Set aside: {reasons}." if set_aside else "The table has no other column."
        raise WorkbenchError(f"No features are left to explain '{design.response.name}'. {detail}")
    return design.only([v.name for v in design.variables if v not in flat]) if flat else design


def _with_imputations(design: Design, options: Options) -> Design:
    return imputed(design, options.impute, options.seed) if options.impute else design
