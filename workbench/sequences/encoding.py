"""Events as the network's input: one-hot categories joined to scaled numbers."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from workbench.sequences.arrays import Flags, Floats, Ints
from workbench.sequences.attributes import Scale
from workbench.sequences.events import Events

Singles = NDArray[np.float32]

# The last inputs say when an event happened: as a number, and as one of 12 periods.
_PERIODS = 12
TIME_INPUTS = 1 + _PERIODS


@dataclass(frozen=True, eq=False)
class Inputs:
    """An event sets one input per attribute, so only that input's slot and value are stored.

    Both arrays have a row per event, and a column per attribute followed by two for the time.
    """

    slots: NDArray[np.int32]
    values: Singles
    width: int
    starts: Ints
    lengths: Ints

    def events_of(self, ids: Ints) -> Ints:
        lengths = self.lengths[ids]
        offsets = self.starts[ids] - (np.cumsum(lengths) - lengths)
        return np.asarray(np.arange(lengths.sum()) + np.repeat(offsets, lengths))

    def padded(self, ids: Ints, size: int, steps: int) -> tuple[Singles, Flags]:
        """A size x steps x width batch, and which of its places hold a real event."""
        real = np.zeros((size, steps), dtype=bool)
        real[: len(ids)] = np.arange(steps) < self.lengths[ids, np.newaxis]
        events = self.events_of(ids)
        batch = np.zeros((size * steps, self.width), dtype=np.float32)
        batch[np.flatnonzero(real)[:, np.newaxis], self.slots[events]] = self.values[events]
        return batch.reshape(size, steps, self.width), real

    def only(self, ids: Ints) -> "Inputs":
        events, lengths = self.events_of(ids), self.lengths[ids]
        starts = np.cumsum(lengths) - lengths
        return Inputs(self.slots[events], self.values[events], self.width, starts, lengths)

    def borrowing(self, attribute: int, lender: "Inputs", events: Ints) -> "Inputs":
        """Each event takes one attribute from the lender's event that `events` names."""
        slots, values = self.slots.copy(), self.values.copy()
        slots[:, attribute] = lender.slots[events, attribute]
        values[:, attribute] = lender.values[events, attribute]
        return replace(self, slots=slots, values=values)


def encode(events: Events, training_ids: Ints) -> Inputs:
    seen = np.isin(events.sequence, training_ids)
    shape = (len(events.row), len(events.attributes) + 2)
    slots, values = np.empty(shape, dtype=np.int32), np.ones(shape, dtype=np.float32)
    width = 0
    for column, attribute in enumerate(events.attributes.values()):
        known = ~np.isnan(attribute.values)
        if attribute.scale is Scale.CATEGORICAL:
            used = len(attribute.categories)
            slots[known, column] = width + attribute.values[known]
        else:
            used = 1
            slots[known, column] = width
            sample = attribute.values[known & seen]
            values[known, column] = normal_scores(attribute.values[known], sample)
        slots[~known, column] = width + used
        width += used + int(not known.all())
    slots[:, -2] = width
    values[:, -2] = np.linspace(-1, 1, events.step_count)[events.step]
    slots[:, -1] = width + 1 + events.step * _PERIODS // events.step_count
    values[:, -1] = 3  # About the spread of a scaled number, since only one period in 12 is set.
    return Inputs(slots, values, width + TIME_INPUTS, events.starts, events.lengths)


def normal_scores(values: Floats, sample: Floats) -> Floats:
    """The normal quantile of each value's mid-rank in `sample`: skew and outliers do no harm."""
    from scipy.special import ndtri

    if not len(sample):
        return np.zeros(len(values))
    distinct, counts = np.unique(sample, return_counts=True)
    scores = ndtri((np.cumsum(counts) - counts / 2) / len(sample))
    return np.asarray(np.interp(values, distinct, scores))
