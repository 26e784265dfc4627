"""What a study holds: its options and decisions, and the rules that suggest them."""

from workbench.selection.decisions import Action, Decision, Step
from workbench.selection.options import Options
from workbench.selection.settings import Reporting, RuleSettings
from workbench.selection.state import StudyState

__all__ = ["Action", "Decision", "Options", "Reporting", "RuleSettings", "Step", "StudyState"]
