"""Why some of the table's rows are in no model."""

from collections import Counter

import numpy as np

from workbench.messages.wording import counted, joined
from workbench.models.arrays import Flags, Indices
from workbench.results.naming import Naming
from workbench.selection import StudyState
from workbench.selection.preparation.cells import Cells
from workbench.selection.preparation.rows import idle_rows, needed_columns

_MOST_NAMES = 8


def _unused(study: StudyState) -> Flags:
    prepared, gone = study.analysis.prepared, np.ones(len(study.table.frame), dtype=bool)
    gone[prepared.rows] = gone[prepared.locked] = False
    return gone


def idle_counts(study: StudyState) -> dict[str, Indices]:
    """The rows that were left out because they hold no observation, by the reason."""
    gone = np.flatnonzero(_unused(study))
    cells = Cells(study.table, gone[~Cells(study.table, gone).blank(study.response)])
    idle = idle_rows(cells, study.response, study.options, refuses=False)
    return {why: np.arange(len(study.table.frame))[cells.rows][rows] for why, rows in idle.items()}


def why_left_out(study: StudyState) -> str:
    """The columns whose blanks cost rows. One row may have several."""
    prepared, naming = study.analysis.prepared, Naming(study)
    gone, idle = _unused(study), idle_counts(study)
    for rows in idle.values():
        gone[rows] = False
    empty = [
        f"{why} in {counted(Cells(study.table, rows).count(), 'row')}" for why, rows in idle.items()
    ]
    if not gone.any():
        return joined(empty)
    features = (prepared.codings[name] for name in study.features)
    columns = needed_columns(study.response, study.options, features)
    cells = Cells.of_all(study.table).at(np.flatnonzero(gone))
    blanks = {name: cells.blank(name) for name in columns}
    counts = Counter({name: cells.count(blank) for name, blank in blanks.items()}).most_common()
    parts = [f"{naming.plain(name)} ({count:,})" for name, count in counts if count]
    if other := cells.count(~np.any(list(blanks.values()), axis=0)):
        parts.append(f"other columns ({other:,})")
    return "; ".join([f"Values were missing in {joined(parts, _MOST_NAMES)}", *empty])
