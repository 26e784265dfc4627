"""Which rows are locked away, and which are complete."""

from collections.abc import Iterable

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted, joined
from workbench.models.arrays import Indices
from workbench.selection.options import Options
from workbench.selection.preparation.cells import Cells
from workbench.selection.preparation.codings import Coding, NumberCoding
from workbench.selection.preparation.samplings import unweighted_sampling
from workbench.tables import Table

FEWEST_ROWS = 3


def split_rows(table: Table, options: Options) -> tuple[Indices, Indices]:
    """Open and locked positions, in whole units. The split depends on no other value."""
    if not options.holdout:
        return np.arange(len(table.frame)), np.arange(0)
    sampling = unweighted_sampling(Cells(table), options)
    count = sampling.unit_count
    locked = round(options.holdout * count)
    if min(locked, count - locked) < FEWEST_ROWS:
        raise WorkbenchError(
            f"Locking away {options.holdout:.0%} of {counted(count, sampling.unit)} leaves fewer "
            f"than {FEWEST_ROWS} on one side. Choose another share, or no confirmation rows."
        )
    is_locked = (np.argsort(sampling.shuffled_units(options.seed)) < locked)[sampling.units]
    return np.flatnonzero(~is_locked), np.flatnonzero(is_locked)


def needed_columns(response: str, options: Options, features: Iterable[Coding]) -> list[str]:
    """Those in which a blank costs the row."""
    numbers = (one.name for one in features if isinstance(one, NumberCoding) and one.needs_a_value)
    return [response, *options.response_roles.values(), *numbers]


def complete_rows(table: Table, offered: Indices, needed: list[str]) -> tuple[Indices, list[str]]:
    """Those of the offered positions, and a note if any is left out."""
    cells, incomplete, blanks = Cells.at(table, offered), np.zeros(len(offered), dtype=bool), {}
    for name in needed:
        blank = cells.blank(name)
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
