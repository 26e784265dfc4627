"""From a long table to a trained model, its held-out scores and its attention."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.sequences import limits
from workbench.sequences.arrays import Floats
from workbench.sequences.baseline import logistic_log_odds
from workbench.sequences.encoding import Inputs, encode
from workbench.sequences.events import Events, read_events
from workbench.sequences.fitting import (
    MOST_EPOCHS,
    Epoch,
    Monitor,
    epochs_to_keep,
    fit,
    require_jax,
)
from workbench.sequences.levels import Levels, cut_all
from workbench.sequences.permutation import permutation_check
from workbench.sequences.roles import Roles
from workbench.sequences.scores import Evaluation, evaluate
from workbench.sequences.split import Split, split_ids
from workbench.sequences.values import shown
from workbench.tables import Table, as_table, find_column


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    events: Events
    seed: int
    split: Split
    levels: Mapping[str, Levels]
    curve: tuple[Epoch, ...]
    best_epoch: int
    cut_short: str | None
    # Each event's share of its id's attention, for each epoch that was kept.
    shares: Mapping[int, Floats]
    evaluation: Evaluation
    permutation: pd.DataFrame

    @property
    def test_auc(self) -> float:
        """The best epoch's AUC on the tenth of the ids that was held out."""
        return self.evaluation.lstm.auc

    @property
    def attention(self) -> Floats:
        """One weight per input row, in input order. Each id's weights sum to 1."""
        return self.events.in_row_order(self.shares[self.best_epoch])

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed about the table, and any reason not to interpret the model."""
        weakness = self.evaluation.weakness
        return (*self.events.table.notes, *self.events.notes, *([weakness] if weakness else []))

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

    Every other usable column is an attribute, unless `attributes` names them.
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
    split = split_ids(events, seed)
    require_jax()
    monitor = monitor or Monitor()
    monitor.stage = "Preparing the network, which takes a few seconds"
    from workbench.sequences.network import Network

    learning, shuffling = np.random.default_rng(seed).spawn(2)
    inputs = encode(events, split.training)
    positive_share = float(events.positive[split.fitting].mean())
    network = Network(inputs, positive_share, learning)
    fitted = fit(network, inputs, events.positive, split, learning, monitor, most_epochs)

    def predict(these: Inputs, epoch: int = fitted.best_epoch) -> tuple[Floats, Floats]:
        return network.predict(fitted.weights[epoch], these, np.arange(len(these.lengths)))

    monitor.stage = "Scoring the model on the held-out ids"
    kept = epochs_to_keep(fitted.best_epoch, max(fitted.weights))
    shares = {epoch: predict(inputs, epoch)[1] for epoch in kept}
    evaluation = evaluate(
        events.positive[split.held_out],
        predict(inputs.only(split.held_out))[0],
        logistic_log_odds(events, split),
        positive_share,
    )
    monitor.stage = "Shuffling each attribute, to check the ranking"
    check = permutation_check(events, inputs, split.held_out, lambda x: predict(x)[0], shuffling)
    return Model(
        events=events,
        seed=seed,
        split=split,
        levels=cut_all(events, split.training),
        curve=tuple(monitor.curve),
        best_epoch=fitted.best_epoch,
        cut_short=fitted.cut_short,
        shares=shares,
        evaluation=evaluation,
        permutation=check,
    )
