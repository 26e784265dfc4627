"""The selected model again, with the single rows that the person left out."""

from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.inference.comparison import Comparison
from workbench.selection.analysis import Analysis
from workbench.tables.changes import LeaveOut, changed


def with_left_out_rows(comparison: Comparison) -> Comparison | WorkbenchError | None:
    """The same decisions with those rows, or why that fails. None if no row was left out."""
    study = comparison.study
    others = [change for change in study.table.changes if not isinstance(change, LeaveOut)]
    if len(others) == len(study.table.steps):
        return None

    def compute() -> Comparison | WorkbenchError:
        try:
            table = changed(study.table, others, strict=False)
            # The rows may tip a kept column over a limit, or bring a constant one to life.
            aside = tuple(entry.column for entry in study.analysis.prepared.set_aside)
            options = replace(
                study.options,
                include=study.features,
                ignore=tuple(n for n in aside if n not in study.options.roles.values()),
            )
            analysis = study.plain.cache.get(
                ("with left out rows",), lambda: Analysis(table, study.response, options), most=1
            )
            return Comparison.of(replace(study, plain=analysis, look=None))
        except WorkbenchError as problem:
            return problem

    return study.analysis.cache.get(("left out", study.decisions, study.reporting), compute, most=1)
