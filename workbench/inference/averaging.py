"""What a model says in the data's own units: mean predictions with a feature set to a value.

For settings s, m(s) = mean over the rows of μ(η(row with s)). Its gradient in the coefficients is
the mean of μ'(η) times the row, which gives every interval by the delta method.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.inference.widening import Widening
from workbench.models.arrays import Floats, Indices
from workbench.models.design import Design
from workbench.models.families.readout import Readout
from workbench.models.fit import Fit, lengths
from workbench.models.repeats import quantiles
from workbench.models.sampling.base import Sampling
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property
from workbench.runtime.subsample import seeded_sample

_MOST_ROWS, _MOST_VALUES = 100_000, 8
# Values as the model has them: logged numbers, or the codes of levels.
Setting = Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Average:
    value: float
    # In the coefficients.
    gradient: Floats

    def __sub__(self, other: "Average") -> "Average":
        return Average(self.value - other.value, self.gradient - other.gradient)

    def logged(self) -> "Average":
        return Average(math.log(self.value), self.gradient / self.value)


def averaged_count(fit: Fit) -> int:
    """Rows that stand for many observations are all used, to keep the precision of so many."""
    rows = fit.design.rows
    return min(rows, _MOST_ROWS) if fit.outcome.sampling.repeats is None else rows


class Averager:
    """Averages over the fitted rows, or over a seeded sample of `most_rows` of them."""

    def __init__(
        self,
        fit: Fit,
        seed: int,
        most_rows: int | None = None,
        per_unit: bool = False,
        held: Setting | None = None,
    ) -> None:
        """`per_unit` gives every row an exposure of 1, and `held` these values, for its own."""
        self._family, self._fit, outcome = fit.family, fit, fit.outcome
        self.rows = seeded_sample(fit.design.rows, most_rows or averaged_count(fit), seed)
        self._values = fit.design.values(self.rows)
        fixed = {name: np.full(len(self.rows), to) for name, to in (held or {}).items()}
        self._values = {**self._values, **fixed}
        self._matrix = fit.design.encode(self._values, len(self.rows))
        shares = fit.family.shares(outcome)[self.rows]
        self._shares = shares / shares.sum()
        self._slopes = self._slopes_of(fit.coefficients)
        self._etas = fit.predictors(fit.solution.orthonormal(self._matrix))
        if not (per_unit or fit.family.readout(outcome).scale.is_ratio):
            self._etas += outcome.offset[self.rows]
        self._starts = np.cumsum(fit.design.widths) - fit.design.widths

    def _slopes_of(self, coefficients: Floats) -> Floats:
        """predictors x encoded columns. A redundant column has none."""
        fit = self._fit
        slopes = np.zeros((len(fit.places), self._matrix.shape[1] - 1))
        slopes[:, fit.solution.estimated] = fit.by_predictor(fit.to_own_units @ coefficients)[:, 1:]
        return slopes

    def partial_residuals(self, names: Sequence[str], places: Indices) -> Floats:
        """For these of its rows: the residual, plus the mean at the row's own values of `names`."""
        # Only an interaction's part depends on the other rows, and a few of them give its mean.
        others = slice(0, None, max(len(self.rows) // 200, 1))
        count, heights, eta = len(self.rows[others]), np.zeros(len(places)), self._etas[0]
        values = {
            name: np.tile(column[others], len(places)) for name, column in self._values.items()
        }
        values |= {name: np.repeat(self._values[name][places], count) for name in names}
        for term, start in zip(self._fit.design.terms, self._starts, strict=True):
            if not set(names).isdisjoint(term.features):
                slopes = self._slopes[0, start : start + term.width]
                heights += (term.columns(values) @ slopes).reshape(-1, count).mean(axis=1)
                heights -= self._matrix[:, 1 + start : 1 + start + term.width].mean(axis=0) @ slopes
        residuals = self._fit.design.response.values[self.rows[places]] - eta[places]
        return np.asarray(eta.mean() + heights + residuals)

    def readouts(self, setting: Setting, wanted: Sequence[Readout]) -> list[Average]:
        etas, changed = self._moved(setting)
        means = self._family.mean(etas) @ self._shares
        gradients = np.zeros((len(means), len(self._fit.coefficients)))
        for mean, predictor, slopes in self._family.jacobian(etas):
            gradients[mean] += self._gradient(slopes, changed, predictor)
        return [
            Average(one.constant + float(means @ one.mix), one.mix @ gradients) for one in wanted
        ]

    def band(
        self,
        settings: Sequence[Setting],
        readout: Readout,
        level: float,
        widening: Widening | None = None,
    ) -> Floats:
        """A row for each setting: the mean, and the two ends of its interval."""
        fit, found = self._fit, [self.readouts(setting, [readout])[0] for setting in settings]
        means = np.array([average.value for average in found])
        gradients = np.array([average.gradient for average in found])
        sizes = lengths(gradients)
        units = gradients / np.where(sizes > 0, sizes, 1.0)[:, None]
        critical, errors = fit.critical(level, units), fit.combine(units)[1]
        if widening:
            critical = widening.half_widths(fit, units) / np.where(errors > 0, errors, 1.0)
        if readout.is_chance:
            # A separated fit can leave no gradient at all, and then there is no interval.
            errors[sizes == 0] = np.nan
        # A middle rating's chance rises and falls again, so a step can pass over its peak.
        if not (readout.is_chance and readout.is_monotone):
            half = critical * errors * sizes
            return np.column_stack([means, *self._family.mean_interval(means, half)])
        # The delta method reaches its ends by these steps in θ, along a tangent. Near 0 and 1 the
        # tangent says little, so the mean is worked out afresh after each step.
        steps = units @ fit.covariance * (critical * fit.scale**2 / errors)[:, None]
        pairs = zip(settings, steps, strict=True)
        ends = np.array([self._either_side(setting, readout, step) for setting, step in pairs])
        low, high = np.minimum(ends.min(axis=1), means), np.maximum(ends.max(axis=1), means)
        return np.column_stack([means, low, high])

    def _either_side(self, setting: Setting, readout: Readout, step: Floats) -> list[float]:
        """The mean with the coefficients θ - step, and with θ + step."""
        (etas, changed), slopes = self._moved(setting), self._slopes_of(step)
        push = self._fit.by_predictor(step) @ self._basis.T
        push += sum(slopes[:, places] @ change.T for places, change in changed)
        sides = (self._family.mean(moved) @ self._shares for moved in (etas - push, etas + push))
        return [readout.constant + float(means @ readout.mix) for means in sides]

    @cached_property
    def _basis(self) -> Floats:
        return self._fit.solution.orthonormal(self._matrix)

    def predictor(self, setting: Setting) -> Average:
        """The mean of the first η itself. A difference of two is the logarithm of a ratio."""
        etas, changed = self._moved(setting)
        gradient = self._gradient(np.ones(len(self.rows)), changed, 0)
        return Average(float(self._shares @ etas[0]), gradient)

    def _moved(self, setting: Setting) -> tuple[Floats, list[tuple[slice, Floats]]]:
        """Each η under the setting, and the change in each column that it touches."""
        count, etas, changed = len(self.rows), self._etas, []
        values = {**self._values, **{name: np.full(count, to) for name, to in setting.items()}}
        for term, start in zip(self._fit.design.terms, self._starts, strict=True):
            if not setting.keys().isdisjoint(term.features):
                places = slice(start, start + term.width)
                change = term.columns(values) - self._matrix[:, 1:][:, places]
                etas = etas + np.dot(self._slopes[:, places], change.T)
                changed.append((places, change))
        return etas, changed

    def _gradient(
        self, slopes: Floats, changed: list[tuple[slice, Floats]], predictor: int
    ) -> Floats:
        weights = slopes * self._shares
        row = weights @ self._matrix
        for places, change in changed:
            row[1:][places] += weights @ change
        basis = self._fit.solution.orthonormal(row[None])
        return np.asarray(self._fit.predictor_weights(basis, predictor)[0])


def contrasts(variable: Variable, sampling: Sampling) -> list[tuple[float, float]]:
    """From the reference to each level, or between a number's quartiles as a person says them."""
    if variable.levels:
        return [(0, code) for code in range(1, len(variable.levels))]
    values = variable.in_own_units
    for share in (0.25, 0.05, 0.0):
        low, high = quantiles(values, [share, 1 - share], sampling.repeats)
        if variable.is_indicator or low == high:
            continue
        digits = -math.floor(math.log10((high - low) / 2.5))
        digits = min(digits, 0) if (values == values.round()).all() else digits
        for more in range(4):
            said = round(low, digits + more), round(high, digits + more)
            if values.min() <= said[0] < said[1] <= values.max():
                return [
                    (
                        float(variable.scale.forward(np.array(said[0]))),
                        float(variable.scale.forward(np.array(said[1]))),
                    )
                ]
    return [(float(variable.values.min()), float(variable.values.max()))]


def comparable(variable: Variable, sampling: Sampling) -> Variable:
    """With each group moved to the median, where rows are compared only within their group.

    The quartiles of all rows could be a step that no group ever takes.
    """
    values = variable.values
    if not sampling.absorbed or variable.levels or len(np.unique(values)) <= _MOST_VALUES:
        return variable
    units = sampling.units
    means = np.bincount(units, values) / np.bincount(units).clip(min=1)
    moved = (values - means[units] + np.median(values)).clip(values.min(), values.max())
    is_whole = variable.scale.keeps_units and (values == values.round()).all()
    moved = moved.round() if is_whole else moved
    return replace(variable, values=moved) if np.ptp(moved) else variable


def doubling(variable: Variable, sampling: Sampling) -> tuple[float, float] | None:
    """From a round number to twice as much, around the median. None if the rows span too little."""
    low, median, high = quantiles(variable.in_own_units, [0.0, 0.5, 1.0], sampling.repeats)
    for figures in (1, 2, 3):
        start = float(f"{median / math.sqrt(2):.{figures}g}")
        if low <= start and 2 * start <= high:
            first, second = variable.scale.forward(np.array([start, 2 * start])).tolist()
            return first, second
    return None


def levels_to_set(design: Design, name: str) -> dict[float | str, float]:
    """Its levels, its few values or else its quartiles, each as the model has it."""
    variable, repeats = design.variable(name), design.outcome.sampling.repeats
    if variable.levels:
        return {level: code for code, level in enumerate(variable.levels)}
    values = np.unique(variable.values)
    if len(values) > _MOST_VALUES:
        values = np.unique(quantiles(variable.values, [0.25, 0.5, 0.75], repeats, "nearest"))
    return {float(f"{variable.scale.inverse(value):.12g}"): float(value) for value in values}
