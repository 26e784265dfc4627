"""Divides the ids, never the rows, keeping the classes in proportion."""

from dataclasses import dataclass

import numpy as np

from workbench.errors import WorkbenchError
from workbench.sequences.arrays import Ints
from workbench.sequences.events import Events

FEWEST_IDS = 30
FEWEST_PER_CLASS = 10


@dataclass(frozen=True, eq=False)
class Split:
    """The training ids are `fitting` and `stopping`. Nothing is learned from `held_out`."""

    fitting: Ints
    stopping: Ints
    held_out: Ints

    @property
    def training(self) -> Ints:
        return np.union1d(self.fitting, self.stopping)


def require_enough_ids(events: Events) -> None:
    positives = int(events.positive.sum())
    negatives = len(events.ids) - positives
    if len(events.ids) < FEWEST_IDS or min(positives, negatives) < FEWEST_PER_CLASS:
        raise WorkbenchError(
            f"There are too few ids to train and test a model: {positives:,} with "
            f"{events.classes.title(True)} and {negatives:,} with {events.classes.title(False)}. "
            f"It takes at least {FEWEST_IDS} ids, with {FEWEST_PER_CLASS} in each class, "
            "and usually several hundred to learn anything."
        )


def split_ids(events: Events, seed: int) -> Split:
    require_enough_ids(events)
    random = np.random.default_rng(seed)
    parts = []
    for side in (False, True):
        members = random.permutation(np.flatnonzero(events.positive == side))
        tenth = max(2, round(len(members) / 10))
        parts.append(np.split(members, [tenth, 2 * tenth]))
    held_out, stopping, fitting = (np.sort(np.concatenate(p)) for p in zip(*parts, strict=True))
    return Split(fitting, stopping, held_out)
