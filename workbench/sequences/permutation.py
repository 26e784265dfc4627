"""A difference is not proof: how much worse do predictions get when one attribute is shuffled?"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from workbench.sequences.arrays import Floats, Ints
from workbench.sequences.baseline import Baseline
from workbench.sequences.encoding import Inputs
from workbench.sequences.events import Events
from workbench.sequences.scores import combined, log_losses

# Few held-out ids need many shuffles, and can afford them.
_DRAWS, _FEWEST_SHUFFLES, _MOST_SHUFFLES = 2500, 2, 10
# A rise in loss under this share of the largest is too small to call the attribute needed.
_NEGLIGIBLE = 0.05


def loss_rises(
    events: Events,
    inputs: Inputs,
    held_out: Ints,
    network: Callable[[Inputs], Floats],
    baseline: Baseline,
    random: np.random.Generator,
) -> Floats:
    """Held-out id by attribute: the rise in log loss when the id takes another id's values.

    Its blanks stay where they are, so an attribute gets no credit for being missing.
    """
    shuffles = int(np.clip(_DRAWS // len(held_out), _FEWEST_SHUFFLES, _MOST_SHUFFLES))
    ids = np.tile(held_out, shuffles)
    own, step = inputs.only(ids), events.step[inputs.events_of(ids)]
    intact = combined(network(inputs.only(held_out)), baseline.log_odds[held_out])
    rises = np.zeros((len(held_out), len(events.attributes)))
    for column, attribute in enumerate(events.attributes.values()):
        known = np.flatnonzero(~np.isnan(attribute.values))
        if not len(known):
            continue
        donors = random.choice(np.unique(events.sequence[known]), len(ids))
        nearest = nearest_events(
            events.sequence[known], events.step[known], np.repeat(donors, own.lengths), step
        )
        mine = inputs.events_of(ids)
        sources = np.where(np.isnan(attribute.values[mine]), mine, known[nearest])
        shuffled = combined(
            network(own.borrowing(column, inputs, sources)), baseline.borrowing(column, ids, donors)
        )
        losses = log_losses(shuffled, events.positive[ids]).reshape(shuffles, -1)
        rises[:, column] = losses.mean(axis=0) - log_losses(intact, events.positive[held_out])
    return rises


def permutation_check(rises: Floats, names: list[str], predicts: bool) -> pd.DataFrame:
    """The mean rise with a 95% t interval over ids. A model that `predicts` nothing needs none."""
    from scipy.special import stdtrit

    rise = rises.mean(axis=0)
    margin = stdtrit(len(rises) - 1, 0.975) * rises.std(axis=0, ddof=1) / np.sqrt(len(rises))
    columns = {
        "loss_rise": rise,
        "loss_rise_low": rise - margin,
        "loss_rise_high": rise + margin,
        "needed": predicts & (rise > margin) & (rise >= _NEGLIGIBLE * rise.max()),
    }
    return pd.DataFrame(columns, index=names)


def nearest_events(sequence: Ints, step: Ints, donor: Ints, wanted: Ints) -> Ints:
    """Among events sorted by `sequence` and `step`, each donor's nearest to the `wanted` step.

    Whole histories change hands, so a fixed attribute stays fixed and a smooth one stays smooth.
    """
    first, last = np.searchsorted(sequence, donor), np.searchsorted(sequence, donor, "right") - 1
    stride = max(step.max(), wanted.max()) + 1
    after = np.clip(np.searchsorted(sequence * stride + step, donor * stride + wanted), first, last)
    before = np.maximum(after - 1, first)
    earlier = np.abs(step[before] - wanted) <= np.abs(step[after] - wanted)
    return np.asarray(np.where(earlier, before, after))
