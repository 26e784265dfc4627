"""The standardised columns that the search for shapes tries, kept from one click to the next."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.families.newton import Likelihood
from workbench.models.shapes import Shape, shape_term
from workbench.models.terms import Term
from workbench.runtime.caching import ResultCache, cached_property
from workbench.runtime.slicing import slices
from workbench.runtime.subsample import seeded_sample

MOST_ROWS = 20_000
_MOST_KEPT = 20
# A wide table has thousands of short columns, and a call for each would cost more than its work.
CELLS_TOGETHER = 20_000


class ShapeColumns:
    """In the design's rows, or in a seeded sample of `most_rows` of them."""

    def __init__(
        self,
        design: Design,
        seed: int,
        most_rows: int = MOST_ROWS,
        cache: ResultCache | None = None,
    ) -> None:
        """Designs with the same rows can share a `cache`."""
        is_tall = design.rows > most_rows
        self.design = (
            design.take(seeded_sample(design.rows, most_rows, seed)) if is_tall else design
        )
        self._cache = cache or ResultCache()

    @cached_property
    def likelihood(self) -> Likelihood:
        return self.design.outcome.family.likelihood(self.design)

    def own(self, name: str) -> Floats:
        key = "own", self.design.identity(name)
        return self._cache.get(key, lambda: self._of(self.design.term(name)), _MOST_KEPT)

    def shaped(self, shape: Shape) -> Floats:
        if len(shape) == 1:
            key = "curve", self.design.identity(shape[0])
            return self._cache.get(
                key, lambda: self._of(shape_term(self.design, shape)), _MOST_KEPT
            )
        # Beside both features this spans what the interaction's term does, and is quicker.
        first, second = map(self.own, shape)
        return np.asarray((first.T[:, None] * second.T).reshape(-1, len(first)).T)

    def bends(self, names: Sequence[str]) -> Iterator[Floats]:
        """In blocks of columns: each number's square, less its straight line, at unit length."""

        def compute(some: Sequence[str]) -> Floats:
            values = standardised(np.array([self.design.variable(n).values for n in some]).T)
            squares = values * values - 1
            squares -= values * np.einsum("ij,ij->j", squares, values) / len(values)
            return np.asarray(squares / (np.linalg.norm(squares, axis=0) + 1e-6))

        # A tall table's blocks are single columns, which the next click finds again.
        for part in slices(len(names), max(CELLS_TOGETHER // self.design.rows, 1)):
            some = tuple(names[part])
            key = "bends", some, tuple(self.design.by_name[name].scale for name in some)
            yield self._cache.get(key, partial(compute, some), 2 * _MOST_KEPT)

    def _of(self, term: Term) -> Floats:
        return standardised(term.columns(self.design.only(term.features).values()))


def side_by_side(blocks: Sequence[Floats]) -> Floats:
    """Column-major, since numpy is slow along rows of a few numbers."""
    joined = np.empty((len(blocks[0]), sum(block.shape[1] for block in blocks)), order="F")
    return np.concatenate(blocks, axis=1, out=joined)


def standardised(columns: Floats) -> Floats:
    columns = np.asfortranarray(columns)
    centred = columns - columns.mean(axis=0)
    peaks = np.abs(centred).max(axis=0)
    centred /= np.where(peaks > 0, peaks, 1.0)
    return np.asarray(centred / np.where(peaks > 0, centred.std(axis=0), 1.0))
