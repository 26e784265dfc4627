"""A model to predict with: what is left of a shrunken model of every candidate and its curve."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from workbench.messages.text import Text
from workbench.models.arrays import Floats, Indices
from workbench.models.blas import one_thread
from workbench.models.design import Design
from workbench.models.search.shapes import FoundShape, ShapeLimits, ShapeSearch
from workbench.models.shapes import Shape, objection, shape_term
from workbench.models.shrinkage import Shrunken
from workbench.runtime.memory import room_for
from workbench.selection.advice.explanation import Explanation, decisive, straight_features
from workbench.selection.advice.feature_search import (
    candidates_in,
    sized_chance_test,
    usual_criterion,
)
from workbench.selection.advice.sampled import sampled, shape_columns
from workbench.selection.decisions import Constraints
from workbench.selection.options import STUDY_OPTIONS, Options
from workbench.selection.rowset import Names, RowSet, without

# Of the first model: its parameters, and the features that may bend in it.
MOST_PARAMETERS, _MOST_CURVED = 200, 40
# What a feature, and what a curve, must take off the penalised deviance.
_FEATURE_FALL, _CURVE_FALL = 0.25, 4.0
# What either must add to the share explained.
_LEAST_GAIN = 0.0005
MOST_INTERACTIONS = 3
_ROWS_PER_COLUMN, _FEWEST_TO_BEND = 2, 50
# Laxer than an explanation's: a weak model is shrunken, and validation says how weak it is.
_CHANCE_LEVEL = 0.25


@dataclass(frozen=True, eq=False)
class Forecast(Explanation):
    """Its features may overlap, and its estimates are to be shrunken."""

    level = _CHANCE_LEVEL

    @property
    def beats_chance(self) -> bool:
        return self._passes

    @property
    def method(self) -> Text:
        return Text(
            "We then fitted one model of the candidates (the most relevant, if they had over "
            f"{MOST_PARAMETERS} parameters), each number with a restricted cubic spline, under a "
            "ridge penalty for each term. From it we removed, one at a time, the feature that "
            f"counted least, until {self.limit} were left and each of them counted."
        )


def why_not_predicted(options: Options, focus: str | None) -> str:
    """Empty where a study can have the aim of predicting."""
    if focus:
        return "The aim of predicting cannot be combined with a variable of interest."
    name = next(
        filter(options.is_set, ("planned", "randomised", "within", "random", "firth")), None
    )
    if name is None:
        return ""
    return (
        f"The aim of predicting cannot be combined with the option {name} "
        f"({STUDY_OPTIONS[name].label})."
    )


def forecast(rowset: RowSet, constraints: Constraints, most: int) -> Forecast:
    """It depends on the person's own decisions alone, so taking a suggestion cannot change it."""
    key = "forecast", *decisive(constraints), most
    return rowset.cache.get(key, lambda: _forecast(rowset, constraints, most), most=8)


@one_thread()
def _forecast(rowset: RowSet, constraints: Constraints, most: int) -> Forecast:
    candidates, test = candidates_in(rowset, constraints.excluded), sized_chance_test(rowset)
    names = rowset.in_table_order(constraints.required)
    shapes: list[FoundShape] = []
    if len(candidates) and test.passes(candidates, _CHANCE_LEVEL):
        with room_for(
            40 * min(rowset.row_count, 10_000) * 2 * MOST_PARAMETERS, "Searching for the features"
        ):
            names, shapes = _searched(rowset, constraints, most, rowset.named(candidates))
    every = (*constraints.shapes, *(one.shape for one in shapes))
    criterion = usual_criterion(sampled(rowset).with_shapes(every) if every else rowset)
    found = Forecast(
        rowset,
        names,
        candidates,
        constraints.required,
        most,
        criterion,
        test,
        (),
        dict(constraints.unsuitable),
    )
    return replace(found, shapes=tuple(shapes), own_shapes=constraints.shapes)


def _searched(
    rowset: RowSet, constraints: Constraints, most: int, candidates: Names
) -> tuple[Names, list[FoundShape]]:
    design, own = sampled(rowset).design.completed(0), constraints.shapes
    tried = _screened(rowset, constraints, most, candidates)
    bendable = (
        (name,)
        for name in tried[: _MOST_CURVED // rowset.outcome.predictor_count]
        if (name,) not in (*own, *constraints.refused_shapes) and not objection(design, (name,))
    )
    curves = tuple(bendable) if design.rows >= _FEWEST_TO_BEND else ()
    whole = _model(design, tried, (*own, *curves))
    features = {
        name: [t.name for t in whole.terms if name in t.features]
        for name in without(tried, constraints.required)
    }

    def is_too_many(left: list[str]) -> bool:
        return len(left) + len(constraints.required) > most or not rowset.qr.can_fit(
            rowset.positions([*left, *constraints.required])
        )

    kept = _thinned(whole, features, is_too_many, _FEATURE_FALL, fewest=not constraints.required)
    names = rowset.in_table_order([*kept, *constraints.required])
    curves = tuple(shape for shape in curves if shape[0] in names)
    smaller = _model(design, names, (*own, *curves))
    bends = dict(
        zip((shape[0] for shape in curves), smaller.terms[len(names) + len(own) :], strict=True)
    )
    room = (
        design.rows / _ROWS_PER_COLUMN - len(smaller.labels) + sum(t.width for t in bends.values())
    )
    gains = _thinned(
        smaller,
        {n: [t.name] for n, t in bends.items()},
        lambda left: sum(bends[n].width for n in left) > max(room, 0),
        _CURVE_FALL,
        fewest=0,
    )
    shapes = [FoundShape((name,), gain, np.nan) for name, gain in gains.items()]
    return names, shapes + _interactions(rowset, constraints, names, shapes)


def _screened(rowset: RowSet, constraints: Constraints, most: int, candidates: Names) -> Names:
    """The most relevant first. Where some must go, those that matter only beside others stay."""
    ranked, copies = rowset.most_relevant(candidates), rowset.outcome.predictor_count
    first = rowset.in_table_order(constraints.required)
    if copies * rowset.design.widths[rowset.positions(ranked)].sum() > MOST_PARAMETERS:
        first = (*first, *without(straight_features(rowset, constraints, most), first))
    ranked = [*first, *without(ranked, first)]
    sizes = copies * np.cumsum(rowset.design.widths[rowset.positions(ranked)])
    return tuple(ranked[: max(int(np.sum(sizes <= MOST_PARAMETERS)), len(first), 1)])


def _model(design: Design, names: Names, shapes: tuple[Shape, ...]) -> Design:
    return design.only(names).with_terms(shape_term(design, shape) for shape in shapes)


def _thinned(
    design: Design,
    groups: dict[str, list[str]],
    is_too_many: Callable[[list[str]], bool],
    least: float,
    fewest: int,
) -> dict[str, float]:
    """The groups of terms that are left once the idlest have gone, with what each adds."""
    if not groups:
        return {}
    found = Shrunken.of(design)
    estimates, covariance, likelihood = found.best.parameters, found.covariance, found.likelihood
    deviance = likelihood.deviance(estimates, found.best.eta)
    noise = likelihood.noise_variance(deviance, design.rows - 1 - found.freedom.sum())
    places = {
        name: np.flatnonzero(np.isin(found.owners, design.positions(terms)))
        for name, terms in sorted(groups.items())
    }

    def gain(fall: float) -> float:
        return float(likelihood.explained(deviance) - likelihood.explained(deviance + noise * fall))

    while True:
        falls = {name: _fall(estimates, covariance, own) for name, own in places.items()}
        idlest = min(falls, key=lambda name: round(falls[name], 8), default="")
        is_idle = len(falls) > fewest and (
            falls[idlest] < least
            or gain(falls[idlest])
            < _LEAST_GAIN * min(1, 10 * (1 - float(likelihood.explained(deviance))))
        )
        if not (falls and (is_idle or is_too_many(list(places)))):
            return {name: gain(fall) for name, fall in falls.items()}
        own = places.pop(idlest)
        pulls = np.linalg.solve(covariance[np.ix_(own, own)], covariance[own]).T
        estimates, covariance = (
            estimates - pulls @ estimates[own],
            covariance - pulls @ covariance[own],
        )


def _fall(estimates: Floats, covariance: Floats, own: Indices) -> float:
    return float(estimates[own] @ np.linalg.solve(covariance[np.ix_(own, own)], estimates[own]))


def _interactions(
    rowset: RowSet, constraints: Constraints, names: Names, curves: list[FoundShape]
) -> list[FoundShape]:
    """By the strict tests of any search for shapes, since a product runs wild in a rare corner."""
    shapes = (*constraints.shapes, *(one.shape for one in curves))
    limits = ShapeLimits(len(shapes) + MOST_INTERACTIONS, MOST_INTERACTIONS, (0.0, 0.003))
    refused = constraints.refused_shapes.union((name,) for name in names)
    return ShapeSearch(shape_columns(rowset), names, shapes, limits).run((), refused)
