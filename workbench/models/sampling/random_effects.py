"""Groups that each have a level, and perhaps a slope, drawn from a normal distribution."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.text import Name, Text, names
from workbench.models.arrays import Floats, Indices
from workbench.models.design import Design
from workbench.models.families import Family
from workbench.models.families.mixed import MIXED
from workbench.models.fit import Fit
from workbench.models.least_squares.qr import DesignQR
from workbench.models.reml import Structure
from workbench.models.sampling.base import SharedParts
from workbench.models.sampling.errors import CLASSICAL, Errors
from workbench.models.sampling.groups import Groups, sums_by
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property

_FEW_GROUPS = 5


@dataclass(frozen=True, eq=False)
class RandomEffects(Groups):
    """`labels` are the outer groups where one column is nested in the other, or else the first."""

    factors: tuple[Variable, ...]
    # What has a random slope in the first of them.
    slope: Variable | None
    # Each one's variance, to the residual one, in the model with all features. For the search.
    ratios: tuple[float, ...] = (0.0, 0.0)

    name, has_noisy_errors, searches_scales = "random", False, False

    @property
    def needs_sandwich(self) -> bool:
        return False

    @property
    def most_tested(self) -> int:
        return self.rows

    @cached_property
    def structure(self) -> Structure:
        codes = {one.name: np.unique(one.values, return_inverse=True)[1] for one in self.factors}
        return Structure(codes, self.slope)

    def take(self, rows: Indices) -> Self:
        factors = tuple(one.take(rows, rows) for one in self.factors)
        return replace(
            super().take(rows), factors=factors, slope=self.slope and self.slope.take(rows, rows)
        )

    def shared_parts(self, pieces: Iterable[tuple[slice, Floats]], weights: Floats) -> SharedParts:
        """Taking a share of each group's mean leaves its rows uncorrelated.

        The finer column goes first. That is exact where it is nested, and close where they cross.
        """
        from scipy.sparse import coo_array

        codes = (np.unique(one.values, return_inverse=True)[1] for one in self.factors)
        found = sorted(zip(codes, self.ratios, strict=False), key=lambda one: -one[0].max())
        (inner, first), (outer, second), *_ = *found, (np.zeros_like(self.units), 0.0)
        sizes, count = np.bincount(inner), int(outer.max()) + 1
        left = (1 + sizes * first) ** -0.5
        is_nested = len(np.unique(inner * count + outer)) == len(sizes)
        # How much of an outer group's level each row still has.
        loads = left[inner] if is_nested else np.ones(self.rows)
        own: Floats = np.zeros(1)
        shared: Floats = np.zeros(1)
        for rows, piece in pieces:
            own = own + sums_by(inner[rows], piece, len(sizes))
            shared = shared + sums_by(outer[rows], piece * loads[rows, None], count)
        taken = own * ((1 - left) / sizes)[:, None]
        links = coo_array((loads, (outer, inner)), (count, len(sizes)))
        squares = np.bincount(outer, loads**2)
        shares = (1 - (1 + squares * second) ** -0.5) / squares
        levels = (shared - links @ taken) * shares[:, None]
        return lambda rows: taken[inner[rows]] + loads[rows, None] * levels[outer[rows]]

    def family_for(self, family: Family) -> Family:
        return MIXED

    def errors(self, of_family: Errors) -> Errors:
        return CLASSICAL

    def require_hc3(self) -> None:
        raise WorkbenchError("HC3 errors do not apply to a mixed model.")

    def design_effects(self, design: Design, qr: DesignQR) -> Floats:
        return np.ones(len(design.terms))

    def joint_df(self, fit: Fit, weights: Floats, orthonormal: Floats) -> float:
        """From the degrees of freedom of uncorrelated combinations, as lmerTest has it."""
        dfs = fit.degrees_of(np.linalg.eigh(weights @ fit.covariance @ weights.T)[1].T @ weights)
        if np.ptp(dfs) < 1e-8 or dfs.min() <= 2:
            return float(dfs.mean() if np.ptp(dfs) < 1e-8 else 2.0)
        total = np.sum(dfs / (dfs - 2))
        return float(2 * total / (total - len(dfs)))

    def joint_test(self, statistic: float, count: int, df: float) -> tuple[float, float]:
        return statistic, df

    def intervals(self, fit: Fit) -> Text:
        return Text("t intervals with Satterthwaite's degrees of freedom")

    def counts(self) -> dict[str, int]:
        sizes = self.structure.sizes
        return {
            f"Groups of {name}" if len(sizes) > 1 else "Groups": size
            for name, size in sizes.items()
        }

    def doubts(self) -> dict[str, str]:
        return {
            f"few groups: {name}": f"'{name}' has only {size} groups, so their variance is a rough "
            "guess. With so few, it is usual to adjust for the column as a category."
            for name, size in self.structure.sizes.items()
            if size < _FEW_GROUPS
        }

    def data_notes(self) -> list[str]:
        return [
            "Correlations allow for rows being alike within their groups, and folds and resamples "
            f"take the groups of '{self.labels.name}' whole. Predictions are for an average group. "
            "The advice looks for no logarithms in a mixed model."
        ]

    def methods(self) -> Text:
        slope = self.slope and Text(
            ", and a correlated random slope of ",
            self.slope.said,
            " for ",
            Name(self.factors[0].name),
        )
        return Text(
            "We included a random intercept for ",
            names([one.name for one in self.factors]),
            slope or "",
            ".",
        )

    def footnote(self) -> Text:
        return self.methods()
