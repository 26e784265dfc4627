"""The kind of sampling that a study's options describe."""

from dataclasses import replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.wording import listed
from workbench.models.design import Design
from workbench.models.families import Family
from workbench.models.families.mixed import problem_of
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import EXACT_FIT, Solution
from workbench.models.reml import MOST_IN_SECOND
from workbench.models.sampling.base import Sampling
from workbench.models.sampling.groups import Groups
from workbench.models.sampling.independent import IndependentRows
from workbench.models.sampling.random_effects import RandomEffects
from workbench.models.sampling.series import Series
from workbench.models.sampling.strata import Strata
from workbench.models.sampling.within import Within
from workbench.models.variables import Variable
from workbench.selection.options import STUDY_OPTIONS, Options
from workbench.selection.preparation.cells import Cells, is_numeric, levels_of
from workbench.selection.preparation.codings import NumberCoding, scale_of


def unweighted_sampling(cells: Cells, options: Options) -> Sampling:
    """Enough to split the rows, before any is known to be usable."""
    rows = len(cells.row_numbers)
    if options.random:
        factors = tuple(_labels(cells, name) for name in options.random)
        return RandomEffects(rows, None, _outer(factors), factors, None)
    if options.within:
        return Within(rows, None, _labels(cells, options.within), options.cluster is not None)
    if options.strata:
        return _strata(cells, options.strata, options.cluster)
    if options.time:
        return Series(rows, None, _times(cells, options.time))
    if options.cluster is None:
        return IndependentRows(rows, None)
    return Groups(rows, None, _labels(cells, options.cluster))


def sampling_in(cells: Cells, options: Options, family: Family) -> Sampling:
    sampling = unweighted_sampling(cells, options)
    if sampling.unit_count < 2:
        name = options.cluster or options.within or options.random[0]
        raise WorkbenchError(f"'{name}' has only one group in these rows, and errors need several.")
    if isinstance(sampling, Within):
        _require_repeats(sampling.labels)
        # A panel's rows stay alike once their level is gone. Conditional likelihoods assume not.
        is_clustered = sampling.is_clustered or sampling.family_for(family).is_clustered_within
        return replace(sampling, is_clustered=is_clustered)
    if isinstance(sampling, RandomEffects):
        return _checked(sampling, cells, options)
    if options.weights is None:
        return replace(sampling, repeats=cells.repeats)
    return replace(sampling, weights=cells.amounts(options.weights, STUDY_OPTIONS["weights"].role))


def whitened(design: Design) -> Design:
    """A mixed model's search needs the groups' variances, from the model with all features."""
    sampling = design.outcome.sampling
    if not isinstance(sampling, RandomEffects):
        return design
    alone = replace(sampling, slope=None)
    rough = replace(design, outcome=replace(design.outcome, sampling=alone))
    rough = rough if len(design.labels) < design.rows / 2 else rough.only(())
    solution = Solution.of(DesignQR.of(rough), np.arange(len(rough.terms)))
    if solution.unexplained < EXACT_FIT:
        return design
    found = problem_of(rough, solution).ratios()
    sampling = replace(sampling, ratios=tuple(found[one.name] for one in sampling.factors))
    return replace(design, outcome=replace(design.outcome, sampling=sampling))


def _labels(cells: Cells, name: str) -> Variable:
    table = Cells(cells.table)
    groups = table.places(name)
    table.refuse(name, "blank", groups < 0, "Every row needs its group.")
    return Variable(name, groups[cells.rows])


def _outer(factors: tuple[Variable, ...]) -> Variable:
    first, last = factors[0], factors[-1]
    pairs = len(
        np.unique(first.values.astype(np.int64) * (int(last.values.max()) + 1) + last.values)
    )
    return last if pairs == len(np.unique(first.values)) else first


def _require_repeats(groups: Variable) -> None:
    if np.bincount(groups.values).max() == 1:
        raise WorkbenchError(
            f"Every group of '{groups.name}' has only one row, so nothing tells a group from its "
            "rows. Choose a column whose values repeat. If the repeats are in columns, stack them."
        )


def _checked(sampling: RandomEffects, cells: Cells, options: Options) -> RandomEffects:
    for factor in sampling.factors:
        _require_repeats(factor)
    if options.slope:
        if not is_numeric(cells.column(options.slope)) or cells.blank(options.slope).any():
            raise WorkbenchError(
                f"A random slope needs numbers with no blank, unlike '{options.slope}'."
            )
        slope = NumberCoding(options.slope, scale_of(options.slope, options)).encode(cells)
        sampling = replace(sampling, slope=slope)
    sizes, (first, *other) = sampling.structure.sizes, sampling.structure.eliminated_first
    if min(sizes.values()) < 2:
        raise WorkbenchError(
            f"'{min(sizes, key=sizes.__getitem__)}' has only one group in these rows."
        )
    if options.slope and 2 * sizes[first] >= sampling.rows:
        raise WorkbenchError(
            f"A random slope needs more than two rows in each group of '{first}'. Take it away."
        )
    if other and sizes[other[0]] > MOST_IN_SECOND:
        raise WorkbenchError(
            f"'{other[0]}' has {sizes[other[0]]:,} groups, and the second column of random levels "
            f"may have {MOST_IN_SECOND}. Name the outer groups for cluster-robust errors instead."
        )
    return sampling


def _strata(cells: Cells, name: str, cluster: str | None) -> Strata:
    whole = Cells(cells.table)
    strata = _labels(whole, name).values.astype(np.int64)
    own = _labels(whole, cluster).values if cluster else np.arange(len(strata))
    _, first, units = np.unique(
        strata * (int(own.max()) + 1) + own, return_index=True, return_inverse=True
    )
    sizes = np.bincount(strata[first])
    if len(lonely := np.flatnonzero(sizes == 1)):
        levels = levels_of(cells.column(name))
        raise WorkbenchError(
            f"The stratum {listed([levels[one] for one in lonely], 4)} of '{name}' has only one "
            "sampling unit, which gives no variance. Recode it to join a similar stratum."
        )
    labels, at = Variable(cluster or "", units[cells.rows]), strata[cells.rows]
    return Strata(len(at), None, labels, Variable(name, at), sizes)


def _times(cells: Cells, name: str) -> Variable:
    column, whole = cells.column(name), Cells(cells.table)
    if column.dtype.kind not in "iufM":
        raise WorkbenchError(
            f"'{name}' cannot be the order in time: it holds neither numbers nor dates."
        )
    whole.refuse(
        name, "blank", column.isna().to_numpy(), "Fill in those times, or leave the rows out."
    )
    remedy = "A series has one row for each time. For several series, compare within their groups."
    whole.refuse(name, "repeated", column.duplicated().to_numpy(), remedy)
    return Variable(name, cells.places(name))
