"""The selected model's predictions for new rows."""

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.inference.comparison import selected_fit
from workbench.models.arrays import Floats
from workbench.models.families import Family
from workbench.models.fit import Fit
from workbench.models.transforms import LOG
from workbench.models.variables import Variable
from workbench.runtime.memory import room_for
from workbench.selection.preparation.new_rows import NewRows, read_new_rows
from workbench.selection.state import StudyState
from workbench.tables import Table


def predict(study: StudyState, new: Table | pd.DataFrame) -> pd.DataFrame:
    """`low` and `high` bound the mean, and `new_low` and `new_high` one new row."""
    if isinstance(new, Table):
        new = new.frame.set_axis(pd.Index(new.row_numbers, name="row"))
    if not isinstance(new, pd.DataFrame):
        raise WorkbenchError("New rows must be a DataFrame or the result of read_table.")
    family, fit = study.family, selected_fit(study)
    outcome, variables = fit.design.outcome, needed_variables(fit)
    with room_for(len(new) * (48 * len(fit.coefficients) * len(fit.shifts) + 200), "Predicting"):
        rows = NewRows.of(
            new, study.table, variables, study.analysis.prepared.medians, study.options
        )
        _note_ranges(rows, fit)
        basis = fit.basis_rows(rows.values, len(new))
        eta = basis @ fit.basis_coefficients + (
            rows.values[outcome.exposure.name] if outcome.exposure else 0.0
        )
        way = _by_rating if family.chances(outcome) else _by_link
        columns = way(family, fit, basis, eta, study.reporting.level)
    rows.note(
        rows.usable & np.isnan(columns["low"]), "no interval: it rests on a term that has none"
    )
    found = pd.DataFrame(columns, index=new.index)
    found[~rows.usable] = np.nan
    return found.assign(note=["; ".join(rows.notes.get(row, ())) for row in range(len(new))])


def needed_variables(fit: Fit) -> list[Variable]:
    exposure = fit.design.outcome.exposure
    logged = [exposure.on_scale(LOG)] if exposure else []
    return fit.design.variables + logged


def _by_link(
    family: Family, fit: Fit, basis: Floats, eta: Floats, level: float
) -> dict[str, Floats]:
    weights = fit.at_intercept(basis)
    errors, critical = fit.combine(weights)[1], fit.critical(level, weights)
    ends = {"prediction": eta, "low": eta - critical * errors, "high": eta + critical * errors}
    if family.has_spread:
        half = critical * np.hypot(errors, fit.solution.sigma * fit.solution.qr.lengths[-1])
        ends |= {"new_low": eta - half, "new_high": eta + half}
    shown = np.exp if fit.design.outcome.is_relative else family.mean
    with np.errstate(over="ignore"):
        return {name: shown(values) for name, values in ends.items()}


def _by_rating(
    family: Family, fit: Fit, basis: Floats, eta: Floats, level: float
) -> dict[str, Floats]:
    """The mean rating, with the delta method's interval, and the chance of each."""
    outcome, etas = fit.design.outcome, eta[:, None] + fit.shifts
    readout, above = family.readout(outcome), family.mean(etas)
    slopes = family.mean_slope(etas) * readout.mix
    weights = np.hstack([slopes * basis[:, :1], slopes.sum(axis=1, keepdims=True) * basis[:, 1:]])
    means, half = (
        readout.constant + above @ readout.mix,
        fit.critical(level, weights) * fit.combine(weights)[1],
    )
    low, high = np.clip(
        [means - half, means + half], readout.constant, readout.constant + sum(readout.mix)
    )
    chances = {
        f"chance of {name}": one.constant + above @ one.mix
        for name, one in family.chances(outcome).items()
    }
    return {"prediction": means, "low": low, "high": high, **chances}


def read_for(study: StudyState, content: bytes, name: str) -> Table:
    return read_new_rows(content, name, study.table, needed_variables(selected_fit(study)))


def _note_ranges(rows: NewRows, fit: Fit) -> None:
    for variable in fit.design.variables:
        if variable.levels:
            continue
        ends = np.array([variable.values.min(), variable.values.max()])
        values, (low, high) = rows.values[variable.name], variable.scale.inverse(ends)
        is_held = variable.name in fit.shaped_ranges
        done = "it was held at the nearer end" if is_held else "its straight line was extended"
        rows.note(
            rows.usable & ((values < ends[0]) | (values > ends[1])),
            f"'{variable.name}' is outside the range seen ({low:.6g} to {high:.6g}), so {done}",
        )
