"""From a fit to named coefficients in the data's own units."""

from collections.abc import Iterator

import numpy as np

from workbench.inference.model import Coefficient, Model
from workbench.messages.wording import listed
from workbench.models.arrays import Floats
from workbench.models.families import Family
from workbench.models.fit import Fit
from workbench.models.least_squares.collinearity import vifs
from workbench.models.least_squares.solution import Solution


def report(family: Family, fit: Fit, level: float, adjusted: Floats | None = None) -> Model:
    """`adjusted` is half the width of each estimate's selection-adjusted interval."""
    values, errors = fit.combine(fit.to_own_units)
    half, wide = (
        fit.critical(level, fit.to_own_units) * errors,
        np.nan if adjusted is None else adjusted,
    )
    ends = values - half, values + half, values - wide, values + wide
    estimated = np.append(np.ones(len(fit.intercepts), dtype=bool), fit.solution.estimated)
    table = np.full((len(estimated), 7), np.nan)
    table[estimated] = np.transpose([values, errors, fit.p_values(fit.to_own_units), *ends])
    rows = zip(table.tolist(), (~estimated).tolist(), strict=True)

    def coefficient(
        name: str, feature: str, vif: float, scale: float, shown: float, **levels: str
    ) -> Coefficient:
        (value, error, p, low, high, wide_low, wide_high), redundant = next(rows)
        interval, wider = (low, high), (wide_low, wide_high)
        return Coefficient(
            name, feature, value, error, interval, p, vif, scale, shown, wider, redundant, **levels
        )

    def columns() -> Iterator[Coefficient]:
        qr, features = fit.solution.qr, fit.solution.features
        deviations = iter(qr.deviations[qr.columns(features)].tolist())
        unit = 1.0 if family.ratio else float(qr.deviations[-1])
        for term, vif in zip(fit.design.terms, _straight_vifs(fit), strict=True):
            variable = fit.design.variable(term.features[0])
            levels = () if term.is_shape else variable.levels
            for index, label in enumerate(term.labels, 1):
                scale = next(deviations) / unit
                shown = 1 / unit if variable.is_one_step and not term.is_shape else scale
                # People quote a ratio as the contrast that its label names, so it stays whole.
                scale = 1.0 if levels and family.ratio else scale
                named = {"level": levels[index], "reference": levels[0]} if levels else {}
                yield coefficient(label, term.name, vif, scale, shown, **named)

    intercepts = tuple(coefficient(name, "", np.nan, np.nan, np.nan) for name in fit.intercepts)
    notes = (*_dependence_notes(fit), *_lone_notes(fit), *family.notes(fit))
    return Model(family, fit, intercepts, tuple(columns()), notes)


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
    if fit.design.outcome.needs_sandwich:
        unit = "group" if fit.design.outcome.clusters else "row"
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
