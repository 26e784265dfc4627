"""From a fit to named coefficients in the data's own units."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from workbench.inference.estimate import NO_INTERVAL, Interval
from workbench.inference.model import Coefficient, Model
from workbench.messages.text import Text
from workbench.messages.wording import listed
from workbench.models.arrays import Floats
from workbench.models.fit import Fit
from workbench.models.least_squares.collinearity import vifs
from workbench.models.least_squares.solution import Solution


def model_of(fit: Fit, level: float, adjusted: Floats | None = None) -> Model:
    """`adjusted` is half the width of each slope's selection-adjusted interval."""
    names = [block.label(name) for block in fit.blocks for name in block.intercepts]
    intercepts = (
        Coefficient(name, "", *numbers, vif=np.nan, scale=np.nan, shown_scale=np.nan)
        for name, numbers in zip(names, _numbers(fit, fit.intercept_weights, level), strict=True)
    )
    dependences = tuple(map(Text, _dependence_notes(fit)))
    notes = *dependences, *map(Text, _lone_notes(fit)), *fit.family.notes(fit)
    return Model(fit, tuple(intercepts), tuple(_slopes(fit, level, adjusted)), notes, dependences)


def combined(fit: Fit, name: str, weights: Floats, level: float, adjusted: float) -> Coefficient:
    """One row of `weights` as the coefficient of a score whose standard deviation is 1."""
    (found,), scale = _numbers(fit, weights, level), 1 / fit.family.standard_unit(fit.solution)
    wider = found[0] - adjusted, found[0] + adjusted
    return Coefficient(name, name, *found, np.nan, scale, scale, wider)


def _numbers(fit: Fit, weights: Floats, level: float) -> list[tuple[float, float, Interval, float]]:
    """The estimate, error, interval and p value for each row of `weights`."""
    values, errors = fit.combine(weights)
    half = fit.critical(level, weights) * errors
    intervals = zip((values - half).tolist(), (values + half).tolist(), strict=True)
    p = fit.p_values(weights).tolist()
    return list(zip(values.tolist(), errors.tolist(), intervals, p, strict=True))


def _slopes(fit: Fit, level: float, adjusted: Floats | None) -> Iterator[Coefficient]:
    family, qr = fit.family, fit.solution.qr
    halves = [np.nan] * len(fit.slopes) if adjusted is None else adjusted.tolist()
    numbers = zip(fit.slopes, _numbers(fit, fit.slope_weights, level), halves, strict=True)
    estimated = {slope: (found, half) for slope, found, half in numbers}
    vifs = dict(zip(fit.design.terms, _straight_vifs(fit), strict=True))
    unit = family.standard_unit(fit.solution)
    deviations = qr.deviations[qr.columns(fit.solution.features)].tolist()
    for slope, deviation in zip(fit.all_slopes, cycle(deviations)):
        term, variable = slope.term, fit.design.variable(slope.term.features[0])
        levels = () if term.is_shape else variable.levels
        found, half = estimated.get(slope, ((np.nan, np.nan, NO_INTERVAL, np.nan), np.nan))
        # People quote a ratio as the contrast that its label names, so it stays whole.
        is_whole = levels and family.coefficient_scale.is_ratio
        yield Coefficient(
            slope.label,
            term.name,
            *found,
            vif=vifs[term],
            scale=1.0 if is_whole else deviation / unit,
            shown_scale=(1 if variable.is_one_step and not term.is_shape else deviation) / unit,
            adjusted_ci=(found[0] - half, found[0] + half),
            redundant=slope not in estimated,
            level=slope.level(fit.design),
            reference=levels[0] if levels else None,
            block=slope.block.name,
        )


def _straight_vifs(fit: Fit) -> list[float]:
    """A shape overlaps with its own features by construction, so it is left out of the VIFs."""
    solution, is_own = (
        fit.solution,
        np.array([not t.is_shape for t in fit.design.terms], dtype=bool),
    )
    if not is_own.all():
        solution = Solution.of(solution.qr, solution.features[is_own])
    found = np.full(len(is_own), np.nan)
    found[is_own] = vifs(solution)
    return list(found.tolist())


def _lone_notes(fit: Fit) -> list[str]:
    if fit.without_error is None or not fit.without_error.size:
        return []
    if fit.outcome.sampling.needs_sandwich:
        unit = fit.outcome.sampling.unit
        return [
            f"Some terms have no robust error, because a single {unit} decides their estimate, as "
            f"with a level seen in one {unit} only. Merge rare levels, or drop that feature."
        ]
    return [
        "Some terms have no HC3 error, because a single row decides their estimate, as "
        "with a category level seen once. Use classical errors, or drop that feature."
    ]


def _dependence_notes(fit: Fit) -> list[str]:
    solution = fit.solution
    columns = solution.qr.columns(solution.features).tolist()
    names = dict(zip(columns, fit.design.labels, strict=True))
    return [
        f"'{names[column]}' is an exact combination of {listed([names[i] for i in others], 12)}, "
        "so it has no estimate of its own, and theirs include its part."
        if len(others)
        else f"'{names[column]}' does not vary in these rows, so it has no estimate."
        for column, others in solution.dependences.items()
    ]
