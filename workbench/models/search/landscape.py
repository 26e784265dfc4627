"""The misfits of the sets on one factor. They are kept, since searches retrace each other."""

from collections.abc import Callable, Hashable

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.products import safe_root
from workbench.models.least_squares.qr import DesignQR
from workbench.models.search.close_pairs import ClosePairs
from workbench.models.search.neighbours import Neighbours
from workbench.models.search.problem import Features, Problem
from workbench.runtime.caching import ResultCache

_MOST_SETS, _MOST_CELLS = 5000, 400_000
# Above the rounding error in the inner products of thousands of columns.
_SLIGHT_RIDGE = 1e-10


class Landscape:
    """A set holds the factor's own features."""

    def __init__(self, qr: DesignQR) -> None:
        self.qr, self.problem, self.cache = qr, Problem.on_factor(qr), ResultCache()
        self._neighbours = Neighbours(self.problem)
        self._fits: dict[Features, tuple[float, int]] = {}
        self._near: dict[Hashable, Floats] = {}
        self._cells = 0

    def fit(self, subset: Features) -> tuple[float, int]:
        """Its misfit, and how many of its columns repeat others exactly."""
        if (found := self._fits.get(subset)) is None:
            if len(self._fits) > _MOST_SETS:
                self._fits.clear()
            found = self._fits[subset] = self._fitted(subset)
        return found

    def rough_misfit(self, features: Indices) -> float:
        """Of many features, which may repeat each other."""
        products = self._bordered(self.problem.columns_of(features.tolist()))
        products.flat[:: len(products) + 1] += _SLIGHT_RIDGE
        return float(np.linalg.cholesky(products)[-1, -1] ** 2)

    def near(self, subset: Features, exchange: bool) -> Floats:
        """As `Neighbours.misfits`."""
        return self._kept((subset, exchange), lambda: self._neighbours.misfits(subset, exchange))

    def pair_pulls(self, subset: Features, pairs: ClosePairs) -> Floats:
        """How well each pair's difference follows what the set leaves over."""

        def compute() -> Floats:
            lengths = self.cache.get(("lengths", pairs), lambda: pairs.lengths(self.qr))
            return np.abs(pairs.differences(self.qr, self._neighbours.pulls(subset)) / lengths)

        return self._kept((subset, pairs), compute)

    def _kept(self, key: Hashable, compute: Callable[[], Floats]) -> Floats:
        if (found := self._near.get(key)) is None:
            if self._cells > _MOST_CELLS:
                self._near, self._cells = {}, 0
            found = self._near[key] = compute()
            self._cells += found.size + 50
        return found

    def _fitted(self, subset: Features) -> tuple[float, int]:
        problem = self.problem
        columns = problem.columns_of(subset)
        if (root := safe_root(self._bordered(columns))) is not None:
            return root.item(-1) ** 2, 0
        kept, triangle = problem.factor(subset)
        return float(np.sum(triangle[len(kept) :, -1] ** 2)), len(columns) - len(kept)

    def _bordered(self, columns: Indices) -> Floats:
        """The lower half of their inner products, with the response last."""
        products = np.ones((len(columns) + 1,) * 2)
        products[:-1, :-1] = self.problem.products.among(columns)
        products[-1, :-1] = self.problem.cross[columns]
        return products
