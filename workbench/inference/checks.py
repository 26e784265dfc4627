"""The checks of the selected model, on the rows that the selection saw."""

from workbench.models.design import piece_bytes
from workbench.models.diagnostics import Diagnosis
from workbench.runtime.memory import room_for
from workbench.selection.state import StudyState

UNAVAILABLE = (
    "This model cannot be checked: it has no feature, fits exactly, separates the outcomes, or "
    "leaves fewer than three residual degrees of freedom."
)


def diagnose(study: StudyState) -> Diagnosis | None:
    analysis, robust = study.analysis, study.reporting.robust

    def compute() -> Diagnosis | None:
        fit = study.rowset.fit(study.terms, robust)
        if fit is None or not fit.rank:
            return None
        rows = analysis.row_count
        with room_for(
            240 * rows
            + 2 * analysis.family.fit_bytes(rows, fit.rank)
            + 6 * piece_bytes(rows, fit.rank),
            "Checking the model",
        ):
            return analysis.family.diagnose(fit)

    return analysis.cache.get(("diagnosis", study.terms, robust), compute, most=1)
