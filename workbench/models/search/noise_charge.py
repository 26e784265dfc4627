"""A charge for each column that lets few of the candidates in by chance alone."""

from dataclasses import replace

import numpy as np

from workbench.models.arrays import Indices
from workbench.models.search.criterion import Criterion

# How many noise features may enter on average: this many, or this many for each evident feature
# after the first. Where much matters, a weak feature is more likely to be real.
NOISE_ADMITTED, NOISE_SHARE = 0.6, 0.4
# The least charge rises from AIC's to a 5% test's between these numbers of rows. In few rows a
# doubtful feature can be worth a good deal, and in many it is worth next to nothing.
_LEAST_CHARGES, _ROWS = (2.0, 3.84), (100, 300)


def noise_charge(criterion: Criterion, candidates: Indices, most: int) -> float:
    """The χ² point that so many of the other candidates would pass, if all of them were noise.

    The evident features are those that a forward search takes when it assumes that none is.
    """
    quadratic, loss = criterion.objective.quadratic, criterion.objective.loss
    strict, evident = _charge(len(candidates), 0), list[int]()
    while len(evident) < min(most, len(candidates)):
        members = tuple(candidates[sorted(evident)].tolist())
        left = quadratic.landscape.fit(members)[0]
        after = quadratic.landscape.near(members, exchange=False)[0, candidates].clip(0.0, left)
        falls = loss(quadratic.unexplained(left)) - loss(quadratic.unexplained(after))
        profits = (falls - strict * criterion.columns[candidates]).round(6)
        if profits.max() <= 0:
            break
        evident.append(int(profits.argmax()))
    least = float(np.interp(criterion.rows, _ROWS, _LEAST_CHARGES))
    return max(_charge(len(candidates), len(evident)), least)


def at_one_level(criterion: Criterion, charge: float) -> Criterion:
    """With this charge for one column, and for a category the χ² point at the same level.

    The whole charge for each of its levels would test a category far more strictly than a number.
    """
    from scipy.special import chdtrc, chdtri

    widths = criterion.objective.widths
    points = np.maximum(chdtri(widths, chdtrc(1, charge)), _LEAST_CHARGES[0] * widths)
    shares = np.where(widths > 1, points / (charge * widths), 1.0)
    return replace(criterion, per_column=charge, columns=criterion.columns * shares)


def _charge(candidates: int, evident: int) -> float:
    from scipy.special import chdtri

    share = max(NOISE_ADMITTED, NOISE_SHARE * (evident - 1)) / max(candidates - evident, 1)
    return max(float(chdtri(1, min(share, 1.0))), _LEAST_CHARGES[0])
