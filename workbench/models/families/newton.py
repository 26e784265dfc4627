"""Newton's method, and what it asks of a likelihood."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.fit import Block
from workbench.models.outcome import Outcome
from workbench.runtime.caching import cached_property
from workbench.runtime.slicing import slices

# The fall in deviance that the next step promises. After one more step it is rounding error.
CONVERGED = 1e-9
_MOST_STEPS = 100
_ROWS_AT_ONCE = 8192
# From this many rows, a fit to one row in `_THINNING` is a start that saves whole passes.
_TALL, _THINNING = 200_000, 20


@dataclass(frozen=True, eq=False)
class Linearised:
    """A likelihood near a fit, as weighted least squares.

    With several linear predictors, each row stands in several layers, one after the other.
    """

    scores: Floats
    weights: Floats
    # layers x rows x predictors: how much each predictor counts in each layer.
    mixes: Floats | None = None

    def spread(self, columns: Floats, rows: slice = slice(None)) -> Floats:
        """Columns of these rows, as one column for each of their parameters."""
        if self.mixes is None:
            return columns
        spread = columns[None, :, :, None] * self.mixes[:, rows, None, :]
        return spread.reshape(-1, columns.shape[1] * self.mixes.shape[2])

    def by_row(self, values: Floats) -> Floats:
        """The sums over the layers."""
        if self.mixes is None:
            return values
        return np.asarray(values.reshape(*self.mixes.shape[:2], *values.shape[1:]).sum(axis=0))


class Likelihood(ABC):
    """A matrix is rows x (1 + columns), with ones first. Parameters are intercepts, then slopes.

    The defaults are for one intercept, and rows that each have their own linear predictor η.
    With several blocks, η has a column for each, and each column's slopes stand together.
    """

    intercepts: tuple[str, ...] = ("(Intercept)",)
    # Whether X'WX, with the row curvatures W, is the whole information.
    is_diagonal = True
    # The response's own units are `centre + spread · η`.
    centre, spread = 0.0, 1.0

    def __init__(self, outcome: Outcome) -> None:
        self.weights = outcome.row_weights

    @property
    def blocks(self) -> tuple[Block, ...]:
        return (Block(intercepts=self.intercepts),)

    @abstractmethod
    def start(self) -> Floats:
        """The intercepts that are best with no features."""

    @abstractmethod
    def deviance(self, parameters: Floats, eta: Floats) -> float: ...

    @abstractmethod
    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        """For each row, the log likelihood's slope in η, and its curvature w ≥ 0."""

    def linearised(self, parameters: Floats, eta: Floats) -> Linearised:
        return Linearised(*self.row_derivatives(parameters, eta))

    def thinned(self, step: int) -> "Likelihood | None":
        """The same for every `step`th row, if the family has use for a rough first fit."""
        return None

    def predictor(self, matrix: Floats, parameters: Floats) -> Floats:
        count = len(self.intercepts)
        return matrix @ (parameters if count == 1 else np.append(0.0, parameters[count:]))

    def derivatives(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        """The log likelihood's gradient in the parameters, and the information."""
        scores, curvatures = self.row_derivatives(parameters, eta)
        return scores @ matrix, information(matrix, curvatures)

    def stepping(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        """The gradient and the curvature that Newton's method goes by."""
        return self.derivatives(parameters, eta, matrix)

    def bending(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        """As `stepping`, but the curvature may go the wrong way in some directions."""
        return self.stepping(parameters, eta, matrix)

    def roots(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        """Each row's root of the information, which gives its leverage. No residual enters it.

        Further rows may follow, for a part of the information that belongs to no row. With several
        blocks it has layers, as `Linearised` does.
        """
        return np.asarray(matrix * np.sqrt(self.row_derivatives(parameters, eta)[1])[:, None])

    def row_scores(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        """Each row's part of the gradient: rows x parameters."""
        return self.row_derivatives(parameters, eta)[0][:, None] * matrix

    @property
    def extra(self) -> dict[str, float]:
        """Further parameters that it holds fixed."""
        return {}

    def noise_variance(self, deviance: float, df: float) -> float:
        """What the deviance is in units of."""
        return 1.0

    def precision(self, deviance: float, df: int) -> float:
        """Turns a fall in deviance into a test's statistic, given what is left after it."""
        return 1.0

    def p_value(self, statistic: float, rank: int, df: int) -> float:
        from scipy.special import chdtrc

        return float(chdtrc(rank, statistic))

    def explained(self, deviance: Floats | float) -> Floats:
        """The share from 0 to 1 that a model with this deviance is said to explain."""
        return np.asarray(1 - deviance / max(self.null_deviance, 1e-12))

    @cached_property
    def null_deviance(self) -> float:
        start = self.start()
        return self.deviance(start, self.predictor(np.ones((len(self.weights), 1)), start))


@dataclass(frozen=True, eq=False)
class Optimum:
    parameters: Floats
    eta: Floats
    # With the ridge penalty.
    deviance: float
    converged: bool
    # For tall tables, to save a pass: from before the last step, which is under 1e-4 of an error.
    information: Floats | None = None


def row_batches(rows: int) -> Iterator[slice]:
    """Few enough rows that the temporary arrays stay in the processor's cache."""
    return slices(rows, _ROWS_AT_ONCE)


def information(matrix: Floats, weights: Floats) -> Floats:
    """X'WX, without a weighted copy of all the rows."""
    total = np.zeros((matrix.shape[1],) * 2)
    for rows in row_batches(len(matrix)):
        weighted = matrix[rows] * np.sqrt(weights[rows, None])
        total += weighted.T @ weighted
    return total


def as_bowl(curvature: Floats) -> Floats:
    """With each wrong bend mirrored, so that Newton's step still goes downhill."""
    sizes, axes = np.linalg.eigh(curvature)
    return np.asarray(axes * np.abs(sizes) @ axes.T)


def maximise(
    matrix: Floats,
    likelihood: Likelihood,
    start: Floats | None = None,
    ridge: Floats | float = 0.0,
    tolerance: float = CONVERGED,
) -> Optimum:
    """Minimises deviance + Σ ridge · slope². A short `start` is padded with zeros.

    Where no finite slope is best, it stops far out along the direction that would go on for ever.
    """
    count, slopes = len(likelihood.intercepts), len(likelihood.blocks) * (matrix.shape[1] - 1)
    ridges = np.append(np.zeros(count), np.full(slopes, ridge))
    rough = _rough_fit(matrix, likelihood, ridges, tolerance) if start is None else None
    start = likelihood.start() if start is None else start

    def at(parameters: Floats, converged: bool = False) -> Optimum:
        eta = likelihood.predictor(matrix, parameters)
        with np.errstate(all="ignore"):
            loss = likelihood.deviance(parameters, eta) + float(ridges @ parameters**2)
        return Optimum(parameters, eta, loss, converged)

    now = None if rough is None else at(rough)
    # Rows in a repeating order can make the few unlike the rest, and a far start is no help.
    if now is None or not now.deviance < likelihood.null_deviance:
        now = at(np.append(start, np.zeros(len(ridges) - len(start))), converged=not len(ridges))
    for _ in range(_MOST_STEPS if len(ridges) else 0):
        gradient, curvature = likelihood.stepping(now.parameters, now.eta, matrix)
        gradient = gradient - ridges * now.parameters
        stiffening = np.diag(ridges + 1e-14 * curvature.trace() + 1e-300)
        step = np.linalg.solve(curvature + stiffening, gradient)
        is_last = bool(gradient @ step < tolerance)
        for size in 0.5 ** np.arange(30):
            tried = at(now.parameters + size * step, is_last)
            if tried.deviance <= now.deviance + 1e-11 * (abs(now.deviance) + 1):
                break
        else:
            return Optimum(now.parameters, now.eta, now.deviance, is_last)
        now = tried
        if is_last:
            is_reusable = now.eta.size >= _TALL and tolerance <= CONVERGED
            return replace(now, information=curvature if is_reusable else None)
    return now


def _rough_fit(
    matrix: Floats, likelihood: Likelihood, ridges: Floats, tolerance: float
) -> Floats | None:
    """A fit to a few rows, and then steps on all rows' gradient with the few rows' curvature."""
    is_tall = len(matrix) * len(likelihood.blocks) >= _TALL
    thinned = likelihood.thinned(_THINNING) if is_tall and len(ridges) else None
    if thinned is None:
        return None
    # The ridge keeps a start finite where the few rows happen to be separated.
    few = np.asfortranarray(matrix[::_THINNING])
    found = maximise(few, thinned, ridge=1.0, tolerance=1.0)
    curvature = thinned.derivatives(found.parameters, found.eta, few)[1] + np.eye(len(ridges))
    best, parameters, promised = found.parameters, found.parameters, np.inf
    while promised > tolerance:
        scores = likelihood.row_derivatives(parameters, likelihood.predictor(matrix, parameters))[0]
        gradient = (scores.T @ matrix).T.ravel()[-len(ridges) :] - ridges * parameters
        step = np.linalg.solve(_THINNING * curvature, gradient)
        # Slow progress means that the few rows are unlike the rest, and exact steps do better.
        if not gradient @ step < promised / 20:
            return best
        best, parameters, promised = parameters, parameters + step, float(gradient @ step)
    return parameters
