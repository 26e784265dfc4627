"""The standardised columns that the search for shapes tries, kept from one click to the next."""

import numpy as np

from workbench.caching import ResultCache
from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.shapes import Shape, shape_term
from workbench.models.terms import Term
from workbench.sampling import seeded_sample

MOST_ROWS = 20_000
_MOST_KEPT = 20


class ShapeColumns:
    """In the design's rows, or in a seeded sample of `most_rows` of them."""

    def __init__(self, design: Design, seed: int, most_rows: int = MOST_ROWS) -> None:
        is_tall = design.rows > most_rows
        self.design = (
            design.take(seeded_sample(design.rows, most_rows, seed)) if is_tall else design
        )
        self._cache = ResultCache()

    def own(self, name: str) -> Floats:
        return self._cache.get(("own", name), lambda: self._of(self.design.term(name)), _MOST_KEPT)

    def shaped(self, shape: Shape) -> Floats:
        if len(shape) == 1:
            return self._cache.get(
                ("curve", shape), lambda: self._of(shape_term(self.design, shape)), _MOST_KEPT
            )
        # Beside both features this spans what the interaction's term does, and is quicker.
        first, second = map(self.own, shape)
        return np.asarray((first[:, :, None] * second[:, None, :]).reshape(len(first), -1))

    def _of(self, term: Term) -> Floats:
        return standardised(term.columns(self.design.only(term.features).values()))


def standardised(columns: Floats) -> Floats:
    centred = columns - columns.mean(axis=0)
    peaks = np.abs(centred).max(axis=0)
    centred /= np.where(peaks > 0, peaks, 1.0)
    return np.asarray(centred / np.where(peaks > 0, centred.std(axis=0), 1.0))
