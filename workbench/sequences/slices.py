"""The events that a range of attention and of time selects."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.runtime.caching import cached_property
from workbench.sequences.arrays import Flags, Floats, Ints
from workbench.sequences.events import Events
from workbench.sequences.levels import Levels

LOW, HIGH = (0.0, 0.2), (0.6, 1.0)


@dataclass(frozen=True)
class Cut:
    """Which events to look at. Both ends of a range count. None means all, or the best epochs."""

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
    def member(self) -> Ints:
        """Each event's id, as an index into `ids`."""
        return np.searchsorted(self.ids, self.sequence)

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


def slice_events(
    events: Events, levels: Mapping[str, Levels], share: Floats, cut: Cut, ids: Ints | None = None
) -> Slice:
    """`share` is each event's share of its id's attention. Without `ids`, all are looked at."""
    first, last = cut.steps or (0, events.step_count - 1)
    scaled = rescaled(share, events.lengths[events.sequence])
    low, high = cut.attention
    survives: Flags = (scaled >= low) & (scaled <= high)
    survives &= (events.step >= first) & (events.step <= last)
    if ids is None:
        ids = np.arange(len(events.ids))
    else:
        survives &= np.isin(events.sequence, ids)
    index = np.flatnonzero(survives)
    return Slice(events, levels, ids, first, last, index, share[index])


def rescaled(share: Floats, length: Ints) -> Floats:
    """r / (1 + r), where r is the multiple of an even share: 0.5 is even, whatever the length."""
    ratio = share * length
    # Rounding keeps 49 x (1 / 49) from falling on the wrong side of a slider at 0.5.
    return np.round(ratio / (1 + ratio), 12)
