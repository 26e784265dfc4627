"""Effect plots: the model's mean response along each feature, with the rows behind it."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from charts.effects import MOST_LINES, Panel, Scale, effect_panels
from charts.figure import Figure
from workbench.inference.averaging import Averager, contrasts
from workbench.inference.comparison import Comparison
from workbench.inference.effects import effects_of
from workbench.inference.feature_block import FeatureBlock
from workbench.inference.interval_advice import interval_kind, widening_of
from workbench.inference.widening import Widening
from workbench.messages.wording import percent
from workbench.models.arrays import Floats
from workbench.models.families.readout import Readout, RowMarks
from workbench.models.fit import Fit
from workbench.models.shapes import Shape
from workbench.models.variables import Variable
from workbench.results.naming import Naming, said
from workbench.selection import StudyState
from workbench.selection.rules.shapes import preview_fit

_ROWS_AVERAGED, _ROWS_DRAWN, _STEPS, _MOST_PANELS = 2000, 250, 30, 16
Lines = dict[str, tuple[dict[str, float], Readout]]
Drawn = tuple[Panel, pd.DataFrame, pd.DataFrame]


def effects_figure(comparison: Comparison, columns: int = 4) -> tuple[Figure, str]:
    """The figure and its caption. The largest effect comes first, and the interactions last."""
    study, model = comparison.study, comparison.reported
    features = [
        (name,) for name in dict.fromkeys(effect.feature for effect in effects_of(comparison))
    ]
    wanted = [*features[:_MOST_PANELS], *(shape for shape in study.shapes if shape[1:])]
    widenings = {shape: widening_of(comparison, model, " ".join(shape)) for shape in wanted}
    plotter = _Plotter(study, model.fit, comparison.block, widenings)
    figure = study.analysis.cache.get(
        ("effect plots", model, study.block, *widenings.items(), columns),
        lambda: plotter.figure(wanted, [""] * len(wanted), (columns, 205, 150)),
    )
    behind = model.family.effect_plot(model.fit.outcome).rows.value
    kind = interval_kind(comparison, model)
    is_apart = study.focused and interval_kind(comparison, model, study.focused) is not kind
    but = " (the ordinary one for the variable of interest)" * bool(is_apart)
    band = f", and its band is the {kind} {percent(comparison.reporting.level)} interval{but}"
    caption = (
        "Each line is the mean prediction with that feature set to each value in turn"
        f"{band * (not model.fit.shrinkage)}. {behind}"
    )
    if model.fit.design.rows > _ROWS_DRAWN:
        caption += f" (a seeded sample of {_ROWS_DRAWN})"
    left_out = f" Drawn: the first {_MOST_PANELS} features." * (len(features) > _MOST_PANELS)
    return figure, f"{caption}.{left_out}"


def shapes_figure(study: StudyState, titles: dict[Shape, str]) -> Figure:
    """`study` has these shapes."""
    fit, count = preview_fit(study.situation), len(titles)
    assert fit is not None
    size = count, min(230, 960 // count - 14), 110
    return _Plotter(study, fit).figure(list(titles), list(titles.values()), size)


def _rounded_out(low: float, high: float) -> tuple[float, float]:
    """A slightly different model keeps the same axis, so the browser can redraw it in place."""
    if not 0 < high - low < np.inf:
        return low, high
    step = 2.0 ** np.floor(np.log2((high - low) / 12))
    return float(np.floor(low / step) * step), float(np.ceil(high / step) * step)


def _codes(variable: Variable) -> tuple[float, ...]:
    """Of a number that stands for two kinds, such as 1 and 2. Nothing lies between those."""
    if variable.levels or not variable.scale.keeps_units or not variable.is_one_step:
        return ()
    low = 0.0 if variable.is_indicator else float(variable.values.min())
    return low, low + 1


def _across(variable: Variable, values: Floats) -> Floats:
    """A panel has its levels at 0, 1 and so on, and a number in its own units."""
    return variable.scale.inverse(values) - min(_codes(variable), default=0.0)


class _Plotter:
    def __init__(
        self,
        study: StudyState,
        fit: Fit,
        block: FeatureBlock | None = None,
        widenings: Mapping[Shape, Widening | None] | None = None,
    ) -> None:
        self._block, self._widenings = block, widenings or {}
        self._fit, self._naming, self._level = fit, Naming(study), study.reporting.level
        self._averager = Averager(fit, study.options.seed, _ROWS_AVERAGED, per_unit=True)
        self._plot, self._headline = (
            fit.family.effect_plot(fit.outcome),
            fit.family.headline(fit.outcome),
        )
        self._random = np.random.default_rng(study.options.seed)

    def figure(
        self, wanted: Sequence[Shape], titles: Sequence[str], size: tuple[int, int, int]
    ) -> Figure:
        panels, outcome = list(map(self._panel, wanted, titles)), self._fit.outcome
        means, rows = pd.concat([one[1] for one in panels]), pd.concat([one[2] for one in panels])
        # One far row, or the flaring end of one band, must not flatten every line.
        low = np.nanmin([means["y"].min(), means["low"].quantile(0.1), rows["y"].quantile(0.01)])
        high = np.nanmax([means["y"].max(), means["high"].quantile(0.9), rows["y"].quantile(0.99)])
        margin = 0.04 * (high - low)
        if self._plot.from_zero:
            low, high, margin = 0.0, min(high, 1.0), 0.0
        title, is_ratio = (
            self._plot.axis or self._naming.axis(outcome.response.name),
            self._headline.scale.is_ratio,
        )
        pattern = "%" if self._headline.is_chance else ".3~g" * is_ratio
        if is_ratio:
            low, high = np.exp(_rounded_out(np.log(low / 1.1), np.log(high * 1.1)))
        else:
            low, high = _rounded_out(low - margin, high + margin)
        return effect_panels(panels, Scale(title, pattern, float(low), float(high), is_ratio), size)

    def _panel(self, shape: Shape, title: str) -> Drawn:
        # A number runs along the axis, and a category makes the lines.
        along, *by = sorted(map(self._variable, shape), key=lambda v: (v.is_one_step, -v.width))
        levels = along.levels or tuple(map(said, _codes(along)))
        grid = (
            np.array(_codes(along) or range(len(levels)), dtype=float)
            if levels
            else np.linspace(along.values.min(), along.values.max(), _STEPS)
        )
        title, legend, lines = self._lines_of(by, title)
        frames = []
        for place, (line, (setting, readout)) in enumerate(lines.items()):
            dodge = 0.5 * ((place + 0.5) / len(lines) - 0.5) if levels else 0.0
            settings = [self._setting(along, value) | setting for value in grid]
            means = self._means(settings, readout, self._widenings.get(shape))
            frames.append(means.assign(x=_across(along, grid) + dodge, line=line))
        panel = Panel(
            title,
            self._naming.axis(along.name),
            levels,
            tuple(filter(None, lines)),
            legend,
        )
        return panel, pd.concat(frames, ignore_index=True), self._rows(along, by, bool(levels))

    def _variable(self, name: str) -> Variable:
        if self._block and name == self._block.name:
            return Variable(name, self._block.scores(self._fit.design.values()))
        return self._fit.design.variable(name)

    def _setting(self, along: Variable, value: float) -> dict[str, float]:
        if self._block and along.name == self._block.name:
            return self._block.setting(value)
        return {along.name: value}

    def _lines_of(self, by: list[Variable], title: str) -> tuple[str, str, Lines]:
        """The panel's title, the legend's, and what each line sets and predicts."""
        if by:
            lines = {name: (one, self._headline) for name, one in self._lines(by[0]).items()}
            return title or self._headline.title, self._naming.axis(by[0].name), lines
        shown = list(self._plot.lines.items())[:: -(-len(self._plot.lines) // MOST_LINES)]
        legend = self._naming.axis(self._fit.outcome.observed.name)
        return title, legend, {name: ({}, readout) for name, readout in shown}

    def _lines(self, by: Variable) -> dict[str, dict[str, float]]:
        if by.levels:
            commonest = np.sort(np.argsort(-np.bincount(by.values), kind="stable")[:MOST_LINES])
            return {by.levels[code]: {by.name: int(code)} for code in commonest}
        return {
            said(float(by.scale.inverse(np.array(value)))): {by.name: value}
            for value in contrasts(by, self._fit.outcome.sampling)[0]
        }

    def _means(
        self, settings: list[dict[str, float]], readout: Readout, widening: Widening | None
    ) -> pd.DataFrame:
        band = self._averager.band(settings, readout, self._level, widening)
        if self._fit.shrinkage:
            band[:, 1:] = band[:, :1]
        return pd.DataFrame(self._headline.transform.inverse(band), columns=["y", "low", "high"])

    def _rows(self, along: Variable, by: list[Variable], jitter: bool) -> pd.DataFrame:
        averager, design = self._averager, self._fit.design
        drawn = self._random.permutation(len(averager.rows))[:_ROWS_DRAWN]
        rows = averager.rows[drawn]
        heights = design.response.values[rows].astype(float)
        if self._plot.rows is RowMarks.TICKS:
            return pd.DataFrame({"x": _across(along, along.values[rows]), "y": np.nan})
        if self._plot.rows is RowMarks.MOVED:
            heights = averager.partial_residuals(
                [*self._setting(along, 0.0), *(v.name for v in by)], drawn
            )
        x = _across(along, along.values[rows]) + jitter * self._random.uniform(-0.3, 0.3, len(rows))
        return pd.DataFrame({"x": x, "y": self._headline.transform.inverse(heights)})
