"""The linear model as it is reported: estimates, classical or HC3 errors, and t intervals."""

from collections.abc import Iterator

import numpy as np

from workbench.memory import room_for
from workbench.models.coefficients import Estimates, dependence_notes, name_terms
from workbench.models.design import Design, Floats, piece_bytes
from workbench.models.least_squares.solution import Solution
from workbench.models.results import Model

_FULL_LEVERAGE = 1 - 1e-9
# Below this share of unexplained variance, the residuals are only rounding error.
EXACT_FIT = 1e-24


def fit_linear(
    design: Design,
    solution: Solution,
    level: float = 0.95,
    robust: bool = False,
    adjustment: float | None = None,
) -> Model:
    """`adjustment` is K times the full model's standardised sigma, for the adjusted intervals."""
    from scipy.special import stdtr, stdtrit

    qr, rank, df = solution.qr, solution.rank, solution.residual_df
    rows, length = qr.rows, qr.lengths[-1]
    notes = dependence_notes(design, solution)

    weights = coefficient_weights(solution) * length
    units = length / qr.lengths[solution.terms]
    slopes = solution.slopes * units
    values = np.append(qr.means[-1] - slopes @ qr.means[solution.terms], slopes)
    spreads = np.hypot.reduce(weights, axis=1, initial=0.0)
    errors = solution.sigma * spreads
    if robust:
        with room_for(8 * piece_bytes(rows, rank), "Computing HC3 errors"):
            errors = _hc3_errors(design, solution, weights)
        if np.isnan(errors).any():
            notes.append(
                "Some terms have no HC3 error, because a single row decides their estimate, as "
                "with a category level seen once. Use classical errors, or drop that feature."
            )
    if solution.unexplained < EXACT_FIT:
        notes.append(
            "The features reproduce the response exactly, so its errors and p values mean "
            "nothing. The response was probably computed from them."
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        p = 2 * stdtr(df, -np.abs(values / errors))
    adjusted = None if adjustment is None else adjustment * np.append(np.nan, spreads[1:])
    estimates = Estimates(values, errors, p, stdtrit(df, (1 + level) / 2), adjusted)
    intercept, terms = name_terms(design, solution, estimates, qr.deviations[-1])
    aic, bic = information_criteria(solution)
    return Model(
        rows=rows,
        intercept=intercept,
        terms=terms,
        rank=rank,
        r2=solution.r2,
        adj_r2=1 - solution.unexplained * (rows - 1) / df,
        aic=aic,
        bic=bic,
        notes=tuple(notes),
    )


def information_criteria(solution: Solution) -> tuple[float, float]:
    """AIC and BIC as statsmodels counts them: the error variance is not a parameter."""
    rows, size = solution.qr.rows, solution.rank + 1
    with np.errstate(divide="ignore"):
        log_variance = np.log(solution.unexplained / rows) + 2 * np.log(solution.qr.lengths[-1])
    deviance = float(rows * (np.log(2 * np.pi) + log_variance + 1))
    return deviance + 2 * size, deviance + float(np.log(rows)) * size


def coefficient_weights(solution: Solution) -> Floats:
    """Maps coefficients of the orthonormal design to the intercept and slopes in own units."""
    qr = solution.qr
    weights = np.zeros((solution.rank + 1, solution.rank + 1))
    weights[1:, 1:] = solution.inverse / qr.lengths[solution.terms, None]
    weights[0, 0] = 1 / np.sqrt(qr.rows)
    weights[0, 1:] = -qr.means[solution.terms] @ weights[1:, 1:]
    return weights


def orthonormal_rows(design: Design, solution: Solution) -> Iterator[tuple[Floats, Floats]]:
    """Pieces of the orthonormal design (the intercept first), each with its unit response."""
    qr = solution.qr
    own = design.with_features([design.names[feature] for feature in solution.features])
    wanted = np.append(qr.terms(solution.features), -1)
    estimated = ~np.isin(wanted, solution.redundant)
    centres = np.concatenate([variable.centres for variable in (*own.variables, own.response)])
    offsets = (qr.means[wanted] - centres)[estimated]
    lengths = qr.lengths[wanted][estimated]
    for piece in own.pieces():
        unit = (piece[:, 1:][:, estimated] - offsets) / lengths
        ones = piece[:, :1] / np.sqrt(qr.rows)
        yield np.hstack([ones, unit[:, :-1] @ solution.inverse]), unit[:, -1]


def residual_rows(design: Design, solution: Solution) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Pieces of the orthonormal design, with each row's unit residual and leverage."""
    projections = solution.triangle[: solution.rank, -1]
    for basis, response in orthonormal_rows(design, solution):
        leverage = np.einsum("ij,ij->i", basis, basis)
        leverage[leverage > _FULL_LEVERAGE] = 1.0
        yield basis, response - basis[:, 1:] @ projections, leverage


def _hc3_errors(design: Design, solution: Solution, weights: Floats) -> Floats:
    sizes = np.hypot.reduce(weights, axis=1, initial=0.0)
    directions = weights / sizes[:, None]
    variances = np.zeros(len(weights))
    for basis, residuals, leverage in residual_rows(design, solution):
        pull = basis @ directions.T
        free = leverage < 1
        variances += (residuals[free] / (1 - leverage[free])) ** 2 @ pull[free] ** 2
        # A row with leverage 1 gives 0/0, but only in the estimates that it moves.
        variances[(np.abs(pull[~free]) > 1e-8).any(axis=0)] = np.nan
    return np.asarray(sizes * np.sqrt(variances))
