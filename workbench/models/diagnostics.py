"""Checks of a fitted model. Each gives its evidence, a verdict and what to do about it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workbench.messages.wording import counted, p_text
from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.fit import Fit
from workbench.models.least_squares.rows import orthonormal_matrix, residual_rows
from workbench.models.least_squares.solution import EXACT_FIT, Solution
from workbench.models.sampling.errors import Errors
from workbench.models.transforms import LOG
from workbench.models.variables import Variable

_SIGNIFICANT = 0.01
# With many rows everything is significant, so a fault must also explain this share.
_NOTICEABLE = 0.002
_COOK = 0.5
# A fault that explains this share is worth a word, even where the rows cannot prove it.
_LARGE = 0.05
_BENT = "A curve or an interaction may fit better."


@dataclass(frozen=True, eq=False)
class CheckPlot:
    """A few points and a line, each as pairs of x and y."""

    points: ArrayLike
    guide: ArrayLike
    x_title: str
    y_title: str


@dataclass(frozen=True)
class Check:
    key: str
    title: str
    passed: bool
    verdict: str
    p: float = float("nan")
    # Where the check is not drawn from the rows.
    plot: CheckPlot | None = None
    asks_for_robust_errors: bool = False
    # The places in the design of the rows that it flags, the worst first.
    flagged: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Diagnosis:
    # One a row: row (its number in the file), fitted, residual, and any of
    # studentised, quantile, cook.
    rows: pd.DataFrame
    checks: tuple[Check, ...]

    @property
    def bends(self) -> bool:
        return any(not c.passed for c in self.checks if c.key in ("fitted", "calibration"))


def diagnose_least_squares(fit: Fit) -> Diagnosis | None:
    """None when the residuals are too few, or only rounding error."""
    from scipy.special import ndtri

    design, solution = fit.design, fit.solution
    df, length = solution.residual_df, solution.qr.lengths[-1]
    if df < 3 or solution.unexplained < EXACT_FIT:
        return None
    pieces = [(residual, leverage) for _, residual, leverage in residual_rows(design, solution)]
    residuals, leverage = (np.concatenate(part) for part in zip(*pieces, strict=True))
    roots = np.sqrt(design.outcome.row_weights)
    fitted = design.response.values - residuals * length / roots
    free = np.where(leverage < 1, 1 - leverage, np.nan)
    scaled = residuals / (solution.sigma * np.sqrt(free))
    studentised = scaled * np.sqrt((df - 1) / np.maximum(df - scaled**2, 1e-12))
    ranks = pd.Series(studentised).rank(method="first").to_numpy()
    rows = pd.DataFrame(
        {
            "row": design.row_numbers,
            "fitted": fitted,
            "residual": residuals * length,
            "studentised": studentised,
            "quantile": ndtri((ranks - 0.5) / np.nanmax(ranks)),
            "cook": scaled**2 * leverage / (free * (solution.rank + 1)),
        }
    )
    scores = (fitted - fitted.mean()) / length
    return Diagnosis(
        rows,
        (
            _straightness(design, solution, scores, residuals),
            _normality(scaled[leverage < 1], design.response),
            _equal_variance(scores, residuals, fit.errors),
            influence_check(rows, df - 1),
        ),
    )


def diagnose_residuals(rows: pd.DataFrame, fit: Fit) -> Diagnosis | None:
    """Of residuals from the groups' own levels, which have no leverage to go by."""
    from scipy.special import ndtri

    residuals, fitted = rows["residual"].to_numpy(), rows["fitted"].to_numpy()
    if len(rows) < 8 or not (residuals.std() > 0 and fitted.std() > 0):
        return None
    scaled, ranks = residuals / residuals.std(), rows["residual"].rank(method="first").to_numpy()
    rows = rows.assign(studentised=scaled, quantile=ndtri((ranks - 0.5) / len(rows)))
    spread = _equal_variance((fitted - fitted.mean()) / fitted.std(), scaled, fit.errors)
    if not spread.passed:
        verdict = (
            "The spread changes with the fitted values, which these intervals do not allow for."
        )
        spread = Check(
            spread.key, spread.title, False, f"{verdict} Try the response's logarithm.", spread.p
        )
    return Diagnosis(rows, (_normality(scaled, fit.design.response), spread))


def diagnose_chances(fit: Fit, chances: Floats) -> Diagnosis:
    """For a yes/no response, of which normality and equal variance are not assumed."""
    fitted = chances.clip(1e-12, 1 - 1e-12)
    variances = fitted * (1 - fitted)
    rows = influence_rows(fit, fitted, fit.design.response.values - fitted, variances, variances)
    return Diagnosis(rows, (calibration_check(rows), influence_check(rows, None)))


def influence_rows(
    fit: Fit, fitted: Floats, residuals: Floats, variances: Floats, curvatures: Floats
) -> pd.DataFrame:
    """Pearson's residuals and Cook's distances, from the fit's weighted least squares."""
    matrix, weights = orthonormal_matrix(fit.design, fit.solution), fit.outcome.row_weights
    matrix *= np.sqrt(curvatures * weights)[:, None]
    leverage = np.einsum(
        "ij,ij->i", matrix @ np.linalg.pinv(matrix.T @ matrix, hermitian=True), matrix
    )
    free = np.maximum(1 - leverage, 1e-12)
    pearson = residuals / np.sqrt(variances * free)
    cook = weights * pearson**2 * leverage / (free * (fit.rank + 1))
    columns = {"fitted": fitted, "residual": residuals, "studentised": pearson, "cook": cook}
    return pd.DataFrame({"row": fit.design.row_numbers, **columns})


def bend_check(
    fit: Fit,
    derivatives: Callable[[Floats, Floats], tuple[Floats, Floats]],
    eta: Floats,
    rows: pd.DataFrame,
) -> Check:
    """Pregibon's link test: the score of the squared linear predictor, with a sandwich variance."""
    from scipy.special import chdtrc

    matrix, (scores, curvatures) = (
        orthonormal_matrix(fit.design, fit.solution),
        derivatives(fit.coefficients, eta),
    )
    squares, weighted = (eta - eta.mean()) ** 2, matrix * curvatures[:, None]
    left = squares - matrix @ np.linalg.lstsq(weighted.T @ matrix, weighted.T @ squares)[0]
    parts = fit.outcome.sampling.by_unit(left * scores)
    statistic = parts.sum() ** 2 / (parts @ parts) if left.std() > 1e-8 * squares.std() else 0.0
    p = float(chdtrc(1, statistic))
    bent = p < _SIGNIFICANT and statistic > _NOTICEABLE * len(parts)
    verdict = (
        f"The residuals bend (link test {p_text(p)}). {_BENT}"
        if bent
        else f"No bend that matters was detected (link test {p_text(p)})."
    )
    means = binned(rows)[["fitted", "residual"]].to_numpy()
    plot = CheckPlot(means, means[[0, -1]] * [1, 0], "Fitted value", "Mean residual")
    return Check("fitted", "Residuals against fitted", not bent, verdict, p, plot)


def too_few_to_check(fit: Fit) -> str:
    return f"The {fit.outcome.sampling.unit}s are too few to check this for so many terms."


def binned(rows: pd.DataFrame, bins: int = 10) -> pd.DataFrame:
    """Means of groups of about equal size along the fitted values."""
    groups = pd.qcut(rows["fitted"].round(12), bins, labels=False, duplicates="drop").fillna(0)
    return rows.groupby(groups).agg(
        fitted=("fitted", "mean"), residual=("residual", "mean"), rows=("row", "size")
    )


def _straightness(design: Design, solution: Solution, scores: Floats, residuals: Floats) -> Check:
    """Ramsey's RESET test with the squared fitted values."""
    from scipy.special import fdtrc

    squares, inside, start = (
        scores**2 * np.sqrt(design.outcome.row_weights),
        np.zeros(solution.rank + 1),
        0,
    )
    for basis, _, _ in residual_rows(design, solution):
        inside += squares[start : start + len(basis)] @ basis
        start += len(basis)
    outside = squares @ squares - inside @ inside
    share = 0.0
    if outside > 1e-10 * (squares @ squares):
        share = min(float((squares @ residuals) ** 2 / outside) / solution.unexplained, 1 - 1e-15)
    df = solution.residual_df - 1
    p = float(fdtrc(1, df, df * share / (1 - share)))
    bent = p < _SIGNIFICANT and share > _NOTICEABLE
    evidence = f"a curve explains {share:.1%} of the residuals (RESET {p_text(p)})"
    if bent:
        verdict = f"The residuals bend: {evidence}. {_BENT}"
    elif share > _LARGE:
        verdict = (
            f"{design.rows:,} rows are too few to tell whether the residuals bend: {evidence}."
        )
    else:
        verdict = f"No bend that matters: {evidence}."
    return Check("fitted", "Residuals against fitted", not bent, verdict, p)


def _normality(scaled: Floats, response: Variable) -> Check:
    from scipy.stats import kurtosis, shapiro, skew

    lean, tails = float(skew(scaled)), float(kurtosis(scaled))
    shape = f"skew {lean:.2f}, excess kurtosis {tails:.2f}"
    # Shapiro and Wilk's p value is accurate to 5,000 rows. Past that the shape decides alone.
    p = float(shapiro(scaled).pvalue) if len(scaled) <= 5000 else float("nan")
    is_odd = abs(lean) > 0.5 or abs(tails) > 1
    off = is_odd and not p >= _SIGNIFICANT
    if not is_odd:
        verdict = f"The residuals look close to normal ({shape})."
    elif not off:
        verdict = (
            f"The residuals are not shaped like a normal ({shape}), but with {len(scaled):,} rows "
            "that may be chance."
        )
    elif len(scaled) >= max(200, 100 * lean**2) and tails < 10:
        verdict = (
            f"The residuals are not normal ({shape}). With this many rows that matters little for "
            "the coefficients, but it does for the range of one new row."
        )
    else:
        can_log = lean > 0 and response.can_take(LOG)
        advice = "Try the logarithm of the response" if can_log else "Look at the influential rows"
        verdict = f"The residuals are not normal ({shape}), so the intervals may be off. {advice}."
    return Check("normal", "Normal Q-Q", not off, verdict, p)


def _equal_variance(scores: Floats, residuals: Floats, errors: Errors) -> Check:
    """Koenker's form of the Breusch-Pagan test, against the fitted values."""
    from scipy.special import chdtrc

    squares = residuals**2 - np.mean(residuals**2)
    size = (scores @ scores) * (squares @ squares)
    share = float((scores @ squares) ** 2 / size) if size > 0 else 0.0
    p = float(chdtrc(1, len(scores) * share))
    unequal = p < _SIGNIFICANT and share > _NOTICEABLE
    evidence = f"the fitted value explains {share:.1%} of it (Breusch-Pagan {p_text(p)})"
    if unequal:
        advice = "The advice on intervals says whether that calls for robust errors"
        advice = f"The {errors.name} errors allow for that" if errors.is_robust else advice
        verdict = f"The spread changes: {evidence}. {advice}."
    elif share > _LARGE:
        verdict = (
            f"{len(scores):,} rows are too few to tell whether the spread changes: {evidence}."
        )
    else:
        verdict = f"No change in spread that matters: {evidence}."
    return Check(
        "spread", "Unequal variance", errors.is_robust or not unequal, verdict, p, None, unequal
    )


def calibration_check(rows: pd.DataFrame) -> Check:
    """The Hosmer-Lemeshow test."""
    from scipy.special import chdtrc

    groups = binned(rows)
    if len(groups) < 3:
        return Check("calibration", "Calibration", True, "Too few distinct predictions to check.")
    variance = groups["fitted"] * (1 - groups["fitted"]) / groups["rows"]
    p = float(chdtrc(len(groups) - 2, (groups["residual"] ** 2 / variance).sum()))
    off = p < _SIGNIFICANT and groups["residual"].abs().max() > 0.02
    verdict = (
        f"Predicted and observed shares differ (Hosmer-Lemeshow {p_text(p)}). {_BENT}"
        if off
        else f"Predicted and observed shares are close (Hosmer-Lemeshow {p_text(p)})."
    )
    return Check("calibration", "Calibration", not off, verdict, p)


def influence_check(rows: pd.DataFrame, df: int | None) -> Check:
    """Cook's distance and, given `df`, Bonferroni's test of the studentised residuals."""
    from scipy.special import stdtrit

    flagged = rows["cook"] > _COOK
    if df is not None:
        flagged |= rows["studentised"].abs() > -stdtrit(df, 0.025 / len(rows))
    worst = rows.sort_values("cook", ascending=False, kind="stable")
    largest = f"Cook's distance {worst['cook'].iloc[0]:.2g}"
    if flagged.any():
        numbers = worst["row"][flagged].astype(str).tolist()
        shown = ", ".join(numbers[:5]) + (" and more" if len(numbers) > 5 else "")
        verdict = (
            f"Far from the fit, or pulling hard on it: {counted(len(numbers), 'row')}. "
            f"Check row {shown} of the file (largest {largest})."
        )
    else:
        verdict = (
            f"No row dominates. Row {worst['row'].iloc[0]} of the file pulls most ({largest})."
        )
    if alone := int(rows["cook"].isna().sum()):
        verdict += f" {counted(alone, 'row')} with an estimate of their own cannot be checked."
    return Check(
        "influence",
        "Influential rows",
        not flagged.any(),
        verdict,
        flagged=tuple(worst.index[flagged[worst.index]]),
    )
