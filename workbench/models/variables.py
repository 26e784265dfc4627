"""One column of the table, ready for a model."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.messages.text import Name
from workbench.models.arrays import Flags, Floats, Indices
from workbench.models.transforms import OWN_UNITS, Transform
from workbench.runtime.caching import cached_property


@dataclass(frozen=True, eq=False)
class Variable:
    """Numbers, or codes into `levels` with the reference first."""

    name: str
    values: NDArray[Any]
    levels: tuple[str, ...] = ()
    # `values` are on this scale.
    scale: Transform = OWN_UNITS
    # The rows that were blank, and hold the median or an imputed value.
    filled: Flags | None = None
    # imputations x filled rows, where those were imputed. `values` then holds the first.
    imputed: Floats | None = None
    # What it is called where it is not the column itself, such as a rate.
    title: str = ""
    # How to read it, where the title does not say.
    about: str = ""
    # The values that its first level stands for, where those are several.
    lumped: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return self.title or self.scale.label(self.name)

    @property
    def said(self) -> Name:
        """In a sentence, on its scale."""
        return Name(self.name, self.scale.key)

    @property
    def in_own_units(self) -> Floats:
        return self.scale.inverse(self.values)

    @property
    def width(self) -> int:
        return max(len(self.levels) - 1, 1)

    @cached_property
    def is_indicator(self) -> bool:
        """Whether it is made of 0s and 1s, for which a standard deviation means little."""
        return bool(self.levels) or bool(((self.values == 0) | (self.values == 1)).all())

    @cached_property
    def is_one_step(self) -> bool:
        """Also a pair of codes such as 1 and 2, whose estimate compares one with the other."""
        if self.is_indicator:
            return True
        low = self.values.min()
        return bool(((self.values == low) | (self.values == low + 1)).all())

    def can_take(self, scale: Transform) -> bool:
        every = (self.values,) if self.imputed is None else (self.values, self.imputed)
        is_number = self.scale.keeps_units and not self.levels
        return is_number and not any(scale.impossible(values).any() for values in every)

    def on_scale(self, scale: Transform) -> "Variable":
        """From its own units. None of its values may be impossible on that scale."""
        imputed = None if self.imputed is None else scale.forward(self.imputed)
        return replace(self, values=scale.forward(self.values), scale=scale, imputed=imputed)

    def take(self, rows: Indices, taught_by: Indices) -> "Variable":
        """These rows, with their blanks filled by the median of the rows `taught_by`."""
        values = self.values[rows]
        if self.filled is not None and len(known := taught_by[~self.filled[taught_by]]):
            values[self.filled[rows]] = np.median(self.values[known])
        return replace(self, values=values, filled=None, imputed=None)

    def completed(self, imputation: int) -> "Variable":
        if self.imputed is None:
            return self
        values = self.values.copy()
        values[self.filled] = self.imputed[imputation]
        return replace(self, values=values, imputed=None)


def by_scale(variables: Iterable[Variable]) -> dict[Transform, list[str]]:
    """The names of those that are not in their own units."""
    found: dict[Transform, list[str]] = {}
    for variable in variables:
        if not variable.scale.keeps_units:
            found.setdefault(variable.scale, []).append(variable.name)
    return found
