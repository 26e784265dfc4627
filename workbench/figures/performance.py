"""The figures of a model's held-out performance."""

import pandas as pd

from charts.figure import Figure
from charts.performance import calibration_plot, roc_plot
from workbench.figures.features import drawn_rows, sample_note
from workbench.inference.performance import Performance
from workbench.results.naming import Naming, said
from workbench.selection import StudyState

_NAMES = {"predicted": "x", "observed": "y", "false_alarms": "x", "caught": "y"}


def performance_figures(study: StudyState, found: Performance) -> dict[str, tuple[Figure, str]]:
    """By name, each with its caption."""
    groups = (
        "Squares are groups of rows with like predictions, with 95% intervals, and should lie "
        "on the dashed line."
    )
    bins = found.bins.rename(columns=_NAMES)
    if found.roc is None:
        drawn, name = drawn_rows(study), Naming(study).axis(study.response)
        rows = pd.DataFrame({"x": found.predicted[drawn], "y": found.observed[drawn]})
        is_share = study.family.readout(study.outcome).is_chance
        figure = calibration_plot(
            rows, bins, "Predicted when held out", f"Observed {name}", is_share
        )
        return {
            "calibration": (
                figure,
                f"Observed against predicted. {groups} {sample_note(study)}".strip(),
            )
        }
    when = "" if found.horizon is None else f" by time {said(found.horizon)}"
    none = pd.DataFrame({"x": [], "y": []}, dtype=float)
    figure = calibration_plot(none, bins, f"Predicted chance{when}", "Observed share", True)
    roc = (
        f"The ROC curve{when} on held-out rows. Its band is the 95% interval of the share caught "
        "at each cut-off."
    )
    return {
        "calibration": (figure, f"Calibration on held-out rows. {groups}"),
        "roc": (roc_plot(found.roc.rename(columns=_NAMES)), roc),
    }
