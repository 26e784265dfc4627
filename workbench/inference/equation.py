"""The fitted model as a sum of plain products, which a reader or a spreadsheet can work out."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.fit import Fit
from workbench.models.shapes import Curve, Interaction
from workbench.models.terms import Term


@dataclass(frozen=True)
class Factor:
    """A feature on its scale, less `origin`. Or 1 where it has the level with this code."""

    feature: str
    code: int | None = None
    origin: float = 0.0
    # Cubed where it is above zero, and otherwise zero.
    is_cubed: bool = False


@dataclass(frozen=True, eq=False)
class Equation:
    """Each linear predictor is its constant, plus each product times its coefficient."""

    constants: Floats
    products: list[tuple[Factor, ...]]
    # products x predictors
    coefficients: Floats

    @classmethod
    def of(cls, fit: Fit) -> "Equation":
        design, solution = fit.design, fit.solution
        by_column = fit.by_predictor(fit.coefficients) @ solution.to_orthonormal.T
        constants = by_column[:, 0] - by_column[:, 1:] @ design.centres[:-1]
        products, rows, start = [], [], 1
        for term in design.terms:
            own, start = by_column[:, start : start + term.width].T, start + term.width
            products += _products(fit, term)
            rows += list(_by_knot(term) @ own if isinstance(term, Curve) else own)
        return cls(constants, products, np.reshape(rows, (len(products), len(constants))))


def _products(fit: Fit, term: Term) -> list[tuple[Factor, ...]]:
    if isinstance(term, Curve):
        return [(Factor(term.features[0], None, knot, True),) for knot in term.knots.tolist()]
    origins = term.origins if isinstance(term, Interaction) else (0.0,)
    sides = [
        [Factor(name, code) for code in range(1, len(fit.design.variable(name).levels))]
        or [Factor(name, None, origin)]
        for name, origin in zip(term.features, origins, strict=True)
    ]
    return list(product(*sides))


def _by_knot(curve: Curve) -> Floats:
    """knots x columns: each of the spline's columns as a sum of cubes."""
    span = np.ptp(curve.knots)
    *inner, last, _ = (curve.knots - curve.knots[0]) / span
    ends = np.array([-(1 - np.array(inner)), last - np.array(inner)]) / (1 - last)
    return np.asarray(np.vstack([np.eye(len(inner)), ends]) / span**3)
