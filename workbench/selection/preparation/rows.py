"""From a table to the rows and variables that both models share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.models.arrays import Indices, Rows
from workbench.models.design import Design
from workbench.models.outcome import Outcome
from workbench.models.variables import Variable
from workbench.selection.preparation.candidates import SetAside, find_candidates
from workbench.selection.preparation.columns import (
    category_variable,
    is_numeric,
    number_variable,
    numbers,
    response_levels,
    response_values,
)
from workbench.selection.preparation.data_notes import blank_notes, coding_notes, level_notes
from workbench.selection.settings import Options
from workbench.tables import Table
from workbench.wording import counted, joined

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


def split_rows(count: int, options: Options) -> tuple[Indices, Indices]:
    """Open and locked positions. The split depends on no value in the table."""
    if not options.holdout:
        return np.arange(count), np.arange(0)
    # RandomState's stream is frozen, so a saved study locks the same rows in every release.
    order = np.random.RandomState(options.seed).permutation(count)
    locked = round(options.holdout * count)
    if min(locked, count - locked) < FEWEST_ROWS:
        raise WorkbenchError(
            f"Locking away {options.holdout:.0%} of {counted(count, 'row')} leaves fewer than "
            f"{FEWEST_ROWS} on one side. Choose another share, or no confirmation rows."
        )
    return np.sort(order[locked:]), np.sort(order[:locked])


def prepare(table: Table, response: str, options: Options) -> Prepared:
    count = len(table.frame)
    if count < FEWEST_ROWS:
        raise WorkbenchError(f"The table has {counted(count, 'row')}; a model needs {FEWEST_ROWS}.")
    response_levels(table, response, options.event)
    for name in options.log:
        if not is_numeric(table.frame[name]):
            raise WorkbenchError(f"'{name}' cannot be logged: it is not a column of numbers.")
    open_rows, locked = split_rows(count, options)
    visible = _without_copy(open_rows, count)
    columns, set_aside = find_candidates(table, response, options, visible)
    medians = _medians(columns, visible) if options.fill_median else {}
    rows, notes = _complete_rows(table, response, columns, medians, open_rows)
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
    notes += blank_notes(design, columns, medians, rows) + coding_notes(design)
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
        rows, notes = _complete_rows(table, response, columns, medians, prepared.locked)
        design = _design(table, response, columns, medians, options, rows)
    except WorkbenchError as problem:
        raise WorkbenchError(f"The confirmation rows cannot be used. {problem}") from None
    notes += blank_notes(design, columns, medians, rows) + level_notes(prepared.design, design)
    return replace(prepared, design=design, rows=rows, notes=tuple(notes))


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
    offered: Indices,
) -> tuple[Indices, list[str]]:
    rows = _without_copy(offered, len(table.frame))
    incomplete = table.frame[response].isna().to_numpy()[rows].copy()
    blanks = {response: int(incomplete.sum())}
    for name, column in columns.items():
        if is_numeric(column) and name not in medians:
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
    levels = response_levels(table, response, options.event)
    outcome = response_values(table, response, options.event)[rows]
    if outcome.min() == outcome.max():
        value = levels[int(outcome[0])] if levels else f"{outcome[0]:g}"
        raise WorkbenchError(
            f"The response '{response}' is constant ({value} in every usable row), so there is "
            "nothing to explain. Choose another column."
        )
    if levels and response in options.log:
        raise WorkbenchError(f"'{response}' cannot be logged: it is a yes/no response.")

    def variable(name: str, column: pd.Series) -> Variable:
        if not is_numeric(column):
            return category_variable(name, column, rows)
        values, blank = numbers(column)[rows], None
        if name in medians:
            blank = np.isnan(values)
            values = np.where(blank, medians[name], values)
        found = number_variable(name, values, row_numbers, name in options.log)
        return replace(found, filled=blank) if blank is not None and blank.any() else found

    target = (
        Variable(response, outcome.astype(np.int16), levels)
        if levels
        else number_variable(response, outcome, row_numbers, response in options.log)
    )
    variables = [variable(name, column) for name, column in columns.items()]
    return Design.of(Outcome(target, "logistic" if levels else "linear"), variables, row_numbers)
