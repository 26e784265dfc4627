"""The Study, its decisions, and the rules that suggest them."""

from workbench.selection.decisions import Action, Decision, Step
from workbench.selection.settings import Options, Reporting, Rules
from workbench.selection.state import StudyState
from workbench.selection.study import Study

__all__ = ["Action", "Decision", "Options", "Reporting", "Rules", "Step", "Study", "StudyState"]
