"""The scales on which people read a difference between two predictions, or a coefficient."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats


@dataclass(frozen=True)
class EffectScale:
    # As in "the odds ratio was".
    name: str
    # From a difference in the model's own terms to the number that the JSON gives.
    convert: Callable[[Floats], Floats] = np.positive
    # What that number is where there is no association.
    null: float = 0.0
    # A sentence multiplies it by `factor`, and gives it in `unit`. None is the response's own.
    factor: float = 1.0
    unit: str | None = None
    # For a table's notes: what coefficients on it are, with a place for the response, and what
    # standardised ones are counted in.
    meaning: str = ""
    standard_unit: str = ""

    @property
    def is_ratio(self) -> bool:
        return self.null == 1

    @property
    def title(self) -> str:
        """Of a column of coefficients on this scale."""
        return self.name.capitalize() if self.is_ratio else "Coefficient"

    def unit_for(self, of_response: str) -> str:
        return of_response if self.unit is None else self.unit

    def of(self, *differences: float) -> list[float]:
        with np.errstate(over="ignore"):
            return list(self.convert(np.array(differences, dtype=float)).tolist())


def ratio(name: str) -> EffectScale:
    return EffectScale(name, np.exp, null=1.0, unit="")


DIFFERENCE = EffectScale(
    "difference in the mean",
    meaning=" differences in mean {}",
    standard_unit=", in standard deviations of the response",
)
PERCENT = EffectScale("relative difference", np.expm1, factor=100.0, unit="%")


def _possible(differences: Floats) -> Floats:
    """The delta method's ends can pass what two chances can differ by."""
    return np.clip(differences, -1.0, 1.0)


POINTS = EffectScale("difference in the chance", _possible, factor=100.0, unit="percentage points")
