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

    @property
    def is_ratio(self) -> bool:
        return self.null == 1

    def of(self, *differences: float) -> list[float]:
        with np.errstate(over="ignore"):
            return list(self.convert(np.array(differences, dtype=float)).tolist())


def ratio(name: str) -> EffectScale:
    return EffectScale(name, np.exp, null=1.0, unit="")


DIFFERENCE = EffectScale("difference in the mean")
PERCENT = EffectScale("relative difference", np.expm1, factor=100.0, unit="%")
POINTS = EffectScale("difference in the chance", factor=100.0, unit="percentage points")
