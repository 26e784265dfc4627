"""A long table as events, sorted by id and time so that the order of its rows never matters."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.runtime.caching import cached_property
from workbench.sequences import limits
from workbench.sequences.arrays import Flags, Floats, Ints
from workbench.sequences.attributes import Attribute, read_attribute, usable_columns
from workbench.sequences.labels import Classes, read_labels
from workbench.sequences.roles import Alignment, Roles
from workbench.sequences.timeline import Timeline, align, rank_times, turned
from workbench.sequences.values import quoted, shown
from workbench.tables import Table


@dataclass(frozen=True, eq=False)
class Events:
    table: Table
    roles: Roles
    # One per id.
    ids: pd.Index
    positive: Flags
    # One per event: its row in the table, its id's index and its time step.
    row: Ints
    sequence: Ints
    step: Ints
    attributes: Mapping[str, Attribute]
    timeline: Timeline
    classes: Classes
    notes: tuple[str, ...]

    @cached_property
    def lengths(self) -> Ints:
        return np.bincount(self.sequence)

    @cached_property
    def starts(self) -> Ints:
        return np.cumsum(self.lengths) - self.lengths

    @property
    def step_count(self) -> int:
        return len(self.timeline.labels)

    def in_row_order(self, per_event: Floats) -> Floats:
        """One value per row of the table; NaN for a row that was left out."""
        values = np.full(len(self.table.frame), np.nan)
        values[self.row] = per_event
        return values


def read_events(table: Table, roles: Roles) -> Events:
    roles.check(table)
    limits.ROWS.check(len(table.frame), "rows")
    rows, notes = _complete_rows(table, roles)
    id_column = table.frame[roles.id].iloc[rows]
    if id_column.dtype.kind not in "iufM":
        id_column = id_column.astype(str)
    sequence, ids = pd.factorize(id_column, sort=True)
    rank, times = rank_times(table.frame[roles.time].iloc[rows], roles.orders.get(roles.time))
    if roles.time not in roles.orders:
        rank, times, about = turned(sequence, rank, times)
        notes += about
    order = np.lexsort((rank, sequence))
    rows, sequence, rank = rows[order], sequence[order], rank[order]

    if len(repeats := np.flatnonzero((np.diff(sequence) == 0) & (np.diff(rank) == 0))):
        at = repeats[0]
        first, second = sorted(table.row_numbers[rows[at : at + 2]])
        raise WorkbenchError(
            f"An id and time is repeated: {roles.id} '{shown(ids[sequence[at]])}' has "
            f"{roles.time} '{shown(times[rank[at]])}' in rows {first} and {second} "
            f"({counted(len(repeats), 'repeat')} in all). Keep one row for each id and time, "
            "or check that these are the id and time columns."
        )
    if len(ids) == len(rows):
        raise WorkbenchError(
            f"Every value of '{roles.id}' has only one row, so there are no sequences. Check the "
            "id column. A table with one row for each id belongs in the wizard."
        )
    label = table.frame[roles.label].iloc[rows]
    positive, classes = read_labels(label, sequence, ids, roles.positive)
    if len(classes.others) > 1:
        notes.append(
            f"'{roles.label}' is made yes/no: '{classes.positive}' is the event, and "
            f"{quoted(classes.others)} together are the other class."
        )
    if blanks := int(label.isna().sum()):
        notes.append(f"{counted(blanks, 'row')} with no label took that of the id's other rows.")
    step, timeline = align(roles.time, sequence, rank, times, roles.alignment)
    if roles.alignment is None and timeline.alignment is not Alignment.CLOCK:
        notes.append(
            f"Ids do not share their times ({len(times):,} different ones in '{roles.time}'), "
            "so they are lined up by each id's 1st, 2nd, 3rd visit and so on."
        )

    usable, reasons = usable_columns(table, roles)
    names = usable if roles.attributes is None else roles.attributes
    notes += [
        f"'{name}' is set aside: {why}." for name, why in reasons.items() if name not in names
    ]
    for name in names:
        if name in reasons:
            raise WorkbenchError(f"'{name}' cannot be an attribute: {reasons[name]}.")
    if not names:
        raise WorkbenchError("There is no attribute. At least one other column must vary.")
    limits.ATTRIBUTES.check(len(names), "attributes")
    limits.CELLS.check(len(names) * len(rows), "cells (rows times attributes)")
    attributes = {name: read_attribute(table.frame[name].iloc[rows], roles) for name in names}
    if gappy := [name for name, found in attributes.items() if np.isnan(found.values).any()]:
        notes.append(f"Missing values in {quoted(gappy)} are kept, as a level of their own.")
    return Events(
        table, roles, ids, positive, rows, sequence, step, attributes, timeline, classes, (*notes,)
    )


def incomplete_rows(table: Table, roles: Roles) -> dict[str, Flags]:
    """Rows that cannot be placed in a labelled sequence, by what they lack."""
    frame = table.frame
    no_id = frame[roles.id].isna().to_numpy()
    no_time = frame[roles.time].isna().to_numpy() & ~no_id
    placed = ~no_id & ~no_time
    labelled = frame[roles.id][placed & frame[roles.label].notna().to_numpy()]
    lacking = {
        f"no id in '{roles.id}'": no_id,
        f"no time in '{roles.time}'": no_time,
        f"no label in '{roles.label}' for their id": placed
        & ~frame[roles.id].isin(labelled.unique()).to_numpy(),
    }
    return {what: rows for what, rows in lacking.items() if rows.any()}


def _complete_rows(table: Table, roles: Roles) -> tuple[Ints, list[str]]:
    keep = np.ones(len(table.frame), dtype=bool)
    notes = []
    for what, rows in incomplete_rows(table, roles).items():
        found = f"{counted(int(rows.sum()), 'row')} with {what}"
        first = f"the first is row {table.row_numbers[rows][0]}"
        if not roles.skip_incomplete:
            raise WorkbenchError(
                f"The table has {found} ({first}). Fill in or leave out those rows."
            )
        notes.append(f"Left out: {found} ({first}).")
        keep &= ~rows
    if not keep.any():
        raise WorkbenchError("No row has an id, a time and a label.")
    return np.flatnonzero(keep), notes
