"""A fitted model of any family: blocks of coefficients, and their covariance.

Both are held in the solution's orthonormal basis Q, where a linear predictor is Qθ. Every
reported number is a combination a'θ, with the error scale · sqrt(a' covariance a). Working in that
basis keeps the digits of nearly dependent columns, and of units such as 1e160.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import accumulate, compress, cycle
from typing import TYPE_CHECKING

import numpy as np

from workbench.models.arrays import Floats, Indices, Values
from workbench.models.design import Design
from workbench.models.least_squares.solution import Solution
from workbench.models.outcome import Outcome
from workbench.models.sampling.base import Degrees
from workbench.models.sampling.errors import CLASSICAL, Errors
from workbench.models.terms import Term
from workbench.runtime.caching import cached_property

if TYPE_CHECKING:  # a family makes fits
    from workbench.models.families import Family
    from workbench.models.families.profile import Profile
    from workbench.models.reml import Estimates

# What `Fit.combine` gave for the same weights, where the caller has it.
Known = tuple[Floats, Floats] | None


@dataclass(frozen=True)
class Block:
    """Some intercepts, and then a slope for each estimated column.

    Each intercept makes one linear predictor with those slopes. With none, there is still one.
    """

    # Only a model with several blocks needs to name them.
    name: str = ""
    intercepts: tuple[str, ...] = ("(Intercept)",)
    # Whether the intercepts are reported as thresholds, which are their negatives.
    has_thresholds: bool = False

    def label(self, column: str) -> str:
        return f"{self.name}: {column}" if self.name else column


@dataclass(eq=False, slots=True)
class Slope:
    block: Block
    term: Term
    # Which of the term's columns.
    index: int

    @property
    def label(self) -> str:
        return self.block.label(self.term.labels[self.index])

    @property
    def said(self) -> str:
        """For a sentence. A shape's single columns mean nothing to a reader."""
        if not self.term.is_shape:
            return self.label
        first, *other = self.term.features
        return self.block.label(f"{first} × {other[0]}" if other else f"the curve of {first}")

    def level(self, design: Design) -> str | None:
        """Of a category's own column."""
        levels = () if self.term.is_shape else design.variable(self.term.name).levels
        return levels[self.index + 1] if levels else None


@dataclass(frozen=True)
class Shrinkage:
    # How many free slopes the shrunken ones are worth.
    freedom: float
    # The typical error of one new row, where the family has normal noise.
    noise: float | None


@dataclass(frozen=True, eq=False)
class Fit:
    # It has this model's terms alone.
    design: Design
    solution: Solution
    # θ: the intercepts, and then for each column its slope in each block.
    coefficients: Floats
    covariance: Floats
    # -2 log likelihood.
    deviance: float
    scale: float = 1.0
    # Of the t distribution behind the intervals. Infinity gives normal quantiles.
    df: float = math.inf
    blocks: tuple[Block, ...] = (Block(),)
    # Columns that span the directions of θ with no finite estimate, and those with no error.
    unbounded: Floats | None = None
    without_error: Floats | None = None
    # How many rows it predicts perfectly, by way of the unbounded directions.
    separated: int = 0
    errors: Errors = CLASSICAL
    # Where each combination has degrees of freedom of its own.
    degrees: Degrees | None = None
    # For a pooled fit: the part of the covariance that comes from between the imputations.
    between: Floats | None = None
    # Further estimated parameters, by name.
    extra: Mapping[str, float] = field(default_factory=dict)
    # Of a mixed model.
    random: "Estimates | None" = None
    # Where intervals and p values follow the likelihood's own shape, and not its curvature.
    profile: "Profile | None" = None
    # The covariance of shrunken estimates is a posterior one, and gives no confidence intervals.
    shrinkage: Shrinkage | None = None

    @property
    def rank(self) -> int:
        return self.solution.rank

    @property
    def outcome(self) -> Outcome:
        return self.design.outcome

    @property
    def family(self) -> "Family":
        return self.outcome.family

    @cached_property
    def _spans(self) -> list[tuple[Block, Indices, Indices]]:
        """Each block, with the places in θ of its intercepts and of its slopes."""
        ends = list(accumulate(len(block.intercepts) for block in self.blocks))
        slopes = ends[-1] + len(self.blocks) * np.arange(self.rank)
        return [
            (block, np.arange(end - len(block.intercepts), end), slopes + place)
            for place, (block, end) in enumerate(zip(self.blocks, ends, strict=True))
        ]

    @cached_property
    def to_own_units(self) -> Floats:
        """The square matrix that takes θ to the intercepts and slopes in the data's own units."""
        solution, qr = self.solution, self.solution.qr
        weights = np.eye(len(self.coefficients)) / np.sqrt(qr.rows)
        own = solution.inverse / qr.lengths[solution.columns, None]
        for block, intercepts, slopes in self._spans:
            weights[slopes[:, None], slopes] = own
            weights[intercepts[:, None], slopes] = -qr.means[solution.columns] @ own
            weights[intercepts] *= -1.0 if block.has_thresholds else 1.0
        return np.asarray(weights)

    @property
    def intercept_weights(self) -> Floats:
        places = np.concatenate([intercepts for _, intercepts, _ in self._spans])
        return self.to_own_units.take(places, axis=0)

    @property
    def slope_weights(self) -> Floats:
        """The rows of `to_own_units` for `slopes`."""
        places = np.concatenate([slopes for _, _, slopes in self._spans])
        return self.to_own_units.take(places, axis=0)

    def weights_of(self, terms: Collection[str]) -> Floats:
        """The `slope_weights` of these terms."""
        return np.asarray(self.slope_weights[[slope.term.name in terms for slope in self.slopes]])

    @cached_property
    def all_slopes(self) -> list[Slope]:
        """Those of redundant columns too."""
        columns = [(term, index) for term in self.design.terms for index in range(term.width)]
        return [Slope(block, *column) for block in self.blocks for column in columns]

    @cached_property
    def slopes(self) -> list[Slope]:
        return list(compress(self.all_slopes, cycle(self.solution.estimated.tolist())))

    def combine(self, weights: Floats) -> tuple[Floats, Floats]:
        """The estimate and standard error of each row of `weights` times θ; NaN where none."""
        sizes = lengths(weights)
        directions = weights / np.where(sizes > 0, sizes, 1.0)[:, None]
        variances = np.einsum("ij,ij->i", directions @ self.covariance, directions)
        estimates = weights @ self.coefficients
        errors = self.scale * sizes * np.sqrt(np.maximum(variances, 0.0))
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
        """A shape can run wild beyond the rows that taught it, so its features are held there.

        So are all of a shrunken model's: they overlap, and holding only some would upset them.
        """
        design = self.design
        held = (term for term in design.terms if term.is_shape or self.shrinkage)
        names = {name for term in held for name in term.features}
        shaped = (design.variable(name) for name in design.by_name if name in names)
        return {v.name: (v.values.min(), v.values.max()) for v in shaped if not v.levels}

    @cached_property
    def places(self) -> Indices:
        """predictors x (1 + rank): the place in θ for each column of the basis, or -1 for none."""
        return np.array(
            [
                np.append(intercept, slopes)
                for _, intercepts, slopes in self._spans
                for intercept in intercepts.tolist() or [-1]
            ]
        )

    def by_predictor(self, coefficients: Floats) -> Floats:
        """Anything laid out as θ, as predictors x (1 + rank)."""
        return np.append(coefficients, 0.0)[self.places]

    def predictors(self, basis: Floats) -> Floats:
        """predictors x rows, without the offset."""
        return self.by_predictor(self.coefficients) @ basis.T

    def predictor_weights(self, basis: Floats, predictor: int = 0) -> Floats:
        """Rows of the basis as the weights of θ that give this linear predictor."""
        weights = np.zeros((len(basis), len(self.coefficients) + 1))
        weights[:, self.places[predictor]] = basis
        return weights[:, :-1]

    def linear_predictor(self, design: Design | None = None) -> Floats:
        """For the fitted rows, or for those of another design with the same features.

        Several blocks give a column each. Only a block's single intercept is part of it.
        """
        source = (design or self.design).only(self.design.by_name)
        padded = np.append(self.coefficients, 0.0)
        own = [padded[np.append(i if len(i) == 1 else -1, s)] for _, i, s in self._spans]
        coefficients = np.transpose(own) if own[1:] else own[0]
        pieces = (
            self.basis_rows(source.values(rows), len(source.row_numbers[rows])) @ coefficients
            for rows in self.design.slices(source.rows)
        )
        return np.asarray((np.concatenate(list(pieces)).T + source.outcome.offset).T)

    def degrees_of(self, weights: Floats) -> Floats:
        return self.degrees(weights) if self.degrees else np.full(len(weights), self.df)

    def critical(self, level: float, weights: Floats) -> Floats:
        """For each row of `weights`, the quantile that its error is multiplied by."""
        from scipy.special import stdtrit

        if not self.degrees:
            return np.full(len(weights), stdtrit(self.df, (1 + level) / 2))
        dfs, places = np.unique(self.degrees(weights), return_inverse=True)
        return np.asarray(stdtrit(dfs, (1 + level) / 2)[places])

    def p_values(self, weights: Floats, inflation: float = 1.0, known: Known = None) -> Floats:
        """`inflation` multiplies the errors."""
        from scipy.special import stdtr

        sizes = self.sizes(weights, known)
        return np.asarray(2 * stdtr(self.degrees_of(weights), -sizes / inflation))

    def sizes(self, weights: Floats, known: Known = None) -> Floats:
        """How many errors each combination lies from zero."""
        if self.profile:
            return np.array([self.profile.size(row) for row in weights])
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.abs(np.divide(*(known or self.combine(weights)))))

    def ends(self, weights: Floats, half_widths: Floats, known: Known = None) -> Floats:
        """combinations x 2: the intervals that are worth these multiples of the errors."""
        values, errors = known or self.combine(weights)
        if self.profile:
            pairs = zip(weights, half_widths / errors, strict=True)
            return np.reshape([self.profile.ends(row, size) for row, size in pairs], (-1, 2))
        return np.column_stack([values - half_widths, values + half_widths])


def lengths(rows: Floats) -> Floats:
    """Of each row. The slower way is for squares that overflow or vanish."""
    squares = np.einsum("ij,ij->i", rows, rows)
    if min(listed := squares.tolist(), default=0.0) > 1e-250 and max(listed) < 1e250:
        return np.asarray(np.sqrt(squares))
    return np.asarray(np.hypot.reduce(rows, axis=1, initial=0.0))
