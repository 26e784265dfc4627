"""Intervals corrected for the advice that chose the model.

Each is Šidák's interval for an effective number of comparisons. For an estimate that rests on
a term which another sample might not have chosen, that number is all the term's rivals. It falls
towards 1 as the evidence for those terms grows, since a term that every sample would choose has no
winner's curse. The constants were set by simulation: see benchmarks/coverage_advice.py.
"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from workbench.inference.estimate import IntervalKind
from workbench.inference.widening import Widening
from workbench.models.arrays import Floats
from workbench.models.block_test import combinations_test, wald_p
from workbench.models.fit import Fit, Known, lengths
from workbench.models.terms import Term
from workbench.selection import Step, StudyState

# For the choice of scales, and among sets that fit about equally well.
FEWEST_COMPARISONS = 2.0
# A term is wholly in doubt until its z passes Bonferroni's critical value by the first of these,
# and not at all from the second.
DOUBTFUL, CERTAIN = 2.0, 4.0


@dataclass(frozen=True, eq=False)
class _Choice:
    # Columns C for which |a'C| / sqrt(a'Va) is an estimate's correlation with the term's own.
    loadings: Floats
    # The logarithm of the number of comparisons that the term's own estimate is charged.
    charge: float


@dataclass(frozen=True, eq=False)
class Correction(Widening):
    kind = IntervalKind.CORRECTED

    level: float
    choices: tuple[_Choice, ...]
    # Chosen features take up some of the noise, which makes the model's own errors too small.
    inflation: float

    @classmethod
    def of(cls, study: StudyState, fit: Fit) -> "Correction":
        columns = candidate_columns(study)
        chosen = (term for term in fit.design.terms if term.name not in study.pinned)
        choices = (_choice(fit, term, _rivals(study, term, columns)) for term in chosen)
        inflation = _inflation(study, fit)
        return cls(study.reporting.level, tuple(filter(None, choices)), inflation)

    def comparisons(self, fit: Fit, weights: Floats) -> Floats:
        """An estimate is charged for each chosen term in proportion to their correlation."""
        rows = weights / np.maximum(lengths(weights), 1e-300)[:, None]
        errors = np.sqrt(np.einsum("ij,ij->i", rows @ fit.covariance, rows).clip(min=1e-300))
        charges = np.full(len(rows), math.log(FEWEST_COMPARISONS))
        for choice in self.choices:
            correlations = (np.linalg.norm(rows @ choice.loadings, axis=1) / errors).clip(max=1.0)
            charges = np.maximum(charges, correlations * choice.charge)
        return np.asarray(np.exp(charges))

    def half_widths(self, fit: Fit, weights: Floats, known: Known = None) -> Floats:
        from scipy.special import stdtrit

        tails = (1 - self.level ** (1 / self.comparisons(fit, weights))) / 2
        critical = -stdtrit(fit.degrees_of(weights), tails)
        return np.asarray(critical * self.inflation * (known or fit.combine(weights))[1])

    def p_values(self, fit: Fit, weights: Floats, known: Known = None) -> Floats:
        p = fit.p_values(weights, self.inflation, known)
        return _sidak(p, self.comparisons(fit, weights))

    def joint_p(self, fit: Fit, weights: Floats) -> float:
        most = self.comparisons(fit, weights).max(initial=1.0)
        test = combinations_test(fit, weights, self.inflation)
        return float(_sidak(test.p, most)) if test else math.nan


def correction_for(study: StudyState, fit: Fit) -> Correction | None:
    """None where the advice did not choose the model, or had more columns than rows to try."""
    is_advised = study.aim and study.rules_used and not departure(study)
    if not (is_advised and study.kept_names and has_rows_to_correct(study)):
        return None
    reporting = study.reporting
    key = "correction", study.terms, tuple(study.pinned), len(study.withdrawn), reporting.level
    return study.rowset.cache.get((*key, reporting.robust), lambda: Correction.of(study, fit), 4)


def candidate_columns(study: StudyState) -> int:
    return sum(variable.width for variable in study.variables) + len(study.withdrawn)


def has_rows_to_correct(study: StudyState) -> bool:
    """Otherwise nothing tells how much of the noise the chosen features took up."""
    return candidate_columns(study) + 1 < study.row_count


def _sidak(p: Floats | float, comparisons: Floats | float) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(-np.expm1(comparisons * np.log1p(-p)))


def _inflation(study: StudyState, fit: Fit) -> float:
    if not (own := fit.family.noise(fit.solution)):
        return 1.0
    full = study.rowset.solve(study.rowset.names) or study.analysis.solve(study.features)
    return max((fit.family.noise(full) or 0.0) / own, 1.0) if full else 1.0


def departure(study: StudyState) -> str:
    """What chose the model besides an aim's rules. Pins and single decisions by hand are fine."""
    if not study.aim:
        return ""
    if study.preselected:
        return "the candidates were picked by looking at the response"
    by_hand = (one for one in study.decisions if one.step is Step.GRID and not one.rule)
    if max(Counter(one.batch for one in by_hand).values(), default=0) > 1:
        return "a subset was adopted from the grid"
    return "another rule was used too" * (not all(rule.has_aim for rule in study.rules_used))


def _rivals(study: StudyState, term: Term, columns: int) -> int:
    """A shape was chosen among the features' curves, or among the pairs of the kept ones."""
    kept = len(study.kept_names)
    return max(math.comb(kept, 2), columns) if term.features[1:] else columns


def _choice(fit: Fit, term: Term, rivals: int) -> _Choice | None:
    from scipy.special import ndtri

    own = fit.weights_of([term.name])
    own = own[~np.isnan(fit.combine(own)[1])]
    if not len(own):
        return None
    own = own / lengths(own)[:, None]
    sizes, directions = np.linalg.eigh(own @ fit.covariance @ own.T)
    real = sizes > 1e-14 * sizes.max()
    loadings = fit.covariance @ own.T @ (directions[:, real] / np.sqrt(sizes[real]))
    # With no test of the whole term, nothing says that it was sure to be chosen.
    p = np.nan_to_num(wald_p(fit, [term.name]), nan=1.0)
    margin = float(ndtri(0.025 / rivals) - ndtri(max(p / 2, 1e-300)))
    doubt = float(np.interp(margin, [DOUBTFUL, CERTAIN], [1.0, 0.0]))
    return _Choice(loadings, doubt * math.log(rivals)) if doubt else None
