"""The selected model's predictions for new rows."""

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.memory import room_for
from workbench.models.effects import own_units
from workbench.models.fit import Fit
from workbench.selection.fits import selected_fit
from workbench.selection.preparation.new_rows import NewRows, read_new_rows
from workbench.selection.state import StudyState
from workbench.tables import Table


def predict(study: StudyState, new: Table | pd.DataFrame) -> pd.DataFrame:
    """`low` and `high` bound the mean, and `new_low` and `new_high` one new row."""
    if isinstance(new, Table):
        new = new.frame.set_axis(pd.Index(new.row_numbers, name="row"))
    if not isinstance(new, pd.DataFrame):
        raise WorkbenchError("New rows must be a DataFrame or the result of read_table.")
    family, fit = study.analysis.family, selected_fit(study)
    design, critical = fit.design, fit.critical(study.reporting.level)
    with room_for(len(new) * (48 * fit.rank + 200), "Predicting"):
        rows = NewRows.of(new, study.table, design.variables, study.analysis.prepared.medians)
        _note_ranges(rows, fit)
        basis = fit.basis_rows(rows.values, len(new))
        eta, errors = basis @ fit.coefficients, fit.combine(basis)[1]
    rows.note(rows.usable & np.isnan(errors), "no interval: it rests on a term that has none")
    half_widths = {
        "prediction": np.zeros(len(new)),
        "low": -critical * errors,
        "high": critical * errors,
    }
    if family.has_spread:
        sigma = fit.solution.sigma * fit.solution.qr.lengths[-1]
        half = critical * np.hypot(errors, sigma)
        half_widths |= {"new_low": -half, "new_high": half}
    with np.errstate(over="ignore"):
        columns = {
            name: np.where(rows.usable, own_units(design.response, family.mean(eta + half)), np.nan)
            for name, half in half_widths.items()
        }
    notes = ["; ".join(rows.notes.get(row, ())) for row in range(len(new))]
    return pd.DataFrame(columns, index=new.index).assign(note=notes)


def read_for(study: StudyState, content: bytes, name: str) -> Table:
    return read_new_rows(content, name, study.table, selected_fit(study).design.variables)


def _note_ranges(rows: NewRows, fit: Fit) -> None:
    for variable in fit.design.variables:
        if variable.levels:
            continue
        ends = np.array([variable.values.min(), variable.values.max()])
        values, (low, high) = rows.values[variable.name], own_units(variable, ends)
        is_held = variable.name in fit.shaped_ranges
        done = "it was held at the nearer end" if is_held else "its straight line was extended"
        rows.note(
            rows.usable & ((values < ends[0]) | (values > ends[1])),
            f"'{variable.name}' is outside the range seen ({low:.6g} to {high:.6g}), so {done}",
        )
