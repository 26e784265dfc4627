"""What a fitted model reports, and its JSON."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from workbench.inference.estimate import NO_INTERVAL, Interval, finite, finite_pair
from workbench.messages.text import Text, listing
from workbench.models.design import Design
from workbench.models.families import Family
from workbench.models.fit import Fit
from workbench.runtime.caching import cached_property


# Never changed, but not frozen: a frozen one is slower to make, and a click makes many.
@dataclass(eq=False)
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
    block: str = ""
    # With the comparison's allowance for the selection, in the selected model alone.
    widened_ci: Interval = NO_INTERVAL
    widened_p: float = math.nan
    # Of its t distribution.
    df: float = math.inf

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
            "ci": finite_pair(self.ci),
            "p": finite(self.p),
            "df": finite(self.df),
            "vif": finite(self.vif),
            "std_estimate": finite(self.std_estimate),
            "std_ci": finite_pair(self.std_ci),
            "adjusted_ci": finite_pair(self.adjusted_ci),
            "reference": self.reference,
        }


@dataclass(frozen=True)
class Measure:
    # As a workbook names it.
    key: str
    label: str
    value: float


@dataclass(frozen=True, eq=False)
class Model:
    fit: Fit
    intercepts: tuple[Coefficient, ...]
    # One for each column, redundant ones included.
    terms: tuple[Coefficient, ...]
    notes: tuple[Text, ...]
    # Those of the notes that name a redundant term.
    dependences: tuple[Text, ...] = ()

    @property
    def family(self) -> Family:
        return self.fit.family

    @cached_property
    def measures(self) -> Mapping[str, float]:
        if self.fit.shrinkage is None:
            return self.family.measures(self.fit)
        score = self.family.held_out(self.fit.outcome, self.fit.linear_predictor())[0]
        return {self.family.score.key: score, "effective_terms": self.fit.shrinkage.freedom}

    @property
    def rows(self) -> int:
        return self.fit.outcome.sampling.size

    @property
    def aic(self) -> float:
        """As statsmodels counts: a linear model's error variance is not a parameter."""
        return self.fit.deviance + 2 * self._parameters

    @property
    def bic(self) -> float:
        return (
            self.fit.deviance
            + math.log(self.family.sample_size(self.fit.outcome)) * self._parameters
        )

    @property
    def _parameters(self) -> int:
        return len(self.fit.coefficients) + len(self.fit.extra)

    @property
    def is_exact(self) -> bool:
        return self.family.is_exact(self.fit)

    @property
    def largest_vif(self) -> float:
        return max((t.vif for t in self.terms if not math.isnan(t.vif)), default=math.nan)

    @property
    def shown_intercepts(self) -> tuple[Coefficient, ...]:
        """Beside ratios, an intercept would be read as one more ratio."""
        return () if self.family.coefficient_scale.is_ratio else self.intercepts

    @property
    def shown_measures(self) -> list[Measure]:
        """All that any table says of the model as a whole."""
        labels, design = self.family.measure_labels, self.fit.design
        scores = [
            Measure(key, label, self.measures[key])
            for key, label in labels.items()
            if key in self.measures
        ]
        criteria = [Measure("aic", "AIC", self.aic), Measure("bic", "BIC", self.bic)]
        overlap = [Measure("largest_vif", "Largest VIF", self.largest_vif)] * bool(self.terms)
        variances = self.fit.random.variances if self.fit.random else {}
        scores += [Measure(f"variance of {n}", f"Variance, {n}", v) for n, v in variances.items()]
        return [
            *counts_of(design),
            *scores,
            *criteria * (design.has_one_likelihood and not self.fit.shrinkage),
            *overlap,
        ]

    def to_dict(self) -> dict[str, Any]:
        entries = [one.to_dict() for one in self.intercepts]
        thresholds = entries * self.fit.blocks[0].has_thresholds
        intercept = entries[0] if len(entries) == 1 and not thresholds else {}
        random = self.fit.random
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
            **({"intercepts": entries} if self.fit.blocks[1:] else {}),
            **self.fit.extra,
            **(
                {"variances": random.variances, "correlation": random.correlation} if random else {}
            ),
            **measures,
        }


def counts_of(design: Design) -> list[Measure]:
    outcome, counts = design.outcome, {"Rows": design.outcome.sampling.size}
    if outcome.kinds and outcome.event:
        counts["Events"] = int(outcome.tally()[1])
    counts |= outcome.sampling.counts()
    return [Measure(label.lower(), label, count) for label, count in counts.items()]


def term_name(design: Design, term: str, level: str | None) -> Text:
    """As a sentence names it."""
    said = [design.variable(name).said for name in design.term(term).features]
    if said[1:]:
        return Text("the interaction of ", listing(said))
    is_curve = term not in design.by_name
    return Text("the curve of " * is_curve, replace(said[0], level=level))


def by_size(terms: Iterable[Coefficient]) -> list[Coefficient]:
    """The largest in standardised units first. A category's levels stay together."""
    found, sizes = list(terms), dict[str, float]()
    for term in found:
        size = abs(term.estimate * term.shown_scale)
        sizes[term.feature] = max(sizes.get(term.feature, 0.0), 0.0 if math.isnan(size) else size)
    return sorted(found, key=lambda term: (-sizes[term.feature], term.feature))
