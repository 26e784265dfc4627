"""The selected model's predictions for new rows."""

import math
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.inference.comparison import selected_fit
from workbench.messages.wording import number
from workbench.models.arrays import Flags, Floats
from workbench.models.design import Design
from workbench.models.families.baseline import require_horizon, risks
from workbench.models.fit import Fit
from workbench.models.variables import Variable
from workbench.runtime.memory import room_for
from workbench.selection.preparation.new_rows import NewRows, read_new_rows
from workbench.selection.state import StudyState
from workbench.tables import Table
from workbench.tables.changes.new_rows import replayed


def predict(study: StudyState, new: Table | pd.DataFrame, at: float | None = None) -> pd.DataFrame:
    """For rows as the file had them. The table's changes are made on them first."""
    units = new.units if isinstance(new, Table) else {}
    if isinstance(new, Table):
        new = new.frame.set_axis(pd.Index(new.row_numbers, name="row"))
    if not isinstance(new, pd.DataFrame):
        raise WorkbenchError("New rows must be a DataFrame or the result of read_table.")
    wanted = [variable.name for variable in needed_variables(selected_fit(study))]
    again = replayed(
        study.table, new, wanted, [study.response, *study.options.response_roles.values()]
    )
    found = predict_changed(study, again.frame, again.unmet, at)
    old = study.table.as_read.units
    for name in sorted(study.table.with_sources(wanted).intersection(old, units)):
        if _unit_key(old[name]) != _unit_key(units[name]):
            found[found.columns.drop("note")] = np.nan
            found["note"] = (
                f"no prediction: '{name}' is in {units[name]}, and the model was fitted on "
                f"{old[name]}. Convert the values first"
            )
    for name in again.stacked_by:
        found.insert(0, name + "_" * (name in found), again.frame[name].to_numpy())
    return found


def _unit_key(unit: str) -> str:
    """One spelling of each: "lbs" is "lb", and "µg" is "ug"."""
    unit = re.sub("[µμ]", "u", unit).replace("l", "L").replace(" ", "")
    unit = unit.removesuffix("s") if unit[2:] else unit
    return {"hr": "h", "hour": "h", "sec": "s", "second": "s", "yr": "year", "minute": "min"}.get(
        unit, unit
    )


def predict_changed(
    study: StudyState,
    new: pd.DataFrame,
    unmet: Mapping[str, Flags] | None = None,
    at: float | None = None,
) -> pd.DataFrame:
    """`low` and `high` bound the mean, and `new_low` and `new_high` one new row."""
    fit = selected_fit(study)
    with room_for(len(new) * (48 * len(fit.coefficients) * len(fit.places) + 200), "Predicting"):
        rows = NewRows.of(new, study.table, needed_variables(fit), study.analysis.prepared.codings)
        _note_ranges(rows, fit)
        for condition, outside in (unmet or {}).items():
            rows.note(
                outside, f"the model was fitted only on rows where {condition}, unlike this one"
            )
        basis = fit.basis_rows(rows.values, len(new))
        etas = fit.predictors(basis) + sum(rows.values[one.name] for one in _offsets(fit))
        columns = fit.family.predictions(fit, basis, etas, study.reporting.level)
        if at is not None:
            columns |= risks(fit, basis, require_horizon(fit.outcome, at), study.reporting.level)
    rows.note(
        rows.usable & np.isnan(columns["low"]), "no interval: it rests on a term that has none"
    )
    if note := fit.family.prediction_note:
        rows.note(rows.usable, note)
    found = pd.DataFrame(columns, index=new.index)
    found[~rows.usable] = np.nan
    found = found.assign(note=["; ".join(rows.notes.get(row, ())) for row in range(len(new))])
    if fit.family.mean_readout(fit.outcome) is None:
        return found
    factor = study.rowset.cache.get(("mean factor", fit), lambda: mean_factor(fit))
    return found.assign(mean=factor * found["prediction"])


def fitted_means(fit: Fit, rows: Design) -> Floats | float:
    """In the response's own units. NaN where the model has no one mean."""
    readout = fit.family.mean_readout(fit.outcome)
    # A fold that lacks a rating has another mean.
    if readout is None or len(readout.mix) != len(fit.places):
        return math.nan
    etas = fit.predictors(fit.basis_rows(rows.values(), rows.rows)) + rows.outcome.offset
    found = readout.constant + readout.mix @ fit.family.mean(etas)
    return np.asarray(mean_factor(fit) * readout.transform.inverse(found))


def mean_factor(fit: Fit) -> float:
    """From a logged response's geometric mean to its arithmetic one, so that the means add up."""
    observed, weights = fit.outcome.observed, fit.outcome.row_weights
    if observed.scale.keeps_units:
        return 1.0
    return float(
        weights @ observed.in_own_units / (weights @ observed.scale.inverse(fit.linear_predictor()))
    )


def needed_variables(fit: Fit) -> list[Variable]:
    return fit.design.variables + _offsets(fit)


def _offsets(fit: Fit) -> list[Variable]:
    """A ratio between two rows is for the same exposure."""
    return [] if fit.family.readout(fit.outcome).scale.is_ratio else fit.outcome.offsets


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
            f"'{variable.name}' is outside the range seen "
            f"({number(low, '.6g')} to {number(high, '.6g')}), so {done}",
        )
