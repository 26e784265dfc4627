"""Feature Workbench: from a table to a small linear model that you can explain."""

from workbench.errors import WorkbenchError

__all__ = ["WorkbenchError"]
