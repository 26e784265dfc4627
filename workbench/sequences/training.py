"""From a long table to a trained model, its held-out scores and its attention."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.caching import cached_property
from workbench.errors import WorkbenchError
from workbench.sequences import limits
from workbench.sequences.arrays import Floats, Ints
from workbench.sequences.cautions import table_cautions
from workbench.sequences.events import Events, read_events
from workbench.sequences.fitting import MOST_EPOCHS, Epoch, Monitor, require_jax
from workbench.sequences.folds import Fold, train_fold
from workbench.sequences.levels import Levels, cut_all
from workbench.sequences.permutation import permutation_check
from workbench.sequences.ranking import rank_attributes
from workbench.sequences.roles import Roles
from workbench.sequences.scores import Evaluation, evaluate, score
from workbench.sequences.slices import Cut, slice_events
from workbench.sequences.split import Split, split_ids
from workbench.sequences.values import shown
from workbench.tables import Table, as_table, find_column


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """`split`, `curve`, `best_epoch` and `shares` are those of the first fold's network."""

    events: Events
    seed: int
    split: Split
    levels: Mapping[str, Levels]
    curve: tuple[Epoch, ...]
    best_epoch: int
    # Each event's share of its id's attention, for each epoch that was kept.
    shares: Mapping[int, Floats]
    # The best epoch's AUC on the tenth of the ids that the first fold held out.
    test_auc: float
    # The folds that were trained, and the ids that they held out.
    folds: int
    judged: Ints
    # From the fold that held the id out, or else from the first; at that fold's best epoch.
    best_shares: Floats
    # These two cover all the judged ids.
    evaluation: Evaluation
    permutation: pd.DataFrame
    # A sentence on what is lacking, if training ended before it had settled.
    cut_short: str | None
    # False if it was stopped, or ran out of time.
    is_complete: bool

    @property
    def attention(self) -> Floats:
        """One weight per input row, in input order. Each id's weights sum to 1."""
        return self.events.in_row_order(self.shares[self.best_epoch])

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """`attribute`, `confirmed` and `reading`, with the confirmed attributes first."""
        view = slice_events(self.events, self.levels, self.best_shares, Cut())
        table = rank_attributes(view, self.permutation)
        return table[["confirmed", "reading"]].reset_index(names="attribute")

    @property
    def cautions(self) -> list[str]:
        return list(filter(None, [self.evaluation.caution, self.cut_short]))

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed about the table, and any reason to doubt the result."""
        events = self.events
        return (*events.table.notes, *events.notes, *table_cautions(events), *self.cautions)

    def __repr__(self) -> str:
        return f"Model(test_auc={self.test_auc:.3f}, notes={self.notes})"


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
    return _gather(events, seed, splits, folds, monitor.reason_to_stop())


def _why_cut_short(folds: list[Fold], planned: int, interruption: str | None) -> str | None:
    first = folds[0].fit
    if len(folds) < planned and not first.interrupted:
        return (
            f"Training ended early: {interruption}. Only {len(folds)} of {planned} folds were "
            "done, so fewer ids judge the ranking, and a full run may confirm more."
        )
    # Among ten folds, one that is still improving slightly at its last epoch changes little.
    if 2 * sum(bool(fold.fit.cut_short) for fold in folds) > len(folds) and first.cut_short:
        return (
            f"Training ended early: {first.cut_short}. This is the best epoch up to then "
            f"({first.best_epoch} of {len(first.curve)}), and a longer run may differ."
        )
    return None


def _gather(
    events: Events, seed: int, splits: list[Split], folds: list[Fold], interruption: str | None
) -> Model:
    first, split = folds[0], splits[0]
    best_shares = first.shares[first.fit.best_epoch].copy()
    for fold in folds[1:]:
        own = np.isin(events.sequence, fold.held_out)
        best_shares[own] = fold.shares[fold.fit.best_epoch][own]
    judged = np.concatenate([fold.held_out for fold in folds])
    evaluation = evaluate(
        events.positive[judged],
        np.concatenate([fold.lstm for fold in folds]),
        np.concatenate([fold.logistic for fold in folds]),
        float(events.positive[split.fitting].mean()),
    )
    rises = np.concatenate([fold.rises for fold in folds])
    return Model(
        events=events,
        seed=seed,
        split=split,
        levels=cut_all(events, split.training),
        curve=first.fit.curve,
        best_epoch=first.fit.best_epoch,
        shares=first.shares,
        test_auc=score(first.lstm, events.positive[first.held_out]).auc,
        folds=len(folds),
        judged=np.sort(judged),
        best_shares=best_shares,
        evaluation=evaluation,
        permutation=permutation_check(rises, list(events.attributes), evaluation.predicts),
        cut_short=_why_cut_short(folds, len(splits), interruption),
        is_complete=len(folds) == len(splits) and not first.fit.interrupted,
    )
