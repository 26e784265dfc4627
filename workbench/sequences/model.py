"""What the folds add up to: held-out scores, attention and the ranking."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.runtime.caching import cached_property
from workbench.sequences.arrays import Floats, Ints
from workbench.sequences.cautions import table_cautions
from workbench.sequences.events import Events
from workbench.sequences.fitting import Epoch
from workbench.sequences.folds import Fold
from workbench.sequences.levels import Levels, cut_all
from workbench.sequences.permutation import permutation_check
from workbench.sequences.ranking import rank_attributes
from workbench.sequences.scores import Evaluation, evaluate, score
from workbench.sequences.slices import Cut, slice_events
from workbench.sequences.split import Split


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


def gather_folds(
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
