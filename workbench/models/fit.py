"""A fitted model of any family: coefficients and their covariance.

Both are held in the solution's orthonormal basis Q, where the linear predictor is Qθ. Every
reported number is a combination a'θ, with the error scale · sqrt(a' covariance a). Working in that
basis keeps the digits of nearly dependent columns, and of units such as 1e160.
"""

import math
from dataclasses import dataclass

import numpy as np

from workbench.caching import cached_property
from workbench.models.arrays import Floats, Values
from workbench.models.design import Design
from workbench.models.least_squares.solution import Solution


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

    def linear_predictor(self, design: Design | None = None) -> Floats:
        """For the fitted rows, or for those of another design with the same features."""
        source = (design or self.design).only(self.design.by_name)
        pieces = (
            self.basis_rows(source.values(rows), len(source.row_numbers[rows])) @ self.coefficients
            for rows in self.design.slices(source.rows)
        )
        return np.concatenate(list(pieces))

    def critical(self, level: float) -> float:
        from scipy.special import ndtri, stdtrit

        share = (1 + level) / 2
        return float(ndtri(share) if math.isinf(self.df) else stdtrit(self.df, share))

    def p_values(self, estimates: Floats, errors: Floats) -> Floats:
        from scipy.special import ndtr, stdtr

        with np.errstate(divide="ignore", invalid="ignore"):
            tail = -np.abs(estimates / errors)
        return np.asarray(2 * (ndtr(tail) if math.isinf(self.df) else stdtr(self.df, tail)))


def lengths(rows: Floats) -> Floats:
    """Of each row, without the overflow of its squares."""
    return np.asarray(np.hypot.reduce(rows, axis=1, initial=0.0))
