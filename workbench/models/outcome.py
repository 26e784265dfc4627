"""The response, with all that says how it was observed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.sampling.base import Sampling
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property

if TYPE_CHECKING:  # a family fits outcomes
    from workbench.models.families import Family


@dataclass(frozen=True, eq=False)
class Outcome:
    observed: Variable
    family: "Family"
    sampling: Sampling
    # The further columns that the family reads, by their options, such as a status.
    roles: Mapping[str, Variable] = field(default_factory=dict)

    @cached_property
    def response(self) -> Variable:
        """What features are correlated with: the response, its rate, or a risk score."""
        return self.family.response(self)

    @property
    def parts(self) -> list[Variable]:
        return [self.observed, *self.roles.values()]

    @property
    def kinds(self) -> Variable | None:
        """The part that sorts the rows into a few outcomes, if one does."""
        return next((part for part in self.parts if part.levels), None)

    @property
    def event(self) -> str | None:
        """Of two outcomes, the second."""
        return self.kinds.levels[1] if self.kinds and len(self.kinds.levels) == 2 else None

    @cached_property
    def predictor_count(self) -> int:
        return self.family.predictor_count(self)

    def tally(self) -> Indices:
        return self.family.tally(self)

    @property
    def has_variation(self) -> bool:
        return bool(np.ptp(self.response.values) > 0)

    @property
    def row_weights(self) -> Floats:
        return self.sampling.row_weights

    @cached_property
    def offsets(self) -> list[Variable]:
        """Columns that enter the linear predictor with a coefficient of 1."""
        return self.family.offsets(self)

    @cached_property
    def offset(self) -> Floats:
        zeros = np.broadcast_to(0.0, self.sampling.rows)
        return sum((variable.values for variable in self.offsets), zeros)

    def take(self, rows: Indices) -> "Outcome":
        return replace(
            self,
            observed=self.observed.take(rows, rows),
            sampling=self.sampling.take(rows),
            roles={role: part.take(rows, rows) for role, part in self.roles.items()},
        )

    def folds(self, count: int, seed: int) -> list[Indices]:
        return self.sampling.folds(count, seed, self.kinds)
