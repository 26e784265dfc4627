"""Checks of a fitted model. Each gives its evidence, a verdict and what to do about it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workbench.messages.wording import counted, number, numbered_rows, p_text
from workbench.models.arrays import Floats
from workbench.models.fit import Fit
from workbench.models.least_squares.rows import orthonormal_matrix, residual_rows
from workbench.models.least_squares.solution import EXACT_FIT
from workbench.models.repeats import quantiles
from workbench.models.sampling.base import Sampling
from workbench.models.sampling.score_test import zero_total_p
from workbench.models.transforms import LOG

_SIGNIFICANT = 0.01
# With many rows everything is significant, so a fault must also explain this share.
_NOTICEABLE = 0.002
_COOK = 0.5
# A fault that explains this share is worth a word, even where the rows cannot prove it.
_LARGE = 0.05
# A test with a sandwich variance needs several units for each group of rows that it compares.
_BINS, _ROBUST_BINS = 10, 4
_BENT = "A curve or an interaction may fit better."
_CANNOT_BEND = "The model gives each level its own mean, so nothing can bend."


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
    # weight, observations, studentised, quantile, cook.
    rows: pd.DataFrame
    checks: tuple[Check, ...]

    @property
    def bends(self) -> bool:
        return any(not c.passed for c in self.checks if c.key in ("fitted", "calibration"))


def diagnose_least_squares(fit: Fit) -> Diagnosis | None:
    """None when the residuals are too few, or only rounding error."""
    design, solution = fit.design, fit.solution
    df, length = solution.residual_df, solution.qr.lengths[-1]
    if df < 3 or solution.unexplained < EXACT_FIT:
        return None
    pieces = [(residual, leverage) for _, residual, leverage in residual_rows(design, solution)]
    residuals, leverage = (np.concatenate(part) for part in zip(*pieces, strict=True))
    # A sampling weight says how much a row counts, and nothing of how far it may lie off.
    weights, counts = design.outcome.row_weights, design.outcome.sampling.observations
    residuals, leverage = residuals / np.sqrt(weights), leverage / counts
    fitted = design.response.values - residuals * length
    free = np.where(leverage < 1, 1 - leverage, np.nan)
    scaled = residuals / (solution.sigma * np.sqrt(free))
    studentised = scaled * np.sqrt((df - 1) / np.maximum(df - scaled**2, 1e-12))
    rows = fitted_rows(fit, fitted, residuals * length).assign(
        studentised=studentised,
        quantile=_normal_quantiles(studentised, counts),
        cook=weights / counts * scaled**2 * leverage / (free * (solution.rank + 1)),
    )
    scores = (fitted - fitted.mean()) / length
    return Diagnosis(
        rows,
        (
            _straightness(fit, scores, residuals * np.sqrt(weights)),
            _normality(fit, scaled),
            _equal_variance(fit, scores, residuals),
            influence_check(rows, df - 1),
        ),
    )


def fitted_rows(fit: Fit, fitted: Floats, residuals: Floats) -> pd.DataFrame:
    sampling = fit.outcome.sampling
    rows = pd.DataFrame({"row": fit.design.row_numbers, "fitted": fitted, "residual": residuals})
    rows["weight"] = sampling.row_weights
    return rows if sampling.repeats is None else rows.assign(observations=sampling.repeats)


def _normal_quantiles(values: Floats, counts: Floats) -> Floats:
    from scipy.special import ndtri

    order, shares = np.argsort(values, kind="stable"), np.full(len(values), np.nan)
    order = order[~np.isnan(values[order])]
    shares[order] = (np.cumsum(counts[order]) - counts[order] / 2) / counts[order].sum()
    return np.asarray(ndtri(shares))


def diagnose_residuals(rows: pd.DataFrame, fit: Fit) -> Diagnosis | None:
    """Of residuals from the groups' own levels, which have no leverage to go by."""
    residuals, fitted = rows["residual"].to_numpy(), rows["fitted"].to_numpy()
    if len(rows) < 8 or not (residuals.std() > 0 and fitted.std() > 0):
        return None
    scaled = residuals / residuals.std()
    rows = rows.assign(studentised=scaled, quantile=_normal_quantiles(scaled, np.ones(len(rows))))
    spread = _equal_variance(fit, (fitted - fitted.mean()) / fitted.std(), scaled)
    if not spread.passed:
        verdict = (
            "The spread changes with the fitted values, which these intervals do not allow for."
        )
        verdict += " Try the response's logarithm." * fit.design.response.can_take(LOG)
        spread = Check(spread.key, spread.title, False, verdict, spread.p)
    return Diagnosis(rows, (_normality(fit, scaled), spread))


def diagnose_chances(fit: Fit, chances: Floats) -> Diagnosis:
    """For a yes/no response, of which normality and equal variance are not assumed."""
    fitted = chances.clip(1e-12, 1 - 1e-12)
    variances = fitted * (1 - fitted)
    rows = influence_rows(fit, fitted, fit.design.response.values - fitted, variances, variances)
    return Diagnosis(rows, (calibration_check(fit, rows), influence_check(rows, None)))


def influence_rows(
    fit: Fit, fitted: Floats, residuals: Floats, variances: Floats, curvatures: Floats
) -> pd.DataFrame:
    """Pearson's residuals and Cook's distances, from the fit's weighted least squares."""
    matrix, weights = orthonormal_matrix(fit.design, fit.solution), fit.outcome.row_weights
    matrix *= np.sqrt(curvatures * weights)[:, None]
    reach = matrix @ np.linalg.pinv(matrix.T @ matrix, hermitian=True)
    leverage = np.einsum("ij,ij->i", reach, matrix) / (counts := fit.outcome.sampling.observations)
    free = np.where(leverage < 1 - 1e-9, 1 - leverage, np.nan)
    pearson = residuals / np.sqrt(variances * free)
    cook = weights / counts * pearson**2 * leverage / (free * (fit.rank + 1))
    return fitted_rows(fit, fitted, residuals).assign(studentised=pearson, cook=cook)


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
    sampling = fit.outcome.sampling
    parts = sampling.spread_parts(left * scores)
    can_bend = left.std() > 1e-8 * squares.std()
    statistic = (left @ scores) ** 2 / (parts @ parts) if can_bend else 0.0
    p = float(chdtrc(1, statistic))
    bent = p < _SIGNIFICANT and statistic > _NOTICEABLE * sampling.independent_count
    verdict = (
        f"The residuals bend (link test {p_text(p)}). {_BENT}"
        if bent
        else f"No bend that matters was detected (link test {p_text(p)})."
        if can_bend
        else _CANNOT_BEND
    )
    means = binned(rows)[["fitted", "residual"]].to_numpy()
    plot = CheckPlot(means, means[[0, -1]] * [1, 0], "Fitted value", "Mean residual")
    return Check("fitted", "Residuals against fitted", not bent, verdict, p, plot)


def too_few_to_check(fit: Fit) -> str:
    return f"The {fit.outcome.sampling.unit}s are too few to check this for so many terms."


def binned(rows: pd.DataFrame, bins: int = _BINS) -> pd.DataFrame:
    """Means of groups of about equal size along the fitted values."""
    rows = rows.dropna(subset="residual")
    weights = rows["weight"] if "weight" in rows else pd.Series(1.0, rows.index)
    groups = _bins(rows, bins)
    sums = rows[["fitted", "residual"]].mul(weights, axis=0).groupby(groups).sum()
    sizes = _observations(rows).groupby(groups).sum()
    return sums.div(weights.groupby(groups).sum(), axis=0).assign(rows=sizes)


def _observations(rows: pd.DataFrame) -> pd.Series:
    return rows["observations"] if "observations" in rows else pd.Series(1, rows.index)


def _bins(rows: pd.DataFrame, count: int) -> pd.Series:
    fitted = rows["fitted"].to_numpy().round(12)
    repeats = rows["observations"].to_numpy() if "observations" in rows else None
    # An edge that falls on a row must not be rounded to just below it.
    shares = np.linspace(0, 1 + 1e-13, count + 1).clip(max=1.0)
    edges = np.unique(quantiles(fitted, shares.tolist(), repeats))
    return pd.Series(np.searchsorted(edges[1:-1], fitted), rows.index)


def _named(test: str, sampling: Sampling) -> str:
    """The classical tests assume independent rows of equal weight."""
    return "robust test" if sampling.needs_sandwich else test


def _straightness(fit: Fit, scores: Floats, residuals: Floats) -> Check:
    """Ramsey's RESET test with the squared fitted values. The residuals are weighted."""
    from scipy.special import fdtrc

    design, solution, sampling = fit.design, fit.solution, fit.outcome.sampling
    squares, inside, start = (
        scores**2 * np.sqrt(design.outcome.row_weights),
        np.zeros(solution.rank + 1),
        0,
    )
    for basis, _, _ in residual_rows(design, solution):
        inside += squares[start : start + len(basis)] @ basis
        start += len(basis)
    outside = squares @ squares - inside @ inside
    if not outside > 1e-10 * (squares @ squares):
        return Check("fitted", "Residuals against fitted", True, _CANNOT_BEND, 1.0)
    share = min(float((squares @ residuals) ** 2 / outside) / solution.unexplained, 1 - 1e-15)
    df = solution.residual_df - 1
    p = float(fdtrc(1, df, df * share / (1 - share)))
    if sampling.needs_sandwich:
        within = np.concatenate([basis @ inside for basis, _, _ in residual_rows(design, solution)])
        p = float(np.nan_to_num(zero_total_p(sampling, (squares - within) * residuals), nan=1.0))
    bent = p < _SIGNIFICANT and share > _NOTICEABLE
    evidence = (
        f"a curve explains {share:.1%} of the residuals ({_named('RESET', sampling)} {p_text(p)})"
    )
    if bent:
        verdict = f"The residuals bend: {evidence}. {_BENT}"
    elif share > _LARGE:
        verdict = (
            f"{sampling.size:,} rows are too few to tell whether the residuals bend: {evidence}."
        )
    else:
        verdict = f"No bend that matters: {evidence}."
    return Check("fitted", "Residuals against fitted", not bent, verdict, p)


def _normality(fit: Fit, scaled: Floats) -> Check:
    from scipy.stats import shapiro

    size = round(fit.outcome.sampling.observations[~np.isnan(scaled)].sum())
    weights, scaled = (one[~np.isnan(scaled)] for one in (fit.outcome.row_weights, scaled))
    centred = scaled - np.average(scaled, weights=weights)
    second, third, fourth = (np.average(centred**power, weights=weights) for power in (2, 3, 4))
    lean, tails = float(third / second**1.5), float(fourth / second**2 - 3)
    shape = f"skew {lean:.2f}, excess kurtosis {tails:.2f}"
    # Shapiro and Wilk's p value is accurate to 5,000 rows. Past that the shape decides alone.
    p = float(shapiro(scaled).pvalue) if len(scaled) == size <= 5000 else float("nan")
    is_odd = abs(lean) > 0.5 or abs(tails) > 1
    off = is_odd and not p >= _SIGNIFICANT
    if not is_odd:
        verdict = f"The residuals look close to normal ({shape})."
    elif not off:
        verdict = (
            f"The residuals are not shaped like a normal ({shape}), but with {size:,} rows "
            "that may be chance."
        )
    elif size >= max(200, 100 * lean**2) and tails < 10:
        verdict = (
            f"The residuals are not normal ({shape}). With this many rows that matters little for "
            "the coefficients, but it does for the range of one new row."
        )
    else:
        can_log = lean > 0.5 and fit.design.response.can_take(LOG)
        advice = "Try the logarithm of the response" if can_log else "Look at the outlying rows"
        verdict = f"The residuals are not normal ({shape}), so the intervals may be off. {advice}."
    return Check("normal", "Normal Q-Q", not off, verdict, p)


def _equal_variance(fit: Fit, scores: Floats, residuals: Floats) -> Check:
    """Koenker's form of the Breusch-Pagan test, against the fitted values."""
    from scipy.special import chdtrc

    sampling, errors, weights = fit.outcome.sampling, fit.errors, fit.outcome.row_weights
    scores, squares = (
        np.sqrt(weights) * (one - np.average(one, weights=weights))
        for one in (scores, residuals**2)
    )
    size = (scores @ scores) * (squares @ squares)
    share = float((scores @ squares) ** 2 / size) if size > 0 else 0.0
    p, test = float(chdtrc(1, sampling.size * share)), "Breusch-Pagan"
    if errors.is_robust and sampling.needs_sandwich:
        p = float(np.nan_to_num(zero_total_p(sampling, scores * squares), nan=1.0))
        test = _named(test, sampling)
    unequal = p < _SIGNIFICANT and share > _NOTICEABLE
    evidence = f"the fitted value explains {share:.1%} of it ({test} {p_text(p)})"
    if unequal:
        advice = "The advice on intervals says whether that calls for robust errors"
        advice = f"The {errors.name} errors allow for that" if errors.is_robust else advice
        verdict = f"The spread changes: {evidence}. {advice}."
    elif share > _LARGE:
        verdict = (
            f"{sampling.size:,} rows are too few to tell whether the spread changes: {evidence}."
        )
    else:
        verdict = f"No change in spread that matters: {evidence}."
    return Check(
        "spread", "Unequal variance", errors.is_robust or not unequal, verdict, p, None, unequal
    )


def calibration_test(fit: Fit) -> str:
    return _named("Hosmer-Lemeshow", fit.outcome.sampling)


def calibration_check(fit: Fit, rows: pd.DataFrame) -> Check:
    """Whether the residuals add up to 0 in each group of rows with like chances."""
    from scipy.special import chdtrc

    groups = binned(rows)
    if len(groups) < 3:
        return Check("calibration", "Calibration", True, "Too few distinct predictions to check.")
    variance = groups["fitted"] * (1 - groups["fitted"]) / groups["rows"]
    p = float(chdtrc(len(groups) - 2, (groups["residual"] ** 2 / variance).sum()))
    if (sampling := fit.outcome.sampling).needs_sandwich:
        members = pd.get_dummies(_bins(rows, _ROBUST_BINS)).to_numpy()
        p = zero_total_p(
            sampling, members * (rows["weight"] * rows["residual"]).to_numpy()[:, None]
        )
        if np.isnan(p):
            return Check("calibration", "Calibration", True, too_few_to_check(fit))
    off = p < _SIGNIFICANT and groups["residual"].abs().max() > 0.02
    evidence = f"({calibration_test(fit)} {p_text(p)})"
    verdict = (
        f"Predicted and observed shares differ {evidence}. {_BENT}"
        if off
        else f"No gap between predicted and observed shares was detected {evidence}."
    )
    return Check("calibration", "Calibration", not off, verdict, p)


def influence_check(rows: pd.DataFrame, df: int | None) -> Check:
    """Cook's distance and, given `df`, Bonferroni's test of the studentised residuals."""
    from scipy.special import stdtrit

    flagged, counts = rows["cook"] > _COOK, _observations(rows)
    if df is not None:
        flagged |= rows["studentised"].abs() > -stdtrit(df, 0.025 / counts.sum())
    worst = rows.sort_values("cook", ascending=False, kind="stable")
    largest = f"Cook's distance {number(float(f'{worst.cook.iloc[0]:.2g}'))}"
    if flagged.any():
        shown = numbered_rows(worst["row"][flagged].tolist())
        count = counted(round(counts[flagged].sum()), "row")
        verdict = (
            f"Far from the fit, or pulling hard on it: {count}. "
            f"Check {shown} of the file (largest {largest})."
        )
    else:
        verdict = (
            f"No row dominates. Row {worst['row'].iloc[0]} of the file pulls most ({largest})."
        )
    if alone := int(rows["cook"].isna().sum()):
        verdict += f" {counted(alone, 'row')} cannot be checked, as each decides an estimate alone."
    return Check(
        "influence",
        "Influential rows",
        not flagged.any(),
        verdict,
        flagged=tuple(worst.index[flagged[worst.index]]),
    )
