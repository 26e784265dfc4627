"""A coefficient as the paper's tables and its results paragraph both print it."""

import math
from dataclasses import dataclass

from workbench.inference.comparison import Comparison
from workbench.inference.model import Coefficient, Interval
from workbench.models.families import Family
from workbench.results.digits import Digits
from workbench.results.tabulation import converter
from workbench.selection import StudyState

# Between these standard deviations, one unit is a step that a reader can picture.
_SMALL, _LARGE = 0.3, 1000


@dataclass(frozen=True)
class Shown:
    """On the scale that people read, which is a ratio where the family has one."""

    estimate: float
    ci: Interval
    adjusted: Interval
    digits: Digits

    @classmethod
    def of(cls, term: Coefficient, study: StudyState, standardised: bool = False) -> "Shown":
        family, step = study.family, 1.0 if standardised else step_of(study, term.feature)
        ends = (step * end for end in (term.estimate, *term.ci, *term.adjusted_ci))
        value, low, high, wide_low, wide_high = map(converter(term, family, standardised), ends)
        digits = Digits((low, high), bool(family.ratio))
        return cls(value, (low, high), (wide_low, wide_high), digits)

    @property
    def text(self) -> str:
        return self.digits.estimate(self.estimate, self.ci)


def step_of(study: StudyState, feature: str) -> float:
    """How many units an estimate is for. Per dollar of income, a ratio would read 1.00002."""
    analysis = study.analysis
    if not analysis.family.ratio or feature not in analysis.position:
        return 1.0
    if analysis.variable(feature).is_indicator:
        return 1.0
    spread = analysis.qr.deviations[analysis.qr.columns(analysis.positions([feature]))[0]]
    return 1.0 if _SMALL <= spread < _LARGE else 10.0 ** math.floor(math.log10(spread))


def step_text(step: float) -> str:
    return format(step, ",.10g")


def step_label(study: StudyState, feature: str) -> str:
    step = step_of(study, feature)
    return "" if step == 1 else f", per {step_text(step)}"


def estimate_title(family: Family) -> str:
    return family.ratio or "Coefficient"


def shows_adjusted(comparison: Comparison) -> bool:
    return comparison.adjustment is not None and comparison.study.is_selected
