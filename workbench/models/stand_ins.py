"""What stands for the response in tools that know no family: correlations, imputation, pictures."""

from abc import ABC, abstractmethod

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.targets import Outcomes, Target
from workbench.models.terms import Term, own_term
from workbench.models.variables import Variable


class StandIn(ABC):
    # What puts a category's levels in order, in a picture.
    level_order: str
    # Those of least squares on it that can compare subsets.
    measures: tuple[str, ...]

    @abstractmethod
    def columns(self, response: Variable) -> list[Floats]: ...

    @abstractmethod
    def terms(self, response: Variable) -> list[Term]:
        """Those that a factor must hold beside the response's own column."""

    @abstractmethod
    def target(self, response: Variable) -> Target:
        """For the trees that rank features by importance."""

    @abstractmethod
    def level_scores(self, codes: Indices, response: Variable) -> Floats:
        """One number for each level of a category."""


class OneColumn(StandIn):
    level_order = "their mean response"
    measures = "MSE", "AIC", "BIC", "R²"

    def columns(self, response: Variable) -> list[Floats]:
        return [response.values.astype(float)]

    def terms(self, response: Variable) -> list[Term]:
        return []

    def target(self, response: Variable) -> Target:
        return Target(response.values)

    def level_scores(self, codes: Indices, response: Variable) -> Floats:
        return np.asarray(np.bincount(codes, response.values) / np.bincount(codes))


class Indicators(StandIn):
    """For a response whose codes mean nothing as numbers."""

    level_order = "how their outcomes differ"
    measures = ("R²",)

    def columns(self, response: Variable) -> list[Floats]:
        return [1.0 * (response.values == code) for code in np.unique(response.values)[1:]]

    def terms(self, response: Variable) -> list[Term]:
        return [own_term(response)]

    def target(self, response: Variable) -> Target:
        return Outcomes(response.values, count=len(response.levels))

    def level_scores(self, codes: Indices, response: Variable) -> Floats:
        """The first axis of a correspondence analysis."""
        counts, values = np.bincount(codes), response.values
        cells = np.array(
            [np.bincount(codes[values == k], minlength=len(counts)) for k in np.unique(values)]
        )
        margins = np.sqrt(np.outer(cells.sum(axis=1), counts))
        axis = np.linalg.svd(cells / margins - margins / len(codes))[2][0]
        return np.asarray(axis * np.sign(axis[np.abs(axis).argmax()]) / np.sqrt(counts))
