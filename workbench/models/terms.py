"""A term turns the values of one or two features into columns of a design matrix.

It remembers all that it learnt from the rows (centres, levels, knots), so new rows are encoded as
the old ones were.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats, Values
from workbench.models.variables import Variable


@dataclass(frozen=True, eq=False)
class Term(ABC):
    name: str
    # The features that it is made from. A shape requires their own terms beside it.
    features: tuple[str, ...]
    # One for each column.
    labels: tuple[str, ...]
    # Near each column's mean. Subtracting it first keeps the digits of values such as 2e14.
    centres: Floats

    @property
    def width(self) -> int:
        return len(self.labels)

    @property
    def is_shape(self) -> bool:
        return self.features != (self.name,)

    def columns(self, values: Values, out: Floats | None = None) -> Floats:
        """rows x width, less the centres."""
        return np.subtract(self.raw_columns(values), self.centres, out=out)

    @abstractmethod
    def raw_columns(self, values: Values) -> Floats: ...


class Number(Term):
    def raw_columns(self, values: Values) -> Floats:
        return values[self.name][:, None]


class Category(Term):
    """One indicator for each level but the first."""

    def raw_columns(self, values: Values) -> Floats:
        # Column-major, since numpy is slow along rows of a few numbers.
        return np.asarray(values[self.name] == np.arange(1, self.width + 1)[:, None]).T


def own_term(variable: Variable) -> Term:
    name, values = variable.name, variable.values
    if not variable.levels:
        mean = np.add.reduce(values, dtype=float, keepdims=True) / len(values)
        return Number(name, (name,), (variable.label,), mean)
    labels = tuple(f"{name}[{level}]" for level in variable.levels[1:]) or (name,)
    shares = np.bincount(values, minlength=len(labels) + 1)[1:] / len(values)
    return Category(name, (name,), labels, shares)
