"""What a set of features is charged for its size and its overlap. docs/advice.md says why."""

import math
from dataclasses import dataclass, replace

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.search.objective import Objective

_PER_COLUMN = 1.25
# A feature must add this much to the share explained, or 2% of the explained or unexplained part.
_WORTH, _WORTH_OF_PART = 0.001, 0.02
# The most that overlap can cost, and the log VIF at which it does.
_MOST_FOR_OVERLAP, _FULL_OVERLAP = 8.0, 2.5


@dataclass(frozen=True, eq=False)
class Criterion:
    """All charges are on the scale of a deviance. Smaller totals are better."""

    objective: Objective
    rows: int
    per_column: float
    # How many columns each feature is charged for: its own, times its design effect.
    columns: Floats
    # The least that a feature costs. It matters in tall tables, where everything is significant.
    per_feature: float = 0.0
    # The share explained that sets that least cost.
    worth: float = _WORTH
    # A search that bounds the overlap need not also charge for it.
    charges_overlap: bool = True

    @classmethod
    def of(cls, objective: Objective, design_effects: Floats | float = 1.0) -> "Criterion":
        """Near AIC for an ordinary table, and strict where many candidates meet few rows."""
        rows, candidates, charge = objective.qr.rows, len(objective.qr.widths), _PER_COLUMN
        if candidates > rows / 5:
            charge += max(0.0, 2 * math.log(candidates) - math.log(rows))
        if candidates > rows / 2:
            charge += 2
        return cls(objective, rows, charge, np.asarray(objective.widths * design_effects))

    def with_floor(self, unexplained: float) -> "Criterion":
        """`unexplained` is the share that the best set leaves."""
        explained = float(self.objective.shown(unexplained))
        worth = min(self.worth, _WORTH_OF_PART * max(min(explained, 1 - explained), 0.0))
        worth *= 1e-6 / max(explained - float(self.objective.shown(unexplained + 1e-6)), 1e-12)
        floor = self.objective.loss(unexplained + worth) - self.objective.loss(unexplained)
        return replace(self, per_feature=float(floor))

    def total(self, unexplained: Floats | float, columns: Floats | float, features: int) -> Floats:
        """loss + k d n / (n - d - 2), for d columns and n rows."""
        charge = self.per_column * columns * self.rows / np.maximum(self.rows - columns - 2, 0.5)
        if features:
            # A category is one feature to a reader, but each of its levels is one more number.
            charge = np.maximum(charge, self.per_feature * np.sqrt(features * columns))
        return np.asarray(self.objective.loss(unexplained) + charge)

    @property
    def tie(self) -> float:
        """Sets whose totals are this close are practically tied."""
        return max(_MOST_FOR_OVERLAP, self.per_feature)

    def overlap(self, largest_vif: float) -> float:
        return self.tie * min(math.log(max(largest_vif, 1.0)) / _FULL_OVERLAP, 1.0)
