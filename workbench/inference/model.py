"""What a fitted model reports, and its JSON."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from workbench.models.families import Family
from workbench.models.fit import Fit
from workbench.models.least_squares.solution import EXACT_FIT
from workbench.runtime.caching import cached_property

Interval = tuple[float, float]
NO_INTERVAL = (math.nan, math.nan)


def finite(value: float | None) -> float | None:
    """Strict JSON has neither NaN nor Infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


def _pair(interval: Interval) -> list[float] | None:
    return list(interval) if all(map(math.isfinite, interval)) else None


@dataclass(frozen=True)
class Coefficient:
    """NaN stands for "no estimate". Where a family shows ratios, these are their logarithms."""

    term: str
    feature: str
    estimate: float
    se: float
    ci: Interval
    p: float
    vif: float
    # Multiplies the estimate into standardised units.
    scale: float
    # The same for charts and tables, which show a 0/1 column as 1 against 0.
    shown_scale: float
    adjusted_ci: Interval = NO_INTERVAL
    # An exact combination of earlier terms.
    redundant: bool = False
    level: str | None = None
    reference: str | None = None

    @property
    def std_estimate(self) -> float:
        return self.estimate * self.scale

    @property
    def std_ci(self) -> Interval:
        return self.ci[0] * self.scale, self.ci[1] * self.scale

    def to_dict(self) -> dict[str, Any]:
        return {
            "term": self.term,
            "feature": self.feature,
            "estimate": finite(self.estimate),
            "se": finite(self.se),
            "ci": _pair(self.ci),
            "p": finite(self.p),
            "vif": finite(self.vif),
            "std_estimate": finite(self.std_estimate),
            "std_ci": _pair(self.std_ci),
            "adjusted_ci": _pair(self.adjusted_ci),
            "reference": self.reference,
        }


@dataclass(frozen=True, eq=False)
class Model:
    family: Family
    fit: Fit
    intercepts: tuple[Coefficient, ...]
    # One for each column, redundant ones included.
    terms: tuple[Coefficient, ...]
    notes: tuple[str, ...]

    @cached_property
    def measures(self) -> Mapping[str, float]:
        return self.family.measures(self.fit)

    @property
    def rows(self) -> int:
        return self.fit.design.rows

    @property
    def aic(self) -> float:
        """As statsmodels counts: a linear model's error variance is not a parameter."""
        return self.fit.deviance + 2 * self._parameters

    @property
    def bic(self) -> float:
        return (
            self.fit.deviance
            + math.log(self.family.sample_size(self.fit.design.outcome)) * self._parameters
        )

    @property
    def _parameters(self) -> int:
        return len(self.fit.coefficients) + len(self.fit.extra)

    @property
    def is_exact(self) -> bool:
        """Whether the residuals, and so the intervals, are rounding error."""
        return self.family.has_spread and self.fit.solution.unexplained < EXACT_FIT

    @property
    def largest_vif(self) -> float:
        return max((t.vif for t in self.terms if not math.isnan(t.vif)), default=math.nan)

    def to_dict(self) -> dict[str, Any]:
        is_single = self.fit.intercept_sign > 0 and bool(self.intercepts)
        intercept = self.intercepts[0].to_dict() if is_single else {}
        thresholds = [one.to_dict() for one in self.intercepts if not is_single]
        measures = {k: v if isinstance(v, bool) else finite(v) for k, v in self.measures.items()}
        return {
            "rows": self.rows,
            "r2": None,
            "adj_r2": None,
            "aic": finite(self.aic),
            "bic": finite(self.bic),
            "intercept": intercept.get("estimate"),
            "intercept_se": intercept.get("se"),
            "intercept_ci": intercept.get("ci"),
            "terms": [term.to_dict() for term in self.terms],
            "log_likelihood": finite(-self.fit.deviance / 2),
            **({"thresholds": thresholds} if thresholds else {}),
            **self.fit.extra,
            **measures,
        }
