"""The search's objective for a likelihood: weighted least squares near a fit, and exact refits."""

from collections.abc import Iterator

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.design import Design
from workbench.models.families.newton import Likelihood, Linearised, Optimum, maximise
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import Solution
from workbench.models.search.objective import Objective, Quadratic
from workbench.runtime.caching import ResultCache, cached_property
from workbench.runtime.memory import room_for

# Up to this many rows a refit takes about a millisecond, so a click can afford many.
MOST_ROWS_REFITTED = 4000
# Penalties on slopes per standard deviation. The search's own keeps a model that separates the
# outcomes from looking perfect, and the stronger one gives a model of all features a finite fit.
_SEARCH_RIDGE, _START_RIDGE, _NO_RIDGE = 0.1, 1.0, 1e-9
_CLOSE_ENOUGH = 1e-2
_MOST_COLUMNS_FITTED = 300
# A row with less curvature would have a working response of rounding error.
_LEAST_WEIGHT = 1e-9
_WORK = "Searching for the features"


class LikelihoodObjective(Objective):
    """What is unexplained is the deviance, as a share of that with no features."""

    def __init__(self, design: Design, qr: DesignQR, likelihood: Likelihood, share: str) -> None:
        """`design` may be a stack of imputations, with more rows than `qr` counts."""
        super().__init__(qr)
        self._design, self._likelihood, self._cache = design, likelihood, ResultCache()
        self._null = max(likelihood.null_deviance, 1e-12)
        self._copies = len(likelihood.blocks)
        self.widths = self._copies * qr.widths
        self.refits = self._copies * design.rows <= MOST_ROWS_REFITTED
        self.measure = share if self.refits else "mean " * (self._copies > 1) + "linear R²"

    @cached_property
    def quadratic(self) -> Quadratic:
        """At the ridge fit of all the features or, where they are too many, at no features."""
        columns, rows = int(self.widths.sum()), self._design.rows
        everything = np.arange(len(self._design.terms))
        if columns > min(rows / 4, _MOST_COLUMNS_FITTED):
            return self.around(everything[:0])
        optimum = self._fit(everything, _START_RIDGE)
        if self._likelihood.explained(optimum.deviance) > 0.95:
            # So near separation, the curvature there says nothing about smaller models.
            return self.around(everything[:0])
        return self._expanded(optimum, everything)

    def around(self, terms: Indices) -> Quadratic:
        def compute() -> Quadratic:
            return self._expanded(self._fit(terms, _SEARCH_RIDGE), terms)

        return self._cache.get(("around", terms.tobytes()), compute, most=2)

    def refit(self, terms: Indices) -> float:
        return self._share(terms, _SEARCH_RIDGE) if self.refits else super().refit(terms)

    def shown(self, unexplained: Floats | float) -> Floats:
        return self._likelihood.explained(self._null * unexplained)

    def explained(self, solution: Solution) -> float:
        if not self.refits:
            return solution.r2
        return max(float(self.shown(self._share(solution.features, _NO_RIDGE))), 0.0)

    def loss(self, unexplained: Floats | float) -> Floats:
        return np.asarray(
            self._null * self.qr.rows / self._design.outcome.sampling.size * unexplained
        )

    def _share(self, terms: Indices, ridge: float) -> float:
        key = "share", ridge, np.sort(terms).tobytes()
        return self._cache.get(
            key, lambda: self._fit(terms, ridge).deviance / self._null, most=2000
        )

    def _fit(self, terms: Indices, ridge: float) -> Optimum:
        design, columns = self._design, self.qr.columns(terms)
        with room_for(
            design.rows * ((9 if self._likelihood.is_diagonal else 40) * len(columns) + 130), _WORK
        ):
            own = design.only(design.names[term] for term in terms)
            matrix = own.encode(own.values(), design.rows)
            deviations = self.qr.deviations[columns]
            matrix[:, 1:] /= np.where(deviations > 0, deviations, np.inf)
            return maximise(matrix, self._likelihood, None, ridge, _CLOSE_ENOUGH)

    def _expanded(self, optimum: Optimum, terms: Indices) -> Quadratic:
        """Near η the deviance is Σ w (z - Xb)² and a constant, where z = η + score / w."""
        near = self._likelihood.linearised(optimum.parameters, optimum.eta)
        pieces = self._weighted if near.mixes is None else self._layered
        qr = DesignQR.of_pieces(self._design, pieces(near, optimum.eta), self.qr.rows, self._copies)
        scale = float(qr.lengths[-1]) ** 2 / self._null
        here = Solution.of(qr, terms).unexplained
        return Quadratic(qr, optimum.deviance / self._null - scale * here, scale)

    def _layered(self, near: Linearised, eta: Floats) -> Iterator[Floats]:
        assert near.mixes is not None
        working = near.scores.reshape(-1, len(eta)) + np.einsum("kij,ij->ki", near.mixes, eta)
        for rows in self._design.slices():
            columns = near.spread(self._design.matrix(rows)[:, :-1], rows)
            yield np.column_stack([columns, working[:, rows].ravel()])

    def _weighted(self, near: Linearised, eta: Floats) -> Iterator[Floats]:
        weights = near.weights.clip(min=_LEAST_WEIGHT)
        working, roots = eta + near.scores / weights, np.sqrt(weights)

        def plain() -> Iterator[tuple[slice, Floats]]:
            for rows in self._design.slices():
                piece = self._design.matrix(rows)
                piece[:, -1] = working[rows]
                yield rows, piece

        shared = self._design.outcome.sampling.shared_parts(plain(), weights)
        for rows, piece in plain():
            if shared is not None:
                piece -= shared(rows)
            piece *= roots[rows, None]
            yield piece
