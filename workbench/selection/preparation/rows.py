"""From a table to the rows and variables that both models share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted, joined
from workbench.models.arrays import Indices, Rows
from workbench.models.design import Design
from workbench.models.imputation import imputed
from workbench.models.variables import Variable
from workbench.selection.preparation.candidates import SetAside, find_candidates
from workbench.selection.preparation.columns import (
    category_variable,
    is_numeric,
    number_variable,
    numbers,
)
from workbench.selection.preparation.data_notes import (
    blank_notes,
    choice_notes,
    coding_notes,
    level_notes,
)
from workbench.selection.preparation.outcomes import family_of, groups_of, outcome_in
from workbench.selection.settings import Options
from workbench.tables import Table

FEWEST_ROWS = 3


@dataclass(frozen=True, eq=False)
class Prepared:
    design: Design
    # Positions in the table: the rows of the design, and those locked away for confirmation.
    rows: Indices
    locked: Indices
    set_aside: tuple[SetAside, ...]
    medians: Mapping[str, float]
    notes: tuple[str, ...]


def split_rows(table: Table, options: Options) -> tuple[Indices, Indices]:
    """Open and locked positions, in whole groups. The split depends on no other value."""
    count = len(table.frame)
    if not options.holdout:
        return np.arange(count), np.arange(0)
    groups = groups_of(table, options.cluster) if options.cluster else np.arange(count)
    count, unit = int(groups.max()) + 1, "group" if options.cluster else "row"
    # RandomState's stream is frozen, so a saved study locks the same rows in every release.
    order = np.random.RandomState(options.seed).permutation(count)
    locked = round(options.holdout * count)
    if min(locked, count - locked) < FEWEST_ROWS:
        raise WorkbenchError(
            f"Locking away {options.holdout:.0%} of {counted(count, unit)} leaves fewer than "
            f"{FEWEST_ROWS} on one side. Choose another share, or no confirmation rows."
        )
    is_locked = (np.argsort(order) < locked)[groups]
    return np.flatnonzero(~is_locked), np.flatnonzero(is_locked)


def prepare(table: Table, response: str, options: Options) -> Prepared:
    count = len(table.frame)
    if count < FEWEST_ROWS:
        raise WorkbenchError(f"The table has {counted(count, 'row')}; a model needs {FEWEST_ROWS}.")
    _check_options(table, response, options)
    for name in options.log:
        if not is_numeric(table.frame[name]):
            raise WorkbenchError(f"'{name}' cannot be logged: it is not a column of numbers.")
    open_rows, locked = split_rows(table, options)
    visible = _without_copy(open_rows, count)
    columns, set_aside = find_candidates(table, response, options, visible)
    medians = _medians(columns, visible) if options.fill_median else {}
    rows, notes = _complete_rows(table, response, columns, medians, options, open_rows)
    design = _design(table, response, columns, medians, options, rows)

    flat = [v for v in design.variables if v.values.min() == v.values.max()]
    for variable in flat:
        what = "only one level is left" if variable.levels else "constant"
        set_aside.append(SetAside(variable.name, f"{what} once incomplete rows are left out"))
    if flat:
        design = design.only([v.name for v in design.variables if v not in flat])
    if not design.variables:
        likely = sorted(set_aside, key=lambda entry: not entry.restorable)
        reasons = joined([f"'{entry.column}' ({entry.reason})" for entry in likely], 4)
        detail = f"Set aside: {reasons}." if set_aside else "The table has no other column."
        raise WorkbenchError(f"No features are left to explain '{response}'. {detail}")
    design = _with_imputations(design, options)
    notes += blank_notes(design, columns, medians, rows) + coding_notes(design)
    notes += choice_notes(table, response, design, options)
    if len(locked):
        notes.append(
            f"{counted(len(locked), 'row')} (seed {options.seed}) are locked away for "
            "confirmation. The selection does not see them."
        )
    return Prepared(design, rows, locked, tuple(set_aside), medians, tuple(notes))


def preview_preparation(
    table: Table, response: str | None, options: Options
) -> tuple[list[SetAside], int]:
    """What a study would set aside, and how many rows it would keep."""
    columns, set_aside = find_candidates(table, response, options, slice(None))
    needed = [name for name, column in columns.items() if is_numeric(column)]
    complete = table.frame[[*needed, *filter(None, [response])]].notna().all(axis=1)
    return set_aside, int(complete.sum())


def prepare_confirmation(
    table: Table, options: Options, prepared: Prepared, features: Sequence[str]
) -> Prepared:
    """The locked rows that are complete in these features, filled with the open rows' medians."""
    response, medians = prepared.design.response.name, prepared.medians
    columns = {name: table.frame[name] for name in features}
    try:
        rows, notes = _complete_rows(table, response, columns, medians, options, prepared.locked)
        design = _with_imputations(
            _design(table, response, columns, medians, options, rows), options
        )
    except WorkbenchError as problem:
        raise WorkbenchError(f"The confirmation rows cannot be used. {problem}") from None
    notes += blank_notes(design, columns, medians, rows) + level_notes(prepared.design, design)
    return replace(prepared, design=design, rows=rows, notes=tuple(notes))


def _check_options(table: Table, response: str, options: Options) -> None:
    family_of(table, response, options)
    if response in options.ignore:
        raise WorkbenchError(f"'{response}' is the response, so it cannot be ignored.")
    if both := set(options.ignore) & set(options.include):
        raise WorkbenchError(f"'{min(both)}' cannot be both ignored and included.")
    if options.impute and options.fill_median:
        raise WorkbenchError("Blanks can be imputed or filled with medians, but not both.")
    for name in (*options.reference, *options.merged):
        if name == response or table.frame[name].dtype != "category":
            raise WorkbenchError(
                f"'{name}' is not a category among the features, so it has no levels to set."
            )


def _with_imputations(design: Design, options: Options) -> Design:
    return imputed(design, options.impute, options.seed) if options.impute else design


def _without_copy(rows: Indices, count: int) -> Rows:
    return slice(None) if len(rows) == count else rows


def _medians(columns: Mapping[str, pd.Series], rows: Rows) -> dict[str, float]:
    return {
        name: float(np.nanmedian(numbers(column)[rows]))
        for name, column in columns.items()
        if is_numeric(column) and column.hasnans
    }


def _complete_rows(
    table: Table,
    response: str,
    columns: Mapping[str, pd.Series],
    medians: Mapping[str, float],
    options: Options,
    offered: Indices,
) -> tuple[Indices, list[str]]:
    rows = _without_copy(offered, len(table.frame))
    needed = filter(None, [response, options.exposure, options.status])
    gaps = {name: table.frame[name].isna().to_numpy()[rows] for name in needed}
    incomplete = np.any(list(gaps.values()), axis=0)
    blanks = {name: int(blank.sum()) for name, blank in gaps.items()}
    for name, column in columns.items():
        if is_numeric(column) and name not in medians and not options.impute:
            blank = np.isnan(numbers(column)[rows])
            blanks[name] = int(np.count_nonzero(blank))
            incomplete |= blank
    if not incomplete.any():
        return offered, []
    worst = sorted((name for name in blanks if blanks[name]), key=lambda name: -blanks[name])
    causes = joined([f"'{name}' ({blanks[name]:,})" for name in worst])
    complete = offered[~incomplete]
    if len(complete) < FEWEST_ROWS:
        raise WorkbenchError(
            f"Only {len(complete)} of {len(offered):,} rows are complete, and a model needs "
            f"{FEWEST_ROWS}. Values are missing in {causes}. Ignore those columns, or fill the "
            "features' blanks with medians."
        )
    return complete, [
        f"{len(offered) - len(complete):,} of {len(offered):,} rows are left out "
        f"because values are missing in {causes}."
    ]


def _design(
    table: Table,
    response: str,
    columns: Mapping[str, pd.Series],
    medians: Mapping[str, float],
    options: Options,
    positions: Indices,
) -> Design:
    rows = _without_copy(positions, len(table.frame))
    row_numbers = table.row_numbers[rows]
    outcome = outcome_in(table, response, options, rows)

    def variable(name: str, column: pd.Series) -> Variable:
        if not is_numeric(column):
            return category_variable(name, column, rows, options)
        values, blank = numbers(column)[rows], None
        if name in medians or options.impute:
            blank = np.isnan(values)
            if blank.all() and name not in medians:
                raise WorkbenchError(f"'{name}' is blank in every row that can be used.")
            values = np.where(
                blank, medians[name] if name in medians else np.nanmedian(values), values
            )
        found = number_variable(name, values, row_numbers, name in options.log)
        return replace(found, filled=blank) if blank is not None and blank.any() else found

    variables = [variable(name, column) for name, column in columns.items()]
    return Design.of(outcome, variables, row_numbers)
