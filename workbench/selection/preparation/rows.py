"""Which rows are locked away, and which are complete."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted, joined
from workbench.models.arrays import Flags, Indices, Rows
from workbench.models.sampling.base import Sampling
from workbench.models.sampling.groups import Groups
from workbench.models.variables import Variable
from workbench.selection.options import Options, role_text
from workbench.selection.preparation.cells import Cells, is_numeric, levels_of
from workbench.selection.preparation.codings import Coding, NumberCoding
from workbench.selection.preparation.samplings import unweighted_sampling
from workbench.tables import Table
from workbench.tables.changes import changed

FEWEST_ROWS = 3


def split_rows(table: Table, options: Options) -> tuple[Indices, Indices]:
    """Open and locked positions, in whole units. The split depends on no other value."""
    if not options.holdout:
        return np.arange(len(table.frame)), np.arange(0)
    whole, places = _before_any_filter(table, options)
    count, unit = whole.unit_count, whole.unit
    locked = round(options.holdout * count)
    is_locked = (np.argsort(whole.shuffled_units(options.seed)) < locked)[whole.units][places]
    if min(locked, count - locked, is_locked.sum(), (~is_locked).sum()) < FEWEST_ROWS:
        present = len(np.unique(whole.units[places]))
        raise WorkbenchError(
            f"Locking away {options.holdout:.0%} of {counted(present, unit)} leaves fewer "
            f"than {FEWEST_ROWS} on one side. Choose another share, or no confirmation rows."
        )
    return np.flatnonzero(~is_locked), np.flatnonzero(is_locked)


def _before_any_filter(table: Table, options: Options) -> tuple[Sampling, Rows]:
    """The units that are split, and each row's place among their rows.

    A change of the table must not move the split, or it would lock away rows that were seen.
    """
    sampling, read = unweighted_sampling(Cells(table), options), table.as_read
    if options.time or options.strata or (options.frequency and not options.cluster):
        return sampling, slice(None)
    groups = sampling.labels.name if isinstance(sampling, Groups) else None
    if groups is None and table.steps:
        places = pd.Index(read.row_numbers).get_indexer(pd.Index(table.row_numbers))
        return unweighted_sampling(Cells(read), options), places
    if groups is None or not any(change.takes_rows for change in table.changes):
        return sampling, slice(None)
    if groups not in read.kinds or any(groups in step.makes for step in table.steps):
        read = changed(read, [one for one in table.changes if not one.takes_rows], strict=False)
    labels = pd.Index(levels_of(read.frame[groups]))
    whole = Groups(len(labels), None, Variable(groups, np.arange(len(labels))))
    own = labels.get_indexer(pd.Index(levels_of(table.frame[groups])))
    return whole, own[Cells(table).places(groups)]


def needed_columns(response: str, options: Options, features: Iterable[Coding]) -> list[str]:
    """Those in which a blank costs the row."""
    numbers = (one.name for one in features if isinstance(one, NumberCoding) and one.needs_a_value)
    return [response, *options.response_roles.values(), *filter(None, [options.weights]), *numbers]


def idle_rows(
    cells: Cells, response: str, options: Options, refuses: bool = True
) -> dict[str, Flags]:
    """Rows that hold no observation, by the reason."""
    found = {}
    for role in "exposure", "trials", "weights", "entry":
        name = getattr(options, role)
        if not name or not all(
            is_numeric(cells.column(one)) for one in {name, *[response] * (role != "weights")}
        ):
            continue
        if role == "entry":
            found[f"'{response}' equals '{name}'"] = cells.numbers(name) == cells.numbers(response)
            continue
        found[f"'{name}' is zero"] = is_zero = cells.numbers(name) == 0
        if refuses and role != "weights":
            remedy = f"As {role_text(role)}, it must be above zero wherever something was counted."
            cells.refuse(
                name,
                f"zero, though '{response}' is not,",
                is_zero & (cells.numbers(response) > 0),
                remedy,
            )
    return {why: rows for why, rows in found.items() if rows.any()}


def usable_rows(
    cells: Cells, offered: Indices, response: str, options: Options, features: Iterable[Coding]
) -> tuple[Indices, list[str]]:
    """Those of the offered positions, and a note for any that are left out."""
    rows, notes = complete_rows(cells, offered, needed_columns(response, options, features))
    idle = idle_rows(cells := cells.at(rows), response, options)
    for why, flags in idle.items():
        count = cells.count(flags)
        notes.append(f"{why} in {counted(count, 'row')}. Such rows tell nothing, and are left out.")
    rows = rows[~np.any(list(idle.values()), axis=0)] if idle else rows
    if len(rows) < FEWEST_ROWS:
        raise WorkbenchError(f"Only {counted(len(rows), 'row')} can be used. {' '.join(notes)}")
    return rows, notes


def complete_rows(cells: Cells, offered: Indices, needed: list[str]) -> tuple[Indices, list[str]]:
    """Those of the offered positions, and a note if any is left out."""
    cells, incomplete, blanks = cells.at(offered), np.zeros(len(offered), dtype=bool), {}
    for name in needed:
        if (blank := cells.blank(name)).any():
            blanks[name] = cells.count(blank)
            incomplete |= blank
    if not incomplete.any():
        return offered, []
    worst = sorted(blanks, key=lambda name: -blanks[name])
    causes = joined([f"'{name}' ({blanks[name]:,})" for name in worst])
    complete = offered[~incomplete]
    if len(complete) < FEWEST_ROWS:
        raise WorkbenchError(
            f"Only {len(complete)} of {len(offered):,} rows are complete, and a model needs "
            f"{FEWEST_ROWS}. Values are missing in {causes}. Ignore those columns, or fill the "
            "features' blanks with medians."
        )
    return complete, [
        f"{cells.count(incomplete):,} of {cells.count():,} rows are left out "
        f"because values are missing in {causes}."
    ]
