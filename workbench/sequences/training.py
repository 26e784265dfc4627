"""From a long table to a trained model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.sequences import limits
from workbench.sequences.events import Events, read_events
from workbench.sequences.fitting import MOST_EPOCHS, Monitor, require_jax
from workbench.sequences.folds import Fold, train_fold
from workbench.sequences.model import Model, gather_folds
from workbench.sequences.roles import Roles
from workbench.sequences.split import split_ids
from workbench.sequences.values import shown
from workbench.tables import Table, as_table, find_column


def train(
    frame: pd.DataFrame | Table,
    id: str,
    time: str,
    label: str,
    seed: int = 0,
    *,
    attributes: Sequence[str] | None = None,
) -> Model:
    """Train an LSTM with attention on a table with one row for each id and time.

    Every other usable column is an attribute, unless `attributes` names them. A small table is
    trained ten times over, so that every id is held out once for the `ranking`.
    """
    orders = {}
    if isinstance(frame, pd.DataFrame):
        limits.ROWS.check(len(frame), "rows")
        orders = {
            str(name): tuple(shown(level) for level in column.cat.categories)
            for name, column in frame.items()
            if isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.ordered
        }
    table = frame if isinstance(frame, Table) else as_table(frame)
    columns = table.frame.columns
    chosen = None if attributes is None else tuple(find_column(columns, a) for a in attributes)
    id, time, label = (find_column(columns, name) for name in (id, time, label))
    return train_on(read_events(table, Roles(id, time, label, chosen, orders=orders)), seed)


def train_on(
    events: Events, seed: int = 0, monitor: Monitor | None = None, most_epochs: int = MOST_EPOCHS
) -> Model:
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise WorkbenchError(f"The seed must be a whole number from 0 up, not {seed!r}.")
    splits = split_ids(events, seed)
    require_jax()
    monitor = monitor or Monitor()
    monitor.stage, monitor.folds = "Preparing the network, which takes a few seconds", len(splits)
    random = np.random.default_rng(seed)
    folds: list[Fold] = []
    for number, split in enumerate(splits, 1):
        monitor.fold = number
        if fold := train_fold(events, split, random, monitor, most_epochs):
            folds.append(fold)
        if not fold or fold.fit.interrupted:
            break
    if not folds:
        raise WorkbenchError(f"Training ended before its first epoch: {monitor.reason_to_stop()}.")
    return gather_folds(events, seed, splits, folds, monitor.reason_to_stop())
