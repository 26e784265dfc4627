"""A fitted model of any family: coefficients and their covariance.

Both are held in the solution's orthonormal basis Q, where the linear predictor is Qθ. Every
reported number is a combination a'θ, with the error scale · sqrt(a' covariance a). Working in that
basis keeps the digits of nearly dependent columns, and of units such as 1e160.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from workbench.models.arrays import Floats, Values
from workbench.models.design import Design
from workbench.models.least_squares.solution import Solution
from workbench.runtime.caching import cached_property

Degrees = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Fit:
    # It has this model's terms alone.
    design: Design
    solution: Solution
    # θ: one entry for each of `intercepts`, then one for each estimated column.
    coefficients: Floats
    covariance: Floats
    # -2 log likelihood.
    deviance: float
    scale: float = 1.0
    # Of the t distribution behind the intervals. Infinity gives normal quantiles.
    df: float = math.inf
    intercepts: tuple[str, ...] = ("(Intercept)",)
    # Columns that span the directions of θ with no finite estimate, and those with no error.
    unbounded: Floats | None = None
    without_error: Floats | None = None
    # How many rows it predicts perfectly, by way of the unbounded directions.
    separated: int = 0
    # Whether the covariance is a sandwich.
    is_robust: bool = False
    # Where each combination has degrees of freedom of its own.
    degrees: Degrees | None = None
    # For a pooled fit: the part of the covariance that comes from between the imputations.
    between: Floats | None = None
    # Further estimated parameters, by name.
    extra: Mapping[str, float] = field(default_factory=dict)
    # -1 where intercepts are reported as thresholds, which are their negatives.
    intercept_sign: float = 1.0

    @property
    def rank(self) -> int:
        return self.solution.rank

    @cached_property
    def to_own_units(self) -> Floats:
        """The square matrix that takes θ to the intercepts and slopes in the data's own units."""
        solution, qr, first = self.solution, self.solution.qr, len(self.intercepts)
        weights = np.eye(first + self.rank) / np.sqrt(qr.rows)
        weights[first:, first:] = solution.inverse / qr.lengths[solution.columns, None]
        weights[:first, first:] = -qr.means[solution.columns] @ weights[first:, first:]
        weights[:first] *= self.intercept_sign
        return np.asarray(weights)

    def combine(self, weights: Floats) -> tuple[Floats, Floats]:
        """The estimate and standard error of each row of `weights` times θ; NaN where none."""
        sizes = lengths(weights)
        directions = weights / np.where(sizes > 0, sizes, 1.0)[:, None]
        variances = np.einsum("ij,ij->i", directions @ self.covariance, directions)
        estimates = weights @ self.coefficients
        errors = self.scale * sizes * np.sqrt(variances.clip(min=0.0))
        if self.without_error is not None:
            errors[(np.abs(directions @ self.without_error) > 1e-8).any(axis=1)] = np.nan
        if self.unbounded is not None:
            infinite = np.linalg.norm(directions @ self.unbounded, axis=1) >= 1e-6
            estimates[infinite] = errors[infinite] = np.nan
        return estimates, errors

    def basis_rows(self, values: Values, rows: int) -> Floats:
        """Any rows, old or new, in the basis: rows x (1 + rank)."""
        held = {name: values[name].clip(*ends) for name, ends in self.shaped_ranges.items()}
        return self.solution.orthonormal(self.design.encode({**values, **held}, rows))

    @cached_property
    def shaped_ranges(self) -> dict[str, tuple[float, float]]:
        """A shape can run wild beyond the rows that taught it, so its features are held there."""
        design = self.design
        names = {name for term in design.terms if term.is_shape for name in term.features}
        shaped = (design.variable(name) for name in design.by_name if name in names)
        return {v.name: (v.values.min(), v.values.max()) for v in shaped if not v.levels}

    def at_intercept(self, basis: Floats, index: int = 0) -> Floats:
        """Rows of the basis as weights of θ, for the predictor that has this intercept, if any."""
        own = np.zeros((len(basis), len(self.intercepts)))
        own[:, index : index + 1] = basis[:, :1]
        return np.hstack([own, basis[:, 1:]])

    @cached_property
    def basis_coefficients(self) -> Floats:
        """θ for a row of the basis. Only a single intercept is part of the linear predictor."""
        count = len(self.intercepts)
        return self.coefficients if count == 1 else np.append(0.0, self.coefficients[count:])

    @property
    def shifts(self) -> Floats:
        """What each intercept adds to the linear predictor, beyond what is in it."""
        several = len(self.intercepts) > 1
        return (
            self.coefficients[: len(self.intercepts)] / np.sqrt(self.solution.qr.rows)
            if several
            else np.zeros(1)
        )

    def linear_predictor(self, design: Design | None = None) -> Floats:
        """For the fitted rows, or for those of another design with the same features."""
        source = (design or self.design).only(self.design.by_name)
        pieces = (
            self.basis_rows(source.values(rows), len(source.row_numbers[rows]))
            @ self.basis_coefficients
            for rows in self.design.slices(source.rows)
        )
        return np.asarray(np.concatenate(list(pieces)) + source.outcome.offset)

    def degrees_of(self, weights: Floats) -> Floats:
        return self.degrees(weights) if self.degrees else np.full(len(weights), self.df)

    def critical(self, level: float, weights: Floats) -> Floats:
        """For each row of `weights`, the quantile that its error is multiplied by."""
        from scipy.special import stdtrit

        dfs, places = np.unique(self.degrees_of(weights), return_inverse=True)
        return np.asarray(stdtrit(dfs, (1 + level) / 2)[places])

    def p_values(self, weights: Floats) -> Floats:
        from scipy.special import stdtr

        with np.errstate(divide="ignore", invalid="ignore"):
            tail = -np.abs(np.divide(*self.combine(weights)))
        return np.asarray(2 * stdtr(self.degrees_of(weights), tail))


def lengths(rows: Floats) -> Floats:
    """Of each row, without the overflow of its squares."""
    return np.asarray(np.hypot.reduce(rows, axis=1, initial=0.0))
