"""A test of each term of the reported model, given the others that do not contain it (type II)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.inference.comparison import Comparison
from workbench.inference.interval_advice import widening_of
from workbench.models.block_test import BlockTest, combinations_test, likelihood_ratio_test
from workbench.models.fit import Fit, lengths
from workbench.models.least_squares.solution import Solution
from workbench.models.terms import Term

# Rows times columns times terms. Beyond it, Wald's test is as good as the likelihood ratio's.
_MOST_REFITTED = 20_000_000


@dataclass(frozen=True)
class TermTest:
    term: Term
    # None where these rows allow none.
    test: BlockTest | None
    # The one to report, which allows for a selection as the intervals do.
    p: float

    @property
    def row(self) -> tuple[str, float, float, float, float]:
        if self.test is None:
            return self.term.name, math.nan, math.nan, math.nan, math.nan
        df, residual, *_ = *self.test.df, math.nan
        return self.term.name, self.test.statistic, df, residual, self.p


def term_tests(comparison: Comparison) -> list[TermTest]:
    model = comparison.reported
    if model.is_exact:
        return []
    widenings = [widening_of(comparison, model, term.name) for term in model.fit.design.terms]

    def compute() -> list[TermTest]:
        found = []
        for term, widening in zip(model.fit.design.terms, widenings, strict=True):
            own, relatives = _own_and_relatives(model.fit, term)
            weights = _given(model.fit, own, relatives)
            test = combinations_test(model.fit, weights)
            if widening is None and _has_likelihood_ratio(model.fit):
                test = _by_refitting(model.fit, own, relatives) or test
            p = (
                math.nan
                if test is None
                else widening.joint_p(model.fit, weights)
                if widening
                else test.p
            )
            found.append(TermTest(term, test, p))
        return found

    return comparison.study.analysis.cache.get(("term tests", model, *widenings), compute)


def tests_frame(comparison: Comparison) -> pd.DataFrame:
    rows = [one.row for one in term_tests(comparison)]
    return pd.DataFrame(rows, columns=["term", "statistic", "df", "df_residual", "p"])


def _own_and_relatives(fit: Fit, term: Term) -> tuple[list[str], list[str]]:
    """A feature is tested with its curve. Its interactions contain it."""
    shapes = [t for t in fit.design.terms if t.is_shape and term.name in t.features]
    return [term.name, *(t.name for t in shapes if not t.features[1:])], [
        t.name for t in shapes if t.features[1:]
    ]


def _given(fit: Fit, own: list[str], relatives: list[str]) -> np.ndarray:
    """The part of a term's estimates that is uncorrelated with those of its relatives."""
    weights, others = fit.weights_of(own), fit.weights_of(relatives)
    if not len(others):
        return weights
    others = others / lengths(others)[:, None]
    shared = others @ fit.covariance
    return np.asarray(
        weights - np.linalg.lstsq(shared @ others.T, shared @ weights.T)[0].T @ others
    )


def _has_likelihood_ratio(fit: Fit) -> bool:
    is_small = fit.design.rows * fit.rank * len(fit.design.terms) <= _MOST_REFITTED
    is_plain = fit.design.has_one_likelihood and not (fit.errors.is_robust or fit.shrinkage)
    return is_small and is_plain and math.isinf(fit.df)


def _by_refitting(fit: Fit, own: list[str], relatives: list[str]) -> BlockTest | None:
    design, solution = fit.design, fit.solution

    def without(names: list[str]) -> Fit:
        left = [name for name in design.names if name not in names]
        places = solution.features[design.positions(left)]
        return fit.family.fit(design.only(left), Solution.of(solution.qr, places)) if names else fit

    try:
        return likelihood_ratio_test(without(relatives), without(own + relatives))
    except WorkbenchError:  # a smaller model did not converge
        return None
