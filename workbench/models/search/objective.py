"""What a search for features minimises, on a factor that a click can afford."""

from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import Solution
from workbench.models.search.landscape import Landscape
from workbench.runtime.caching import cached_property

# Fits closer than this are all perfect: the differences between them are rounding error.
_PERFECT = 1e-14


@dataclass(frozen=True, eq=False)
class Quadratic:
    """A set of terms leaves about `offset + scale · (1 - R²)` unexplained, with R² from `qr`."""

    qr: DesignQR
    offset: float = 0.0
    scale: float = 1.0

    @cached_property
    def landscape(self) -> Landscape:
        return Landscape(self.qr)

    def unexplained(self, misfits: Floats | float) -> Floats:
        return np.asarray(self.offset + self.scale * misfits)


class Objective:
    """Least squares, for which the quadratic is exact. Other families refine it."""

    # The name of what `explained` gives.
    measure = "R²"
    # Whether `refit` and `around` know more than `quadratic` does.
    refits = False

    def __init__(self, qr: DesignQR) -> None:
        self.qr = qr
        # How many parameters each term has.
        self.widths = qr.widths

    @cached_property
    def quadratic(self) -> Quadratic:
        return Quadratic(self.qr)

    def around(self, terms: Indices) -> Quadratic:
        """The approximation that is best near the model of these terms."""
        return self.quadratic

    def refit(self, terms: Indices) -> float:
        """The share that these terms leave unexplained, as the search counts it."""
        quadratic = self.quadratic
        return quadratic.offset + quadratic.scale * Solution.of(quadratic.qr, terms).unexplained

    def shown(self, unexplained: Floats | float) -> Floats:
        """What `refit` gives, as the family's share explained."""
        return np.asarray(1 - unexplained)

    def explained(self, solution: Solution) -> float:
        """The share that is shown to the person."""
        return solution.r2

    def loss(self, unexplained: Floats | float) -> Floats:
        """On the scale of a deviance: n log RSS, but for a constant."""
        return np.asarray(self.qr.rows * np.log(np.maximum(unexplained, _PERFECT)))
