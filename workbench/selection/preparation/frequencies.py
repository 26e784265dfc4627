"""Rows that each stand for several alike observations.

Up to a limit, each is repeated, so that folds, shuffles and quartiles are those of the long table.
Beyond it, each is repeated in proportion, and its copies share its frequency as their weights.
"""

from dataclasses import replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.selection.options import STUDY_OPTIONS, Options
from workbench.selection.preparation.cells import Cells
from workbench.tables.changes.base import with_rows
from workbench.tables.table import Table

MOST_COPIES, _MOST_CELLS = 200_000, 6_000_000


def repeated(table: Table, options: Options) -> Table:
    """The column of frequencies then says how many observations each copy is."""
    table, name = table.given, options.frequency
    if name is None or name not in table.kinds:
        return table
    cells = Cells(table)
    counts = np.nan_to_num(cells.amounts(name, STUDY_OPTIONS["frequency"].role).values)
    remedy = "A frequency counts observations. If these are a survey's weights, name them as such."
    cells.refuse(name, "not a whole number", counts % 1 != 0, remedy)
    cells.refuse(name, "over a million million", counts > 1e12, remedy)
    room = max(min(MOST_COPIES, _MOST_CELLS // len(table.kinds)), 3 * len(counts))
    copies = np.ceil(counts * min(room / max(counts.sum(), 1.0), 1.0)).astype(np.intp)
    # These draw single observations. Drawn copies would vary more than the intervals allow for.
    draws = ["impute"] * bool(options.impute) + ["holdout"] * bool(
        options.holdout and not options.cluster
    )
    if draws and (copies < counts).any():
        raise WorkbenchError(
            f"The options frequency and {draws[0]} can be combined for at most {room:,} "
            "observations."
        )
    positions = np.repeat(np.arange(len(counts)), copies)
    long = with_rows(table, positions)
    turns = np.arange(len(positions)) - np.repeat(np.cumsum(copies) - copies, copies)
    each, more = np.divmod(counts[positions].astype(np.int64), copies[positions])
    long.frame[name] = each + (turns < more)
    repeats = long.frame[name].to_numpy(float) if (copies < counts).any() else None
    return replace(long, original=table.as_read, unrepeated=table, repeats=repeats)


def frequency_notes(table: Table, options: Options) -> list[str]:
    if not (name := options.frequency):
        return []
    note = (
        f"'{name}' holds frequencies: the table's {counted(len(table.given.frame), 'line')} stand "
        f"for {Cells(table).count():,} observations, and each of those counts as a row."
    )
    if empty := int(np.sum(~(Cells(table.given).numbers(name) > 0))):
        note += f" It is zero or blank in {counted(empty, 'line')}, which are left out."
    if table.repeats is not None:
        note += (
            " Estimates, intervals and checks use them all. Validation and pictures use "
            f"{len(table.frame):,} rows in about the same proportions."
        )
    return [note]
