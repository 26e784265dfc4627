"""Divides the ids, never the rows, keeping the classes in proportion."""

from dataclasses import dataclass

import numpy as np

from workbench.errors import WorkbenchError
from workbench.sequences.arrays import Ints
from workbench.sequences.events import Events

FEWEST_IDS = 30
FEWEST_PER_CLASS = 10
FOLDS = 10
# From these sizes up, a tenth of the ids is enough to judge by.
_MANY_IDS, _MANY_PER_CLASS = 2000, 300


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


def split_ids(events: Events, seed: int) -> list[Split]:
    """The first split holds out a tenth. A small table gets more, which hold out the rest."""
    require_enough_ids(events)
    random = np.random.default_rng(seed)
    classes = [random.permutation(np.flatnonzero(events.positive == s)) for s in (False, True)]
    is_large = len(events.ids) >= _MANY_IDS and min(map(len, classes)) >= _MANY_PER_CLASS
    splits = []
    for fold in range(1 if is_large else FOLDS):
        parts = zip(*(_divide(members, fold) for members in classes), strict=True)
        held_out, stopping, fitting = (np.sort(np.concatenate(part)) for part in parts)
        splits.append(Split(fitting, stopping, held_out))
    return splits


def _divide(members: Ints, fold: int) -> list[Ints]:
    """One class's held-out, stopping and fitting ids."""
    tenth = max(2, round(len(members) / 10))
    edges = [0, *np.linspace(tenth, len(members), FOLDS).round().astype(int)]
    size = edges[fold + 1] - edges[fold]
    return np.split(np.roll(members, -edges[fold]), [size, size + tenth])
