"""A survey that drew its units within strata. Its errors are those of Taylor linearisation."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workbench.messages.text import Name, Text
from workbench.messages.wording import counted
from workbench.models.arrays import Floats, Indices
from workbench.models.fit import Fit
from workbench.models.sampling.base import Meat, Sampling
from workbench.models.sampling.errors import Errors
from workbench.models.sampling.groups import Groups, sums_by
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property

_DESIGN_BASED = Errors("design-based")


@dataclass(frozen=True, eq=False)
class Strata(Groups):
    """`labels` number the units across all strata. They have no name where each row is a unit."""

    strata: Variable
    # The units of each stratum in the whole survey. One with no row here counts as a total of 0.
    sizes: Indices

    name, unit, taken_whole = "strata", "sampling unit", "whole sampling units"

    @cached_property
    def _of_unit(self) -> Indices:
        found = np.empty(self.unit_count, dtype=np.intp)
        found[self.units] = self.strata.values
        return found

    @cached_property
    def _present(self) -> Indices:
        return np.bincount(self._of_unit, minlength=len(self.sizes))

    @property
    def df(self) -> int:
        return self.unit_count - int(np.count_nonzero(self._present > 1))

    def take(self, rows: Indices) -> Self:
        return replace(super().take(rows), strata=self.strata.take(rows, rows))

    def errors(self, of_family: Errors) -> Errors:
        return _DESIGN_BASED

    def meat(self, scores: Floats, roots: Floats, back: Floats, df: float, is_exact: bool) -> Meat:
        """Each unit's total against its stratum's mean. Every slope costs a degree of freedom."""
        sums, sizes = self.by_unit(scores), np.maximum(self.sizes, 2)
        means = sums_by(self._of_unit, sums, len(sizes)) / sizes[:, None]
        factors = np.sqrt(sizes / (sizes - 1))[:, None]
        absent = means * np.sqrt((sizes - self._present).clip(min=0))[:, None]
        rows = np.vstack([(sums - means[self._of_unit]) * factors[self._of_unit], absent * factors])
        left = self.df + 1 - scores.shape[1]
        return Meat(rows, scores[:0], float(left if left > 0 else self.df))

    def joint_test(self, statistic: float, count: int, df: float) -> tuple[float, float]:
        """The slopes have been taken off the degrees of freedom already."""
        return statistic, df if count <= self.df else 0.0

    def intervals(self, fit: Fit) -> Text:
        df = fit.df if len(fit.coefficients) else self.df
        return Text("t intervals", fit.errors.mention, f", on {df:g} degrees of freedom")

    def recipe_values(self) -> dict[str, object]:
        first = np.sort(np.unique(self.strata.values, return_index=True)[1])
        return {"units_drawn": self.sizes[self.strata.values[first]].tolist()}

    def counts(self) -> dict[str, int]:
        return {"Strata": int(np.count_nonzero(self._present)), "Sampling units": self.unit_count}

    def arrangement(self) -> Text:
        units = f" in {counted(self.unit_count, self.unit)}" * bool(self.labels.name)
        return Text(units, f" from {self.counts()['Strata']:,} strata of ", Name(self.strata.name))

    def doubts(self) -> dict[str, str]:
        return super().doubts() if self.labels.name else {}

    def data_notes(self) -> list[str]:
        units = f"The labels of '{self.labels.name}' count within their stratum. " * bool(
            self.labels.name
        )
        note = (
            f"The rows are a survey's,{self.arrangement()!s}. {units}Errors compare the units of "
            "each stratum, as if they had been drawn with replacement."
        )
        return [note, *Sampling.data_notes(self)]

    def methods(self) -> Text:
        units = Text(" and ", Name(self.labels.name), " as sampling units within them")
        design = Text(
            "We took ", Name(self.strata.name), " as strata", units * bool(self.labels.name)
        )
        weights = super().methods()
        return Text(
            design, ", and found the errors by Taylor linearisation.", " " * bool(weights), weights
        )
