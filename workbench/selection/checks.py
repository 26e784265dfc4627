"""The checks of the selected model, on the rows that the selection saw."""

from workbench.memory import room_for
from workbench.models.design import piece_bytes
from workbench.models.diagnostics import Diagnosis, diagnose_linear, diagnose_logistic
from workbench.selection.study import Study

UNAVAILABLE = (
    "This model cannot be checked: it fits exactly, separates the outcomes, or leaves fewer than "
    "three residual degrees of freedom."
)


def diagnose(study: Study) -> Diagnosis | None:
    analysis = study.analysis

    def compute() -> Diagnosis | None:
        solution = analysis.solve(study.kept_names)
        if solution is None:
            return None
        rows = analysis.design.rows
        with room_for(240 * rows + 6 * piece_bytes(rows, solution.rank), "Checking the model"):
            if analysis.design.binary:
                return diagnose_logistic(analysis.design, solution, analysis.logistic(solution))
            return diagnose_linear(analysis.design, solution)

    return analysis.cache.get(("diagnosis", study.kept_names), compute, most=1)
