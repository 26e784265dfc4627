"""Logistic regression for a yes/no response, with Wald intervals."""

from dataclasses import dataclass

import numpy as np

from workbench.models.coefficients import Estimates, dependence_notes, name_terms
from workbench.models.design import Design, Floats
from workbench.models.families.linear import coefficient_weights, orthonormal_rows
from workbench.models.families.separation import (
    newton_slopes,
    separated_alone,
    separated_rows,
    spans,
)
from workbench.models.least_squares.solution import Solution
from workbench.models.results import Model
from workbench.wording import counted, listed

_EVENTS_PER_TERM = 10


@dataclass(frozen=True, eq=False)
class LogisticFit:
    """The intercept, then each term, in own units. NaN where separation leaves no finite value."""

    values: Floats
    errors: Floats
    probabilities: Floats
    leverage: Floats
    deviance: float
    separated: int

    @classmethod
    def of(cls, design: Design, solution: Solution) -> "LogisticFit":
        from statsmodels.discrete.discrete_model import Logit

        events = design.response.values == 1
        root = np.sqrt(design.rows)
        matrix = np.vstack([basis * root for basis, _ in orthonormal_rows(design, solution)])
        weights = coefficient_weights(solution) * root
        start = newton_slopes(matrix, events)
        overlap = ~separated_rows(matrix, events, start)
        values, errors = np.full((2, len(weights)), np.nan)
        probabilities, leverage, deviance = events.astype(float), np.zeros(design.rows), 0.0
        if overlap.any():
            known = np.ones(len(weights), dtype=bool)
            if not overlap.all():
                # The likelihood's limit is the fit to the other rows, in what they inform.
                informed, free = spans(matrix[overlap])
                sizes = np.linalg.norm(weights, axis=1)
                known = np.linalg.norm(weights @ free, axis=1) < 1e-6 * sizes
                matrix, weights = matrix[overlap] @ informed, weights @ informed
                start = start @ informed
            model = Logit(events[overlap].astype(float), matrix, check_rank=False)
            with np.errstate(over="ignore"):
                fit = model.fit(start_params=start, disp=False)
                fitted, deviance = fit.predict(), -2 * float(fit.llf)
            covariance = fit.cov_params()
            values[known] = (weights @ fit.params)[known]
            errors[known] = np.sqrt(np.sum(weights @ covariance * weights, axis=1))[known]
            probabilities[overlap] = fitted
            spread = np.einsum("ij,ij->i", matrix @ covariance, matrix)
            leverage[overlap] = fitted * (1 - fitted) * spread
        return cls(values, errors, probabilities, leverage, deviance, int((~overlap).sum()))


def report_logistic(design: Design, solution: Solution, fit: LogisticFit, level: float) -> Model:
    from scipy.special import ndtr, ndtri
    from sklearn.metrics import average_precision_score, roc_auc_score

    p = 2 * ndtr(-np.abs(fit.values / fit.errors))
    estimates = Estimates(fit.values, fit.errors, p, ndtri((1 + level) / 2))
    intercept, terms = name_terms(design, solution, estimates, response_deviation=1.0)
    notes = dependence_notes(design, solution)
    if fit.separated:
        notes.append(_separation_note(design, solution, fit))
    events, size = design.response.values, solution.rank + 1
    if (rarer := int(np.bincount(events).min())) < _EVENTS_PER_TERM * solution.rank:
        notes.append(
            f"The rarer outcome has {counted(rarer, 'row')} for {counted(solution.rank, 'term')}. "
            f"With fewer than {_EVENTS_PER_TERM} a term, odds ratios tend to be too extreme and "
            "their intervals unreliable."
        )
    return Model(
        rows=design.rows,
        intercept=intercept,
        terms=terms,
        rank=solution.rank,
        aic=fit.deviance + 2 * size,
        bic=fit.deviance + float(np.log(design.rows)) * size,
        auc=float(roc_auc_score(events, fit.probabilities)),
        pr_auc=float(average_precision_score(events, fit.probabilities)),
        deviance=fit.deviance,
        logistic=True,
        separated=fit.separated > 0,
        notes=tuple(notes),
    )


def _separation_note(design: Design, solution: Solution, fit: LogisticFit) -> str:
    events = design.response.values == 1
    variables = [design.variables[feature] for feature in solution.features]
    alone = [
        v.name
        for v in variables
        if separated_alone(v.values, events, bool(v.levels)) == fit.separated
    ]
    partly = [v.name for v in variables if separated_alone(v.values, events, bool(v.levels))]
    who = listed(alone) or "a combination of the features"
    if partly and not alone:
        who += f" (some of them by {listed(partly)} alone)"
    where = "every row" if fit.separated == design.rows else counted(fit.separated, "row")
    return (
        f"Separation: the outcome of {where} is predicted perfectly by {who}. The odds ratios "
        "involved would be infinite, so they are left without an estimate. Check whether such a "
        "feature restates the outcome; otherwise drop it, or merge its rare levels."
    )
