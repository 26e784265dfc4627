"""The best subsets seen so far at each size."""

import math

from workbench.models.search.problem import Features

TABLE_SIZES = 3  # runners-up are wanted for sizes up to this
TIE = 1e-13  # misfits closer than this are equal


class Leaders:
    def __init__(self, max_size: int, per_size: int) -> None:
        self.max_size = max_size
        self._per_size = per_size
        self._seen: list[dict[Features, float]] = [{} for _ in range(max_size + 1)]
        self._seen[0][()] = 1.0

    def wanted(self, size: int) -> int:
        return self._per_size if size <= TABLE_SIZES else 1

    def knows(self, features: Features) -> bool:
        return features in self._seen[len(features)]

    def add(self, features: Features, misfit: float) -> None:
        self._seen[len(features)].setdefault(features, misfit)

    def misfit(self, features: Features) -> float:
        return self._seen[len(features)][features]

    def best(self, size: int, count: int) -> list[Features]:
        seen = self._seen[size]
        return sorted(seen, key=lambda features: (round(seen[features] / TIE), features))[:count]

    def to_beat(self, size: int) -> float:
        """The misfit below which a new subset of this size would be reported."""
        best = self.best(size, self.wanted(size))
        return self.misfit(best[-1]) - TIE if len(best) == self.wanted(size) else math.inf
