"""Step 6's predictions: for one imagined row, and for a file of new rows."""

import numpy as np
import pandas as pd
import streamlit as st

from workbench.export.spreadsheet import csv_bytes
from workbench.inference.comparison import Comparison
from workbench.inference.performance import horizon_of, why_no_horizon
from workbench.inference.prediction import needed_variables, predict, predict_changed, read_for
from workbench.messages.wording import counted
from workbench.models.variables import Variable
from workbench.results.naming import Naming
from workbench.results.sentences.prediction import prediction_sentence
from workbench.selection import StudyState
from workbench.ui.steps import model_performance
from workbench.ui.steps.frame import aside, say
from workbench.ui.text import bullets, literal, problems_shown
from workbench.ui.uploads import upload
from workbench.ui.view import view
from workbench.ui.widgets import remembered

_MOST_FIELDS, _ROWS_SHOWN = 24, 200


def show(comparison: Comparison) -> None:
    what_if, file = st.columns(2, gap="large")
    with what_if:
        fit = comparison.after.fit
        if fit.family.follow_up(fit.outcome) and not fit.shrinkage:
            model_performance.horizon(comparison.study)
        if len(comparison.study.kept_names) <= _MOST_FIELDS:
            _what_if(comparison)
    with file:
        upload(
            "Score a file of new rows",
            "new_rows",
            lambda *given: setattr(view(), "new_rows", given),
        )
        if view().new_rows:
            with problems_shown():
                _scored(comparison)


def _what_if(comparison: Comparison) -> None:
    study, row = comparison.study, {}
    answer, naming = st.container(gap="xsmall"), Naming(study)
    with st.container(horizontal=True, gap="xsmall"):
        for variable in needed_variables(comparison.after.fit):
            key = f"what_if_{study.token}_{list(study.table.kinds).index(variable.name)}"
            row[variable.name] = [_field(variable, literal(naming.axis(variable.name)), key)]
    found = predict_changed(study, pd.DataFrame(row, index=[0]), at=_horizon(study)).iloc[0]
    with answer:
        say(prediction_sentence(study, found))
        if found["note"] and pd.notna(found["prediction"]):
            aside(f"{found['note']}.")


def _horizon(study: StudyState) -> float | None:
    return None if why_no_horizon(study.outcome) else horizon_of(study)


def _field(variable: Variable, label: str, key: str) -> object:
    """It starts at the commonest level, or the median."""
    if variable.is_indicator:
        usual = int(np.bincount(variable.values.astype(np.intp)).argmax())
        return st.selectbox(label, variable.levels or (0, 1), usual, key=key, width=160)
    median = float(f"{variable.scale.inverse(np.median(variable.values)):.6g}")
    return st.number_input(label, value=median, format="%g", key=key, width=160)


def _scored(comparison: Comparison) -> None:
    study, given = comparison.study, view().new_rows
    assert given is not None
    table = remembered(
        "new rows",
        (study.token, study.terms, id(given)),
        lambda: read_for(study, given[1], given[0]),
    )
    found = remembered(
        "predictions", (study, table), lambda: predict(study, table, _horizon(study))
    )
    scored, noted = int(found["prediction"].notna().sum()), int((found["note"] != "").sum())
    say(
        f"'{table.name}': {scored:,} of {counted(len(found), 'row')} got a prediction"
        + f", and {noted:,} a note." * bool(noted)
        + "." * (not noted)
    )
    st.dataframe(found.head(_ROWS_SHOWN), height=220)
    both = pd.concat([table.frame, found.reset_index(drop=True)], axis=1)
    st.download_button(
        "The rows with their predictions",
        lambda: csv_bytes(both),
        "predictions.csv",
        key="predictions_csv",
        on_click="ignore",
        icon=":material/download:",
    )
    if table.notices:
        st.caption(bullets(notice.finding for notice in table.notices))
