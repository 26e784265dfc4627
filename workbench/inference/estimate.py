"""One number that a study reports. Every sentence, table and chart renders these."""

import math
from dataclasses import dataclass
from enum import StrEnum

from workbench.models.effect_scales import EffectScale

Interval = tuple[float, float]
NO_INTERVAL = (math.nan, math.nan)


class IntervalKind(StrEnum):
    """What an interval is worth, by the word that goes before it."""

    ORDINARY = "ordinary"
    # An ordinary one, from the rows that also chose the model.
    EXPLORATORY = "exploratory"
    # For any way of choosing among the candidates.
    ADJUSTED = "selection-adjusted"
    # For the advice that chose the model.
    CORRECTED = "selection-corrected"
    # An ordinary one, from rows that played no part in the choice.
    CONFIRMED = "confirmed"
    # None at all.
    SHRUNKEN = "shrunken"

    @property
    def is_widened(self) -> bool:
        return self in (IntervalKind.ADJUSTED, IntervalKind.CORRECTED)


@dataclass(frozen=True)
class Label:
    """Which comparison an estimate makes. An intercept has no feature."""

    feature: str = ""
    level: str | None = None
    reference: str | None = None
    # How many of the feature's units it is for.
    step: float = 1.0
    # Of the block of coefficients, in a model that has several.
    block: str = ""


@dataclass(frozen=True)
class Estimate:
    """NaN stands for "none". The fields are in the model's terms, and `scale` converts them."""

    label: Label
    scale: EffectScale
    centre: float
    ordinary_ends: Interval = NO_INTERVAL
    adjusted_ends: Interval = NO_INTERVAL
    # The interval that every sentence, table and chart shows, and the p value that agrees with it.
    reported_ends: Interval = NO_INTERVAL
    kind: IntervalKind = IntervalKind.ORDINARY
    p: float = math.nan
    # Of the value, once it is multiplied by the scale's factor.
    unit: str = ""

    @property
    def value(self) -> float:
        return self.scale.of(self.centre)[0]

    @property
    def ordinary(self) -> Interval:
        low, high = self.scale.of(*self.ordinary_ends)
        return low, high

    @property
    def adjusted(self) -> Interval:
        low, high = self.scale.of(*self.adjusted_ends)
        return low, high

    @property
    def reported(self) -> Interval:
        low, high = self.scale.of(*self.reported_ends)
        return low, high

    @property
    def is_shrunken(self) -> bool:
        return self.kind is IntervalKind.SHRUNKEN

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.centre)

    @property
    def size(self) -> float:
        """For ranking. A halving is as large as a doubling."""
        return abs(self.centre if self.scale.is_ratio else self.value) if self.is_known else 0.0

    @property
    def allows_none(self) -> bool:
        """Whether the interval to report includes "no association"."""
        return self.reported[0] <= self.scale.null <= self.reported[1]


def finite(value: float | None) -> float | None:
    """Strict JSON has neither NaN nor Infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


def finite_pair(interval: Interval) -> list[float] | None:
    return list(interval) if all(map(math.isfinite, interval)) else None
