"""The response, with all that says how it was observed."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.models.arrays import Indices
from workbench.models.variables import Variable


@dataclass(frozen=True, eq=False)
class Outcome:
    """`family` is a key of `families.FAMILIES`. Of two levels, the second is the event."""

    response: Variable
    family: str

    @property
    def event(self) -> str | None:
        levels = self.response.levels
        return levels[1] if len(levels) == 2 else None

    def take(self, rows: Indices) -> "Outcome":
        return replace(self, response=self.response.take(rows, rows))

    def folds(self, count: int, seed: int) -> list[Indices]:
        """The rows of each fold. Each level of the response is spread evenly over them."""
        values = self.response.values
        order = np.random.RandomState(seed).permutation(len(values))
        if self.response.levels:
            order = order[np.argsort(values[order], kind="stable")]
        count = min(count, len(values))
        return [np.sort(order[fold::count]) for fold in range(count)]

    def resample(self, random: np.random.RandomState) -> Indices:
        rows = len(self.response.values)
        return np.sort(random.randint(rows, size=rows))
