"""What a suggested logarithm, or a merging of rare levels, would do to the rows."""

from collections.abc import Sequence

from charts.figure import Figure
from workbench.figures.features import distribution_figure, scatter_figure
from workbench.selection import Action, Decision, StudyState

_HEIGHT = 330


def before_and_after(
    now: StudyState, then: StudyState, decisions: Sequence[Decision], column: str
) -> list[Figure]:
    """`then` has taken the decisions. The response is drawn against its closest feature."""
    if any(one.feature == column and one.action is Action.MERGE for one in decisions):
        return [distribution_figure(study, column, _HEIGHT) for study in (now, then)]
    across = (
        then.analysis.most_relevant(then.kept_names or then.features)[0]
        if column == now.response
        else column
    )
    return [scatter_figure(study, across, height=_HEIGHT) for study in (now, then)]
