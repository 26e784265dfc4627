"""What a fitted model reports, and its JSON."""

import math
from dataclasses import dataclass
from typing import Any

Interval = tuple[float, float]
NO_INTERVAL = (math.nan, math.nan)


def finite(value: float | None) -> float | None:
    """Strict JSON has neither NaN nor Infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


def _pair(interval: Interval) -> list[float] | None:
    return list(interval) if all(map(math.isfinite, interval)) else None


@dataclass(frozen=True)
class Term:
    """One coefficient. NaN stands for "no estimate". Logistic estimates are log odds."""

    term: str
    feature: str
    estimate: float
    se: float
    ci: Interval
    p: float
    vif: float
    # Multiplies the estimate into standardised units.
    scale: float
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


@dataclass(frozen=True)
class Model:
    rows: int
    intercept: Term
    terms: tuple[Term, ...]
    aic: float
    bic: float
    # Estimated slopes: the terms less the redundant ones.
    rank: int
    r2: float = math.nan
    adj_r2: float = math.nan
    auc: float = math.nan
    pr_auc: float = math.nan
    deviance: float = math.nan
    logistic: bool = False
    separated: bool = False
    notes: tuple[str, ...] = ()

    @property
    def largest_vif(self) -> float:
        return max((term.vif for term in self.terms), default=math.nan)

    def to_dict(self) -> dict[str, Any]:
        result = {
            "rows": self.rows,
            "r2": finite(self.r2),
            "adj_r2": finite(self.adj_r2),
            "aic": finite(self.aic),
            "bic": finite(self.bic),
            "intercept": finite(self.intercept.estimate),
            "intercept_se": finite(self.intercept.se),
            "intercept_ci": _pair(self.intercept.ci),
            "terms": [term.to_dict() for term in self.terms],
        }
        if self.logistic:
            result |= {
                "auc": finite(self.auc),
                "pr_auc": finite(self.pr_auc),
                "separated": self.separated,
            }
        return result
