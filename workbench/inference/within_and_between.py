"""Whether a feature's slope within groups differs from its slope between them (Mundlak's test)."""

from dataclasses import dataclass

import numpy as np

from workbench.models.fit import Fit
from workbench.models.sampling.groups import Groups
from workbench.models.sampling.strata import Strata

_FEWEST_GROUPS, _LEVEL, _MOST_CELLS = 10, 0.01, 5_000_000
# The least share of a column's variance that each side must have.
_VARIES = 0.02


@dataclass(frozen=True)
class Split:
    """Slopes of least squares on the family's `response`."""

    feature: str
    groups: str
    within: float
    between: float

    @property
    def is_reversed(self) -> bool:
        small, large = sorted([abs(self.within), abs(self.between)])
        return self.within * self.between < 0 and small > large / 4


def differing_slopes(fit: Fit) -> list[Split]:
    from scipy.special import stdtr

    design, sampling = fit.design, fit.outcome.sampling
    if not isinstance(sampling, Groups) or isinstance(sampling, Strata):
        return []
    # Matching fixes each set's outcomes, so a slope between the sets would be an artefact.
    if sampling.absorbed and not fit.family.is_clustered_within:
        return []
    count, width = sampling.unit_count, len(design.labels)
    if (
        count < max(_FEWEST_GROUPS, 2 * width + 4)
        or design.rows * width > _MOST_CELLS
        or fit.family.is_exact(fit)
    ):
        return []
    matrix = design.matrix()[:, 1:]
    spreads = matrix.std(axis=0).clip(min=1e-300)
    matrix = (matrix - matrix.mean(axis=0)) / spreads
    means = (sampling.by_unit(matrix) / np.bincount(sampling.units)[:, None])[sampling.units, :-1]
    shares = means.var(axis=0)
    both = np.flatnonzero((shares > _VARIES) & (shares < 1 - _VARIES))
    columns = np.column_stack([matrix[:, :-1], means[:, both]])
    inverse = np.linalg.pinv(columns.T @ columns, hermitian=True)
    slopes = inverse @ columns.T @ matrix[:, -1]
    pulls = sampling.by_unit(columns * (matrix[:, -1] - columns @ slopes)[:, None]) @ inverse
    df = count - len(both) - 1
    errors = np.sqrt(np.sum(pulls**2, axis=0) * count / df).clip(min=1e-300)
    found, owners = [], np.repeat(np.arange(len(design.terms)), design.widths)
    for place, column in enumerate(both, width):
        term, within, gap = design.terms[owners[column]], slopes[column], slopes[place]
        is_clear = 2 * stdtr(df, -abs(gap) / errors[place]) < _LEVEL / len(both)
        if is_clear and abs(gap) > abs(within) / 2 and term.width == 1 and not term.is_shape:
            unit = spreads[-1] / spreads[column]
            found.append(
                Split(term.name, sampling.labels.name, unit * within, unit * (within + gap))
            )
    return found
