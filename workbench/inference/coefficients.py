"""From a fit to named coefficients in the data's own units."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np

from workbench.inference.estimate import NO_INTERVAL, Interval
from workbench.inference.model import Coefficient, Model
from workbench.inference.widening import Widening
from workbench.messages.text import Text
from workbench.messages.wording import listed
from workbench.models.arrays import Floats
from workbench.models.fit import Fit, lengths
from workbench.models.least_squares.collinearity import vifs
from workbench.models.least_squares.solution import Solution

# Some of a coefficient's fields.
Numbers = dict[str, Any]
_ROUNDING = 1e-10
_UNKNOWN: Numbers = {"estimate": np.nan, "se": np.nan, "ci": NO_INTERVAL, "p": np.nan}


def model_of(
    fit: Fit, level: float, adjustment: Widening | None = None, widening: Widening | None = None
) -> Model:
    names = [block.label(name) for block in fit.blocks for name in block.intercepts]
    weights = np.concatenate([fit.intercept_weights, fit.slope_weights])
    found = _numbers(fit, weights, level, adjustment, widening)
    for numbers in found[: len(names)]:
        numbers.pop("adjusted_ci", None)
    intercepts = (
        Coefficient(name, "", vif=np.nan, scale=np.nan, shown_scale=np.nan, **numbers)
        for name, numbers in zip(names, found, strict=False)
    )
    slopes = _slopes(fit, found[len(names) :])
    dependences = tuple(map(Text, _dependence_notes(fit)))
    notes = (
        *dependences,
        *map(Text, _lone_notes(fit)),
        *(() if fit.shrinkage else fit.family.notes(fit)),
    )
    return Model(fit, tuple(intercepts), tuple(slopes), notes, dependences)


def combined(
    fit: Fit,
    name: str,
    weights: Floats,
    level: float,
    adjustment: Widening | None = None,
    widening: Widening | None = None,
) -> Coefficient:
    """One row of `weights` as the coefficient of a score whose standard deviation is 1."""
    (found,) = _numbers(fit, weights, level, adjustment, widening)
    scale = 1 / fit.family.standard_unit(fit.solution)
    return Coefficient(name, name, vif=np.nan, scale=scale, shown_scale=scale, **found)


def _numbers(
    fit: Fit, weights: Floats, level: float, adjustment: Widening | None, widening: Widening | None
) -> list[Numbers]:
    """For each row of `weights`."""
    if not len(weights):
        return []
    values, errors = known = fit.combine(weights)

    def around(half: Floats) -> list[Interval]:
        return list(map(tuple, fit.ends(weights, half, known).tolist()))

    fields = {
        "estimate": values.tolist(),
        "se": errors.tolist(),
        "ci": around(fit.critical(level, weights) * errors),
        "p": fit.p_values(weights, known=known).tolist(),
        "df": fit.degrees_of(weights).astype(float).tolist(),
    }
    if fit.shrinkage:
        return [_UNKNOWN | {"estimate": one} for one in values.tolist()]
    if fit.family.is_exact(fit):
        # All that is left is rounding error, which must not pass for a finding.
        noise = _ROUNDING * lengths(weights) * np.linalg.norm(fit.coefficients[-fit.rank :])
        return [
            _UNKNOWN | {"estimate": one} for one in (values * (np.abs(values) > noise)).tolist()
        ]
    if adjustment:
        fields["adjusted_ci"] = around(adjustment.half_widths(fit, weights, known))
    if widening:
        is_same = widening is adjustment
        fields["widened_ci"] = (
            fields["adjusted_ci"] if is_same else around(widening.half_widths(fit, weights, known))
        )
        fields["widened_p"] = widening.p_values(fit, weights, known).tolist()
    return [dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True)]


def _slopes(fit: Fit, numbers: list[Numbers]) -> Iterator[Coefficient]:
    family, qr = fit.family, fit.solution.qr
    estimated = dict(zip(fit.slopes, numbers, strict=True))
    vifs = dict(zip(fit.design.terms, _straight_vifs(fit), strict=True))
    unit = family.standard_unit(fit.solution)
    deviations = qr.deviations[qr.columns(fit.solution.features)].tolist()
    for slope, deviation in zip(fit.all_slopes, cycle(deviations)):
        term, is_own = slope.term, not slope.term.is_shape
        variable = fit.design.by_name[term.features[0]]
        levels = variable.levels if is_own else ()
        # People quote a ratio as the contrast that its label names, so it stays whole.
        is_whole = levels and family.coefficient_scale.is_ratio
        yield Coefficient(
            slope.label,
            term.name,
            **estimated.get(slope, _UNKNOWN),
            vif=vifs[term],
            scale=1.0 if is_whole else deviation / unit,
            shown_scale=(1 if is_own and variable.is_one_step else deviation) / unit,
            redundant=slope not in estimated,
            level=slope.level(fit.design) if levels else None,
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
    if not solution.dependences:
        return []
    columns = solution.qr.columns(solution.features).tolist()
    names = dict(zip(columns, (slope.said for slope in fit.all_slopes), strict=False))
    return [
        f"'{names[column]}' is an exact combination of {listed([names[i] for i in others], 12)}, "
        "so it has no estimate of its own, and theirs include its part."
        if len(others)
        else f"'{names[column]}' does not vary in these rows, so it has no estimate."
        for column, others in solution.dependences.items()
    ]
