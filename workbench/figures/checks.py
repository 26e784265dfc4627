"""The figures of a model's checks, and of the selection's stability."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from charts.checks import check_plot
from charts.figure import Figure
from charts.stability import stability_bars
from workbench.figures.features import drawn_rows
from workbench.models.diagnostics import CheckPlot, Diagnosis, binned
from workbench.runtime.caching import cached_property
from workbench.selection import StudyState


def check_figures(study: StudyState, diagnosis: Diagnosis) -> dict[str, Figure]:
    """By the key of each check that has one."""
    from_rows = _RowPlots(study, diagnosis.rows)
    return {
        check.key: _own_plot(check.plot) if check.plot else _ROW_PLOTS[check.key](from_rows)
        for check in diagnosis.checks
        if check.plot or check.key in _ROW_PLOTS
    }


def _own_plot(plot: CheckPlot) -> Figure:
    points, guide = (
        pd.DataFrame(np.asarray(p), columns=["x", "y"]) for p in (plot.points, plot.guide)
    )
    return check_plot(points.assign(row="a group", label=""), guide, plot.x_title, plot.y_title)


class _RowPlots:
    """For the checks that are drawn from the rows themselves."""

    def __init__(self, study: StudyState, everything: pd.DataFrame) -> None:
        self._study, self._all = study, everything

    @cached_property
    def _rows(self) -> pd.DataFrame:
        # A sample must not hide the rows that the verdicts name.
        fields = (field for field in ("cook", "studentised") if field in self._all)
        extremes = [self._all[field].abs().nlargest(10).index for field in fields]
        rows = self._all.iloc[np.unique(np.concatenate([drawn_rows(self._study), *extremes]))]
        return rows.assign(
            label=rows["row"].astype(str).where(rows.index.isin(extremes[0][:3]), "")
        )

    def _plot(self, x: str, y: pd.Series, guide: ArrayLike, x_title: str, y_title: str) -> Figure:
        points = pd.DataFrame({"x": self._rows[x], "y": y[self._rows.index]}).join(
            self._rows[["row", "label"]]
        )
        line = pd.DataFrame(np.reshape(guide, (-1, 2)), columns=["x", "y"])
        return check_plot(points.dropna(), line, x_title, y_title)

    def _against_fitted(self, y: pd.Series, title: str) -> Figure:
        trend = binned(self._all.assign(residual=y))[["fitted", "residual"]].to_numpy()
        return self._plot("fitted", y, trend, "Fitted value", title)

    def influence(self) -> Figure:
        return self._plot("row", self._all["cook"], [], "Row in the file", "Cook's distance")

    def calibration(self) -> Figure:
        means = binned(self._all)
        points = np.column_stack([means["fitted"], means["fitted"] + means["residual"]])
        return _own_plot(CheckPlot(points, [(0, 0), (1, 1)], "Predicted share", "Observed share"))

    def fitted(self) -> Figure:
        return self._against_fitted(self._all["residual"], "Residual")

    def normal(self) -> Figure:
        ends = [[end, end] for end in (self._rows["quantile"].min(), self._rows["quantile"].max())]
        return self._plot(
            "quantile", self._all["studentised"], ends, "Normal quantile", "Studentised residual"
        )

    def spread(self) -> Figure:
        return self._against_fitted(
            self._all["studentised"].abs() ** 0.5, "√|studentised residual|"
        )


_ROW_PLOTS: dict[str, Callable[[_RowPlots], Figure]] = {
    plot.__name__: plot
    for plot in (
        _RowPlots.influence,
        _RowPlots.calibration,
        _RowPlots.fitted,
        _RowPlots.normal,
        _RowPlots.spread,
    )
}


def stability_figure(study: StudyState, shares: pd.Series) -> Figure:
    """The kept features first, then the dropped ones that survive most often."""
    features = pd.DataFrame({"share": shares, "kept": shares.index.isin(study.kept_names)})
    features = features.sort_values(["kept", "share"], ascending=False).head(30)
    return stability_bars(features.reset_index(names="feature"))
