"""The scale on which a column enters a model, with its inverse and its words."""

from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Flags, Floats
from workbench.models.effect_scales import DIFFERENCE, PERCENT, EffectScale


@dataclass(frozen=True)
class Transform:
    """As it stands, it leaves a column in its own units."""

    # As decisions, the JSON and the scripts name it.
    key: str = ""
    # As in "We took the natural logarithm of 'dose'".
    noun: str = ""
    # What follows a score of the response, as in "R² on the logarithmic scale".
    qualifier: str = ""
    # What a mean on this scale is called, once it is back in the column's own units.
    average: str = "on average"
    # What is wrong with an `impossible` value, and what it would have to be.
    fault: str = ""
    requirement: str = ""
    # How a difference in a response on this scale is read.
    effect_scale: EffectScale = DIFFERENCE

    @property
    def keeps_units(self) -> bool:
        return not self.key

    def label(self, name: str) -> str:
        return name if self.keeps_units else f"{self.key}({name})"

    def forward(self, values: Floats) -> Floats:
        return values

    def inverse(self, values: Floats) -> Floats:
        return values

    def impossible(self, values: Floats) -> Flags:
        return np.zeros(np.shape(values), dtype=bool)


class _Logarithm(Transform):
    def forward(self, values: Floats) -> Floats:
        return np.log(values)

    def inverse(self, values: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(values)

    def impossible(self, values: Floats) -> Flags:
        return values <= 0


OWN_UNITS = Transform()
LOG = _Logarithm(
    key="log",
    noun="natural logarithm",
    qualifier=" on the logarithmic scale",
    average="as a geometric mean",
    fault="zero or negative",
    requirement="above zero",
    effect_scale=PERCENT,
)
TRANSFORMS = {transform.key: transform for transform in (OWN_UNITS, LOG)}
