"""How an attribute differs between the classes, in a plain sentence that claims no cause."""

import numpy as np

from workbench.sequences.arrays import Floats
from workbench.sequences.contrasts import differences
from workbench.sequences.levels import Levels
from workbench.sequences.slices import Slice
from workbench.sequences.values import quoted

# In standard errors. The stronger of level and trend is named from the first, the other from the
# second.
_LIKELY, _CLEAR = 2.0, 3.0
# By this much of chi-squared a stretch of time must fit better than a straight line.
_BETTER_FIT = 6.0


def read_differences(view: Slice, name: str) -> str:
    """For an attribute that stands out."""
    levels, outcome = view.levels[name], view.events.classes.title(True)
    found = differences(view, name)
    level, trend = np.abs(found.level.z).max(), np.abs(found.trend.z).max()
    has_level = level >= (_LIKELY if level >= trend else _CLEAR)
    has_trend = trend >= (_LIKELY if trend > level else _CLEAR)
    if has_level and has_trend and levels.scores is not None:
        has_trend = _trend_in_own_units(view, name) * np.sign(found.trend.z[0]) >= _LIKELY
    if not has_level and not has_trend:
        return f"{_leaning(levels, found.heat.difference)} with {outcome}."
    column = int(found.trend.z.argmax())
    if has_trend and (stretch := _stretch(view, name, column)):
        span, sign = stretch
        # The category that rises may be the one that was rare at first. Others then lean.
        lean = sign * found.trend.difference
        subject = _leaning(levels, lean) if levels.scores is None else f"{_height(sign)} values go"
        return f"{subject} with {outcome}, above all at {span}."
    if levels.scores is None:
        growing = f"rising share of {quoted([levels.labels[column]])}"
        if not has_level:
            return f"A {growing} goes with {outcome}."
        also = f", and so does a {growing}" if has_trend else ""
        return f"{_leaning(levels, found.level.difference)} with {outcome}{also}."
    words = [_height(found.level.difference[0])] if has_level else []
    words += [_movement(*found.trend.means[:, 0])] if has_trend else []
    joint = " and " if found.level.z[0] * found.trend.z[0] > 0 else " but "
    return f"{joint.join(words).capitalize()} values go with {outcome}."


def _trend_in_own_units(view: Slice, name: str) -> float:
    """In standard errors. Normal scores can make equal slopes at unequal levels look unequal."""
    values = view.events.attributes[name].values
    low, high = np.nanmin(values) / 2, np.nanmax(values) / 2
    return float(differences(view, name, (values / 2 - low) / (high - low)).trend.z[0])


def _height(difference: float) -> str:
    return "Higher" if difference > 0 else "Lower"


def _movement(negative: float, positive: float) -> str:
    """The positive class's slope beside the other's. It may be the higher one and still fall."""
    toward, away = ("rising", "falling") if positive > negative else ("falling", "rising")
    own, other = np.array([positive, negative]) / (positive - negative)
    if own > 0.2:
        return f"faster {toward}" if other > 0.5 else toward
    return f"more slowly {away}" if own < -0.2 else f"steady rather than {away}"


def _leaning(levels: Levels, lean: Floats) -> str:
    """A subject and its verb. `lean` is how much more of each level the positive class has."""
    clear = np.abs(lean) >= 0.25 * lean.max()
    up, down = np.flatnonzero(clear & (lean > 0)), np.flatnonzero(clear & (lean < 0))
    down = down if len(down) else np.flatnonzero(lean < 0)
    if levels.scores is not None:
        if up.min() > down.max() or up.max() < down.min():
            return f"{_height(up.min() - down.max())} values at some moments go"
        if up.min() < down.min() and up.max() > down.max():
            return "Values at both extremes go"
        return f"Values around {quoted([levels.labels[lean.argmax()]])} go"
    strongest = [levels.labels[level] for level in sorted(up, key=lambda level: -lean[level])]
    return f"{quoted(strongest, 3)} {'goes' if len(up) == 1 else 'go'}"


def _stretch(view: Slice, name: str, column: int) -> tuple[str, float] | None:
    """The steps to which the classes' difference is confined, if it is, and its sign there.

    A difference only at the start or the end gives a slope too, though nothing rises steadily.
    """
    steps, difference, weight = _difference_by_step(view, name, column)
    if len(steps) < 3:
        return None
    centred = steps - np.average(steps, weights=weight)
    by_line = ((weight * centred) @ difference) ** 2 / (weight @ centred**2)
    pairs = np.array(np.triu_indices(len(steps) + 1, 1))
    first, end = pairs[:, pairs[1] - pairs[0] < len(steps)]
    weights, sums = (np.append(0, np.cumsum(part)) for part in (weight, weight * difference))
    within = weights[end] - weights[first]
    inside = (sums[end] - sums[first]) / within
    outside = (sums[-1] - inside * within) / (weights[-1] - within)
    by_stretch = (inside - outside) ** 2 * within * (1 - within / weights[-1])
    by_stretch[np.abs(inside) < 3 * np.abs(outside)] = 0
    best = by_stretch.argmax()
    if by_stretch[best] < by_line + _BETTER_FIT:
        return None
    span = steps[[first[best], end[best] - 1]].astype(int) + view.first_step
    return view.events.timeline.span(*span), float(np.sign(inside[best]))


def _difference_by_step(view: Slice, name: str, column: int) -> tuple[Floats, Floats, Floats]:
    """The steps that both classes reach, their difference at each, and its inverse variance."""
    levels, size = view.levels[name], len(view.step_labels)
    known = view.codes(name) < levels.known
    values = view.codes(name) == column if levels.scores is None else levels.scores[view.index]
    values, cells = 1.0 * values[known], (view.side * size + view.step)[known]
    counts = np.bincount(cells, minlength=2 * size)
    means = np.bincount(cells, values, 2 * size) / np.maximum(counts, 1)
    variance = max(float(np.mean((values - means[cells]) ** 2)), 1e-9)
    steps = np.flatnonzero(counts.reshape(2, size).all(axis=0))
    weight = 1 / (variance * (1 / counts[steps] + 1 / counts[size + steps]))
    return steps.astype(float), means[size + steps] - means[steps], weight
