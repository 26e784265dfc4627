"""Feature Workbench: from a table to a small linear model that you can explain."""

from workbench.errors import WorkbenchError
from workbench.layouts.picasso import place_on_grid
from workbench.layouts.radviz import radviz
from workbench.layouts.seriation import seriate
from workbench.selection import Study
from workbench.tables import read_table

__all__ = ["Study", "WorkbenchError", "place_on_grid", "radviz", "read_table", "seriate"]
