"""Attention, wherever it came from, and the slices of events that it selects."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.caching import cached_property
from workbench.errors import WorkbenchError
from workbench.sequences.arrays import Flags, Floats, Ints
from workbench.sequences.events import Events
from workbench.sequences.levels import Levels, cut_all
from workbench.sequences.training import Model
from workbench.sequences.values import quoted
from workbench.wording import counted

LOW, HIGH = (0.0, 0.2), (0.6, 1.0)


@dataclass(frozen=True)
class Cut:
    """Which events to look at. Both ends of a range count; None means all, or the best epoch."""

    attention: tuple[float, float] = (0.0, 1.0)
    steps: tuple[int, int] | None = None
    epoch: int | None = None
    held_out_only: bool = False


@dataclass(frozen=True, eq=False)
class Slice:
    """The events that survive a cut, still sorted by id and time."""

    events: Events
    levels: Mapping[str, Levels]
    # The ids looked at, whether or not any of their events survive.
    ids: Ints
    first_step: int
    last_step: int
    index: Ints
    share: Floats

    @cached_property
    def sequence(self) -> Ints:
        return self.events.sequence[self.index]

    @cached_property
    def step(self) -> Ints:
        """Counted from the first step of the slice."""
        return self.events.step[self.index] - self.first_step

    @cached_property
    def side(self) -> Ints:
        """0 for an event of the negative class and 1 for the positive."""
        return self.events.positive[self.sequence].astype(np.intp)

    @cached_property
    def class_sizes(self) -> Ints:
        return np.bincount(self.events.positive[self.ids], minlength=2)

    @property
    def step_labels(self) -> tuple[str, ...]:
        return self.events.timeline.labels[self.first_step : self.last_step + 1]

    def codes(self, name: str) -> Ints:
        return self.levels[name].codes[self.index].astype(np.intp)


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

    @property
    def best_epoch(self) -> int:
        return self.model.best_epoch if self.model else 0

    def is_whole(self, cut: Cut) -> bool:
        """Whether `cut` keeps every event, at the best epoch."""
        every_step = cut.steps in (None, (0, self.events.step_count - 1))
        return every_step and cut.attention == (0, 1) and cut.epoch in (None, self.best_epoch)

    def slice(self, cut: Cut) -> Slice:
        events = self.events
        share = self.shares[self.best_epoch if cut.epoch is None else cut.epoch]
        first, last = cut.steps or (0, events.step_count - 1)
        scaled = rescaled(share, events.lengths[events.sequence])
        low, high = cut.attention
        survives: Flags = (scaled >= low) & (scaled <= high)
        survives &= (events.step >= first) & (events.step <= last)
        ids = np.arange(len(events.ids))
        if cut.held_out_only and self.model:
            ids = self.model.split.held_out
            survives &= np.isin(events.sequence, ids)
        index = np.flatnonzero(survives)
        return Slice(events, self.levels, ids, first, last, index, share[index])


def rescaled(share: Floats, length: Ints) -> Floats:
    """r / (1 + r), where r is the multiple of an even share: 0.5 is even, whatever the length."""
    ratio = share * length
    # Rounding keeps 49 x (1 / 49) from falling on the wrong side of a slider at 0.5.
    return np.round(ratio / (1 + ratio), 12)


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
