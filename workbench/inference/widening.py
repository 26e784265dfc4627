"""What makes an interval wider, and a p value larger, because the model was chosen on its rows."""

from abc import ABC, abstractmethod
from typing import ClassVar

from workbench.inference.estimate import IntervalKind
from workbench.models.arrays import Floats
from workbench.models.fit import Fit, Known


class Widening(ABC):
    """Each row of `weights` times the fit's coefficients is one estimate."""

    kind: ClassVar[IntervalKind]

    @abstractmethod
    def half_widths(self, fit: Fit, weights: Floats, known: Known = None) -> Floats: ...

    @abstractmethod
    def p_values(self, fit: Fit, weights: Floats, known: Known = None) -> Floats:
        """Under 1 - level just where the interval leaves out no association."""

    @abstractmethod
    def joint_p(self, fit: Fit, weights: Floats) -> float:
        """That all these estimates are zero."""
