"""Terms that let a model bend: the curve of one feature, and the interaction of two."""

from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.models.arrays import Floats, Values
from workbench.models.design import Design
from workbench.models.repeats import among, count_of, quantiles
from workbench.models.terms import Term

# One feature is a curve, and two, in the order of their names, are an interaction.
Shape = tuple[str, ...]
FEWEST_VALUES = 5
_MOST_INTERACTION_COLUMNS = 100


@dataclass(frozen=True, eq=False)
class Curve(Term):
    """What a restricted cubic spline adds to the feature's straight line.

    With the knots scaled to run from t₁ = 0 to tₖ = 1, column j of k - 2 is
    (u - tⱼ)₊³ - (u - tₖ₋₁)₊³ (1 - tⱼ) / (1 - tₖ₋₁) + (u - 1)₊³ (tₖ₋₁ - tⱼ) / (1 - tₖ₋₁).
    """

    knots: Floats

    def raw_columns(self, values: Values) -> Floats:
        first, span = self.knots[0], np.ptp(self.knots)
        knots = (self.knots - first) / span
        # A row for each knot, since numpy is slow along rows of a few numbers.
        past = np.maximum((values[self.features[0]] - first) / span - knots[:, None], 0.0)
        cubes, inner, last = past * past * past, knots[:-2, None], knots[-2]
        ends = cubes[-2] * (1 - inner) - cubes[-1] * (last - inner)
        return np.asarray(cubes[:-2] - ends / (1 - last)).T


@dataclass(frozen=True, eq=False)
class Interaction(Term):
    """Each column of one feature times each of the other's."""

    parts: tuple[Term, ...]
    # A number counts from its mean, so its partner's own slope is the one at that mean.
    origins: tuple[float, ...]

    def raw_columns(self, values: Values) -> Floats:
        first, second = (
            part.raw_columns(values) - origin
            for part, origin in zip(self.parts, self.origins, strict=True)
        )
        return np.asarray((first[:, :, None] * second[:, None, :]).reshape(-1, self.width))


def shape_name(shape: Shape) -> str:
    return f"curve({shape[0]})" if len(shape) == 1 else " × ".join(shape)


def shape_term(design: Design, shape: Shape, like: Term | None = None) -> Term:
    """Knots and origins are learnt from the design's rows, or taken from `like`."""
    name, own = shape_name(shape), design.only(shape)
    while name in design.by_name:
        name += "′"
    term: Term
    repeats = design.outcome.sampling.repeats
    if len(shape) == 1:
        knots = like.knots if isinstance(like, Curve) else _knots(own.variables[0].values, repeats)
        labels = tuple(f"{name}[{index}]" for index in range(1, len(knots) - 1))
        term = Curve(name, shape, labels, np.zeros(len(labels)), knots)
    else:
        labels = tuple(map(" × ".join, product(*(part.labels for part in own.terms))))
        origins = tuple(
            0.0 if v.is_indicator else float(np.average(v.values, weights=repeats))
            for v in own.variables
        )
        origins = like.origins if isinstance(like, Interaction) else origins
        term = Interaction(name, shape, labels, np.zeros(len(labels)), own.terms, origins)
    sums = (term.raw_columns(own.values(rows)).sum(axis=0) for rows in own.slices())
    return replace(term, centres=sum(sums, term.centres) / design.rows)


def _knots(values: Floats, repeats: Floats | None) -> Floats:
    """Harrell's usual quantiles. A knot lost to ties goes where most rows lie between the rest."""
    rows = count_of(values, repeats)
    points = [0.1, 0.5, 0.9] if rows < 100 else [0.05, 0.35, 0.65, 0.95]
    knots = np.unique(quantiles(values, points, repeats))
    while 1 < len(knots) < len(points):
        gaps = ((a < values) & (values < b) for a, b in pairwise(knots))
        parts = ((values[gap], among(repeats, gap)) for gap in gaps)
        fullest, own = max(parts, key=lambda part: count_of(*part))
        if count_of(fullest, own) < 0.05 * rows:
            break
        knots = np.sort(np.append(knots, quantiles(fullest, [0.5], own)))
    if len(knots) < 3:
        knots = np.unique(np.quantile(np.unique(values), points))
    # In a fold the feature can be constant. Any knots then give columns with no estimate.
    return knots if len(knots) >= 3 else values[0] + np.arange(3.0)


def objection(design: Design, shape: Shape, fewest_rows: int = 1) -> str:
    """Why this shape cannot be fitted, or nothing. A cell needs `fewest_rows`."""
    first, second = design.variable(shape[0]), design.variable(shape[-1])
    if len(shape) == 1:
        if first.levels:
            return (
                f"'{first.name}' is a category, so each of its levels already has its own estimate"
            )
        # The first rows nearly always settle it, without sorting a million.
        for values in (first.values[:1000], first.values):
            if (count := len(np.unique(values))) >= FEWEST_VALUES:
                return ""
        return (
            f"'{first.name}' has only {counted(count, 'distinct value')}, and a curve needs "
            f"{FEWEST_VALUES}. Make it a category instead"
        )
    if first is second:
        return "an interaction needs two different features"
    if (columns := first.width * second.width) > _MOST_INTERACTION_COLUMNS:
        return f"it would need {columns:,} terms. Merge some levels first"
    if first.is_indicator and second.is_indicator:
        down, across = (variable.levels or ("0", "1") for variable in (first, second))
        cells = first.values.astype(np.intp) * len(across) + second.values.astype(np.intp)
        sizes = design.outcome.sampling.count(cells, len(down) * len(across))
        thin = np.flatnonzero(sizes < fewest_rows)
        if len(thin):
            row, column = divmod(int(thin[0]), len(across))
            more = f", and {counted(len(thin) - 1, 'more combination')} likewise" * (len(thin) > 1)
            return (
                f"the cell where '{first.name}' is '{down[row]}' and '{second.name}' is "
                f"'{across[column]}' is empty{more}"
            )
    return ""


def require_possible(design: Design, shape: Shape) -> None:
    if why := objection(design, shape):
        raise WorkbenchError(f"'{shape_name(shape)}' cannot be fitted: {why}.")
