"""Exact best subsets beside R's leaps, and the bounded search on wide synthetic tables."""

import numpy as np
from sklearn.datasets import load_breast_cancer

from benchmarks.r_peer import run_r
from benchmarks.timing import Row, median_seconds, require_agreement
from workbench.models.arrays import Floats
from workbench.models.search import BestSubsets, best_subsets


def rows() -> list[Row]:
    normal = np.random.default_rng(0).standard_normal
    cancer = load_breast_cancer()
    correlated, independent = normal((500, 1)) + 0.1 * normal((500, 25)), normal((5000, 25))
    return [
        _exact("breast cancer", cancer.data[:, :25], cancer.target.astype(float)),
        _exact("pure noise", normal((500, 25)), normal(500)),
        _exact("all r = 0.99", correlated, correlated.sum(axis=1) + normal(500)),
        # The worst case: subsets of a size are all nearly as good, so few can be discarded.
        _exact("equal effects", independent, independent.sum(axis=1) + normal(5000)),
        _bounded(normal((71, 4088)), normal(71), [1] * 4088),
        _bounded(normal((500, 2000)), normal(500), [1] * 2000),
        _bounded(normal((2930, 270)), normal(2930), [1] * 35 + [2, 3, 4, 5, 6, 7, 8, 12] * 5),
    ]


def _search(values: Floats, response: Floats, widths: list[int]) -> BestSubsets:
    blocks = np.split(np.arange(values.shape[1]), np.cumsum(widths)[:-1])
    centred = values - values.mean(axis=0)
    return best_subsets(centred, response - response.mean(), blocks, per_size=10)


def _exact(name: str, values: Floats, response: Floats) -> Row:
    found = _search(values, response, [1] * 25)
    ours = median_seconds(lambda: _search(values, response, [1] * 25), repeats=3)
    seconds = None
    if peer := run_r("leaps", np.column_stack([values, response])):
        seconds, expected = peer
        r2 = [subsets[0].r2 for subsets in found.by_size.values()]
        require_agreement(np.allclose(r2, expected, rtol=0, atol=1e-10), f"best subsets, {name}")
    label = f"Exact best subsets of 25 features, {name}"
    return Row(label, ours, "under 2 s", found.exact and ours < 2, seconds, "R leaps")


def _bounded(values: Floats, response: Floats, widths: list[int]) -> Row:
    ours = median_seconds(lambda: _search(values, response, widths), repeats=3)
    shape = f"{len(values):,} rows, {len(widths):,} features in {values.shape[1]:,} columns"
    return Row(f"Best subsets found, {shape}", ours, "under 1.5 s", ours < 1.5)
