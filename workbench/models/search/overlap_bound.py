"""A ceiling on the VIFs of the sets that a search may return."""

from collections.abc import Iterable

import numpy as np

from workbench.models.arrays import Flags, Floats, Indices
from workbench.models.least_squares.qr import DesignQR
from workbench.models.search.neighbours import RIDGE
from workbench.models.search.problem import Features
from workbench.runtime.caching import ResultCache

# Required features that are over the limit among themselves may rise by this factor.
_LEEWAY = 1.1
_MOST_KEPT = 5000


class OverlapBound:
    """Terms past those of `qr` are shapes, which are left out of the VIFs.

    The VIFs are those of `collinearity.vifs`, except that a level which a fold lacks is no overlap.
    """

    def __init__(self, qr: DesignQR, limit: float, required: Indices) -> None:
        self._qr, self._limits = qr, [limit] * len(qr.widths)
        self._starts, self._ranks = qr.starts.tolist(), qr.ranks.tolist()
        self._known: dict[Features, bool] = {}
        self._cache = ResultCache()
        for feature, own in self._vifs(required.tolist()).items():
            self._limits[feature] = _LEEWAY * own if own > limit else limit
        self._single_limits = np.where(qr.widths == 1, self._limits, np.inf)

    def exceeding(self, terms: Iterable[int]) -> list[int]:
        return [
            feature for feature, own in self._vifs(terms).items() if own > self._limits[feature]
        ]

    def allows(self, terms: Features) -> bool:
        if (found := self._known.get(terms)) is None:
            if len(self._known) > _MOST_KEPT:
                self._known.clear()
            found = self._known[terms] = not self.exceeding(terms)
        return found

    def rules_out(self, terms: Features) -> Flags:
        """For each feature, whether it surely cannot join. Only one-column VIFs are looked at."""
        return self._cache.get(("rules out", terms), lambda: self._rules_out(terms), most=100)

    def _rules_out(self, terms: Features) -> Flags:
        qr, features = self._qr, self._varying(terms)
        columns, inverse = self._inverse(features)
        shared = qr.products.with_all(columns).take(qr.starts, axis=1)
        slopes = inverse @ shared
        own = np.maximum(1 - np.einsum("ij,ij->j", shared, slopes), RIDGE)
        room = self._single_limits[features].repeat(qr.ranks[features]) - inverse.diagonal()
        is_raised = (slopes**2 > room[:, None] * own).any(axis=0)
        return np.asarray(is_raised | (own * self._single_limits < 1))

    def _varying(self, terms: Iterable[int]) -> list[int]:
        return sorted(term for term in terms if term < len(self._ranks) and self._ranks[term])

    def _inverse(self, features: list[int]) -> tuple[Indices, Floats]:
        """Their columns that vary, and the inverse of the correlations of those."""
        listed = [self._starts[f] + step for f in features for step in range(self._ranks[f])]
        products = self._qr.products.among(columns := np.array(listed, dtype=np.intp))
        products.flat[:: len(columns) + 1] += RIDGE
        return columns, np.asarray(np.linalg.inv(products))

    def _vifs(self, terms: Iterable[int]) -> dict[int, float]:
        features, found, start = self._varying(terms), {}, 0
        inverse = self._inverse(features)[1]
        for feature in features:
            end = start + (rank := self._ranks[feature])
            if rank == 1:
                found[feature] = inverse.item(start, start)
            else:
                found[feature] = np.exp(np.linalg.slogdet(inverse[start:end, start:end])[1] / rank)
            start = end
        return found
