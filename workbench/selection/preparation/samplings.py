"""The kind of sampling that a study's options describe."""

from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.models.sampling.base import Sampling
from workbench.models.sampling.groups import Groups
from workbench.models.sampling.independent import IndependentRows
from workbench.models.variables import Variable
from workbench.selection.options import STUDY_OPTIONS, Options
from workbench.selection.preparation.cells import Cells


def unweighted_sampling(cells: Cells, options: Options) -> Sampling:
    """Enough to split the rows, before any is known to be usable."""
    rows = len(cells.row_numbers)
    if options.cluster is None:
        return IndependentRows(rows, None)
    table = Cells(cells.table)
    groups = table.places(options.cluster)
    table.refuse(options.cluster, "blank", groups < 0, "Every row needs its group.")
    return Groups(rows, None, Variable(options.cluster, groups[cells.rows]))


def sampling_in(cells: Cells, options: Options) -> Sampling:
    sampling = unweighted_sampling(cells, options)
    if sampling.unit_count < 2:
        raise WorkbenchError(
            f"'{options.cluster}' has only one group in these rows, and errors need several."
        )
    if options.weights is None:
        return sampling
    return replace(sampling, weights=cells.amounts(options.weights, STUDY_OPTIONS["weights"].role))
