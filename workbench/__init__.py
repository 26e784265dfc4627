"""Feature Workbench: from a table to a small linear model that you can explain."""

import importlib
from typing import TYPE_CHECKING

from workbench.errors import WorkbenchError
from workbench.runtime import notebook

if TYPE_CHECKING:
    from workbench.layouts.arranged_radviz import arrange_radviz
    from workbench.layouts.picasso import place_on_grid
    from workbench.layouts.radviz import radviz
    from workbench.layouts.seriation import seriate
    from workbench.study import Study
    from workbench.tables import read_table

__all__ = [
    "Study",
    "WorkbenchError",
    "arrange_radviz",
    "place_on_grid",
    "radviz",
    "read_table",
    "seriate",
]

# Imported on first use, so that the launcher can open the browser while pandas loads.
_HOMES = {
    "Study": "study",
    "arrange_radviz": "layouts.arranged_radviz",
    "place_on_grid": "layouts.picasso",
    "radviz": "layouts.radviz",
    "read_table": "tables",
    "seriate": "layouts.seriation",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'workbench' has no attribute '{name}'")
    return getattr(importlib.import_module(f"workbench.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


notebook.display_with(lambda value: importlib.import_module("workbench.export.cell").html(value))
