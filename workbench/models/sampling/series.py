"""Rows in an order of time, each of which may be like its neighbours."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workbench.messages.text import Name, Text
from workbench.models.arrays import Floats, Indices
from workbench.models.design import Design
from workbench.models.fit import Fit
from workbench.models.least_squares.qr import DesignQR
from workbench.models.sampling.base import Meat, Sampling
from workbench.models.sampling.errors import Errors
from workbench.models.sampling.groups import moulton, sums_by
from workbench.models.sampling.sandwich import least_squares_sandwich
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property

_NEWEY_WEST = Errors("Newey-West")
_FEWEST_STRETCHES, _SHORT = 10, 50


@dataclass(frozen=True, eq=False)
class Series(Sampling):
    """Its units are unbroken stretches of time, which are close to independent."""

    times: Variable

    name, unit, taken_whole = "series", "period", "unbroken periods"
    has_noisy_errors = True

    @property
    def bandwidth(self) -> int:
        """Wider than the rule for the least error, since that one leaves intervals too narrow."""
        return math.ceil(1.3 * math.sqrt(self.rows))

    @cached_property
    def _order(self) -> Indices:
        return np.argsort(self.times.values, kind="stable")

    @cached_property
    def units(self) -> Indices:
        return np.argsort(self._order) * self.unit_count // self.rows

    @property
    def unit_count(self) -> int:
        return max(min(self.rows, _FEWEST_STRETCHES), self.rows // self.bandwidth)

    def by_unit(self, rows: Floats) -> Floats:
        return sums_by(self.units, rows, self.unit_count)

    @property
    def needs_sandwich(self) -> bool:
        return True

    def take(self, rows: Indices) -> Self:
        return replace(super().take(rows), times=self.times.take(rows, rows))

    def errors(self, of_family: Errors) -> Errors:
        return _NEWEY_WEST

    def meat(self, scores: Floats, roots: Floats, back: Floats, df: float, is_exact: bool) -> Meat:
        """Bartlett's weights are those of moving sums. The t stands for fixed-b critical values."""
        width, (rows, columns) = self.bandwidth, scores.shape
        totals = np.cumsum(np.pad(scores[self._order], ((width, width - 1), (0, 0))), axis=0)
        factor = math.sqrt(rows / max(rows - columns, 1) / width)
        return Meat(factor * (totals[width:] - totals[:-width]), scores[:0], max(rows / width, 1.0))

    def least_squares_errors(self, fit: Fit) -> Fit:
        return least_squares_sandwich(fit)

    def folds(self, count: int, seed: int, kinds: Variable | None) -> list[Indices]:
        return [np.sort(part) for part in np.array_split(self._order, min(count, self.rows))]

    def shuffled_units(self, seed: int) -> Indices:
        """The latest first, so that the confirmation rows are the end of the series."""
        return np.arange(self.unit_count)[::-1]

    def design_effects(self, design: Design, qr: DesignQR) -> Floats:
        effects = super().design_effects(design, qr)
        return (
            effects if self.unit_count == self.rows else effects * moulton(design, qr, self.units)
        )

    def joint_test(self, statistic: float, count: int, df: float) -> tuple[float, float]:
        return statistic * (df - count + 1) / df, df - count + 1

    def intervals(self, fit: Fit) -> Text:
        lags, df = self.bandwidth - 1, self.rows / self.bandwidth
        how = f" (Bartlett's weights over {lags} lags, and {df:.1f} degrees of freedom)"
        return Text("t intervals", fit.errors.mention, how)

    def arrangement(self) -> Text:
        return Text(" in the order of ", Name(self.times.name))

    def doubts(self) -> dict[str, str]:
        finding = f"A series of {self.rows} rows is short, so its intervals are only approximate."
        return {"short series": finding} if self.rows < _SHORT else {}

    def data_notes(self) -> list[str]:
        note = (
            f"The rows are a series in the order of '{self.times.name}', and count as evenly "
            "spaced. Errors allow for neighbours being alike, but not for a trend or a season "
            "that the model lacks. Folds take unbroken periods."
        )
        return [note, *super().data_notes()]
