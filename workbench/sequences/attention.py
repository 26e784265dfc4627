"""Attention, wherever it came from: a model, a column of the table, or nowhere yet."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.sequences.arrays import Floats
from workbench.sequences.events import Events
from workbench.sequences.levels import Levels, cut_all
from workbench.sequences.model import Model
from workbench.sequences.slices import Cut, Slice, slice_events
from workbench.sequences.values import quoted


@dataclass(frozen=True, eq=False)
class Attention:
    """Each event's share of its id's attention, by epoch. Without a model the only epoch is 0."""

    events: Events
    levels: Mapping[str, Levels]
    shares: Mapping[int, Floats]
    model: Model | None = None

    @classmethod
    def learned(cls, model: Model) -> "Attention":
        return cls(model.events, model.levels, model.shares, model)

    @classmethod
    def untrained(cls, events: Events) -> "Attention":
        """From the attention column if there is one. Otherwise every moment counts equally."""
        name = events.roles.attention
        weights = np.ones(len(events.row)) if name is None else _own_weights(events, name)
        totals = np.bincount(events.sequence, weights)
        return cls(events, cut_all(events), {0: weights / totals[events.sequence]})

    @property
    def is_even(self) -> bool:
        return self.model is None and self.events.roles.attention is None

    def is_whole(self, cut: Cut) -> bool:
        """Whether `cut` keeps every event, with the attention that the model's ranking uses."""
        every_step = cut.steps in (None, (0, self.events.step_count - 1))
        return every_step and replace(cut, steps=None) == Cut()

    def slice(self, cut: Cut) -> Slice:
        model = self.model
        share = model.best_shares if model and cut.epoch is None else self.shares[cut.epoch or 0]
        ids = None
        if model and cut.held_out_only:
            ids = model.judged if cut.epoch is None else model.split.held_out
        return slice_events(self.events, self.levels, share, cut, ids)


def _own_weights(events: Events, name: str) -> Floats:
    column = events.table.frame[name].iloc[events.row]
    if column.dtype.kind not in "iuf":
        raise WorkbenchError(f"The attention column '{name}' must hold numbers.")
    weights = column.to_numpy(dtype=float, na_value=np.nan)
    for what, wrong in (("missing", np.isnan(weights)), ("negative", weights < 0)):
        if wrong.any():
            raise WorkbenchError(
                f"The attention column '{name}' is {what} in {counted(int(wrong.sum()), 'row')} "
                f"(the first is row {events.table.row_numbers[events.row[wrong]].min()}). "
                "Every row needs a weight of zero or more, such as a softmax gives."
            )
    if len(ignored := events.ids[np.bincount(events.sequence, weights) == 0]):
        raise WorkbenchError(
            f"The attention column '{name}' is zero in every row of {counted(len(ignored), 'id')}: "
            f"{quoted(list(ignored))}. Each id needs some attention."
        )
    return weights
