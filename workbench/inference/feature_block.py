"""Features that matter only together, as one score: the sum of each times its coefficient."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from workbench.inference.averaging import averaged_count
from workbench.messages.wording import joined
from workbench.models.arrays import Floats, Values
from workbench.models.fit import Fit
from workbench.models.repeats import among, count_of, quantiles
from workbench.runtime.subsample import seeded_sample
from workbench.selection.rowset import Names


def block_name(members: Iterable[str]) -> str:
    return f"block of {joined(list(members), 3)}"


@dataclass(frozen=True, eq=False)
class FeatureBlock:
    """Its score has mean 0 and standard deviation 1 in the rows that chose it."""

    members: Names
    means: Floats
    weights: Floats
    # How much each member differs, on average, between rows whose scores differ by 1. Rows never
    # differ in one member alone, so this is the only comparison that the data can support.
    direction: Floats
    quartiles: tuple[float, float]

    @classmethod
    def of(cls, fit: Fit, members: Names, seed: int) -> "FeatureBlock | None":
        rows = seeded_sample(fit.design.rows, averaged_count(fit), seed)
        repeats = among(fit.outcome.sampling.repeats, rows)
        columns = np.column_stack([fit.design.variable(name).values[rows] for name in members])
        slopes, means = fit.combine(fit.weights_of(members))[0], np.average(columns, 0, repeats)
        scores = (columns - means) @ slopes
        pulls = scores * (1 if repeats is None else repeats) / (count_of(rows, repeats) - 1)
        if not (spread := float(np.sqrt(pulls @ scores))) > 0:
            return None
        direction = (columns - means).T @ pulls / spread
        low, high = quantiles(scores / spread, [0.25, 0.75], repeats)
        return cls(members, means, slopes / spread, direction, (low, high))

    @property
    def name(self) -> str:
        return block_name(self.members)

    def scores(self, values: Values) -> Floats:
        columns = np.column_stack([values[name] for name in self.members])
        return np.asarray((columns - self.means) @ self.weights)

    def setting(self, score: float) -> dict[str, float]:
        """The members of a typical row with this score."""
        return dict(zip(self.members, (self.means + score * self.direction).tolist(), strict=True))

    def slope_weights(self, fit: Fit) -> Floats | None:
        """One row, for the coefficient of the score. None where a member has no estimate."""
        own = fit.weights_of(self.members)
        return self.direction[None] @ own if len(own) == len(self.members) else None
