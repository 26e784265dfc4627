"""From standardised slopes and their covariance to named terms in the data's own units."""

from dataclasses import dataclass

import numpy as np

from workbench.models.design import Design, Floats
from workbench.models.least_squares.collinearity import vifs
from workbench.models.least_squares.solution import Solution
from workbench.models.results import Term
from workbench.wording import listed


@dataclass(frozen=True)
class Estimates:
    """The intercept, then one entry for each term of a solution, in the data's own units."""

    values: Floats
    errors: Floats
    p: Floats
    critical: float
    # Half the width of each selection-adjusted interval.
    adjusted: Floats | None = None


def name_terms(
    design: Design, solution: Solution, estimates: Estimates, response_deviation: float
) -> tuple[Term, tuple[Term, ...]]:
    """The intercept, and every term of the solution's features, redundant ones included."""
    qr = solution.qr
    wanted = qr.terms(solution.features)
    values, half = estimates.values, estimates.critical * estimates.errors
    wide = np.nan if estimates.adjusted is None else estimates.adjusted
    table = np.full((len(wanted) + 1, 7), np.nan)
    estimated = np.append(True, ~np.isin(wanted, solution.redundant))
    table[estimated] = np.transpose(
        [
            values,
            estimates.errors,
            values - half,
            values + half,
            estimates.p,
            values - wide,
            values + wide,
        ]
    )
    rows = zip(table.tolist(), (~estimated).tolist(), strict=True)
    scales = iter((qr.deviations[wanted] / response_deviation).tolist())

    def term(name: str, feature: str, vif: float, scale: float, **levels: str) -> Term:
        (value, error, low, high, p, *wide), redundant = next(rows)
        return Term(
            name,
            feature,
            value,
            error,
            (low, high),
            p,
            vif,
            scale,
            (wide[0], wide[1]),
            redundant,
            **levels,
        )

    intercept, terms = term("(Intercept)", "", np.nan, np.nan), []
    for feature, vif in zip(solution.features, vifs(solution).tolist(), strict=True):
        variable = design.variables[feature]
        if not variable.levels:
            terms.append(term(variable.label, variable.name, vif, next(scales)))
        for name, level in zip(variable.terms, variable.levels[1:], strict=False):
            # People quote an odds ratio as the contrast that its label names, so it stays whole.
            scale = next(scales)
            scale = 1.0 if design.binary else scale
            terms.append(
                term(name, variable.name, vif, scale, level=level, reference=variable.levels[0])
            )
    return intercept, tuple(terms)


def dependence_notes(design: Design, solution: Solution) -> list[str]:
    if not solution.dependences:
        return []
    names = [term for variable in design.variables for term in variable.terms]
    return [
        f"'{names[term]}' is an exact combination of {listed([names[i] for i in others], 12)}, "
        "so it has no estimate of its own, and theirs include its part."
        if len(others)
        else f"'{names[term]}' does not vary in these rows, so it has no estimate."
        for term, others in solution.dependences.items()
    ]
