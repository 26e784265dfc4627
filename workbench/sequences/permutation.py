"""Attention is not proof: how much worse does the model do when one attribute is shuffled?"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from workbench.sequences.arrays import Floats, Ints
from workbench.sequences.encoding import Inputs
from workbench.sequences.events import Events
from workbench.sequences.scores import log_losses

# Few held-out ids need many shuffles, and can afford them.
_DRAWS, _FEWEST_SHUFFLES, _MOST_SHUFFLES = 2500, 2, 10


def permutation_check(
    events: Events,
    inputs: Inputs,
    held_out: Ints,
    predict: Callable[[Inputs], Floats],
    random: np.random.Generator,
) -> pd.DataFrame:
    """The rise in held-out log loss for each attribute, with a 95% t interval over ids."""
    from scipy.special import stdtrit

    step = events.step[inputs.events_of(held_out)]
    inputs, positive, size = inputs.only(held_out), events.positive[held_out], len(held_out)
    shuffles = int(np.clip(_DRAWS // size, _FEWEST_SHUFFLES, _MOST_SHUFFLES))
    donors = [nearest_events(inputs.lengths, step, _others(size, random)) for _ in range(shuffles)]
    intact = log_losses(predict(inputs), positive)
    rows = []
    for column in range(len(events.attributes)):
        losses = [log_losses(predict(inputs.borrowing(column, d)), positive) for d in donors]
        rise = np.mean(losses, axis=0) - intact
        margin = stdtrit(size - 1, 0.975) * rise.std(ddof=1) / np.sqrt(size)
        rows.append((rise.mean(), rise.mean() - margin, rise.mean() + margin))
    columns = ["loss_rise", "loss_rise_low", "loss_rise_high"]
    return pd.DataFrame(rows, index=list(events.attributes), columns=columns)


def _others(size: int, random: np.random.Generator) -> Ints:
    """A random permutation that leaves no id with itself."""
    cycle = random.permutation(size)
    return np.asarray(np.roll(cycle, 1)[np.argsort(cycle)])


def nearest_events(lengths: Ints, step: Ints, donor_of: Ints) -> Ints:
    """For each event, its id's donor's event nearest in time.

    Whole histories change hands, so a fixed attribute stays fixed and a smooth one stays smooth.
    """
    sequence = np.repeat(np.arange(len(lengths)), lengths)
    donor, ends = donor_of[sequence], np.cumsum(lengths)
    first, last = (ends - lengths)[donor], ends[donor] - 1
    stride = step.max() + 1
    after = np.clip(np.searchsorted(sequence * stride + step, donor * stride + step), first, last)
    before = np.maximum(after - 1, first)
    earlier = np.abs(step[before] - step) <= np.abs(step[after] - step)
    return np.asarray(np.where(earlier, before, after))
