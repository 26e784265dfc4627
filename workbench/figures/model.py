"""The figures of the model step: coefficients, checks and stability."""

import math

import numpy as np
import pandas as pd

from charts.checks import check_plot
from charts.coefficients import coefficient_plot
from charts.figure import Figure
from charts.labels import shorten
from charts.stability import stability_bars
from workbench.figures.features import drawn_rows
from workbench.inference.comparison import Comparison
from workbench.inference.model import Coefficient
from workbench.messages.wording import number, percent
from workbench.models.diagnostics import CheckPlot, Diagnosis, binned
from workbench.results import tabulation
from workbench.results.changes import Change, term_changes
from workbench.results.naming import Naming
from workbench.selection import StudyState

_MOST_TERMS = 45
_MOST_WITH_DROPPED = 30
_ENDS = ["estimate", "low", "high", "wide_low", "wide_high"]

Row = tuple[Coefficient, dict[int, Coefficient | None], bool]


def _rows(comparison: Comparison) -> tuple[list[Row], str]:
    """The terms on show, the kept ones first, and what was left out."""

    def by_size(rows: list[Row]) -> list[Row]:
        """A category's levels stay together."""
        sizes: dict[str, float] = {}
        for term, _, _ in rows:
            size = abs(float(np.nan_to_num(term.estimate * term.shown_scale)))
            sizes[term.feature] = max(sizes.get(term.feature, 0.0), size)
        return sorted(rows, key=lambda row: (-sizes[row[0].feature], row[0].feature))

    def marks(change: Change) -> dict[int, Coefficient | None]:
        is_curved = (change.after.feature,) in comparison.study.shapes
        return {0: change.before} | ({} if is_curved else {1: change.after, 2: change.confirmed})

    kept: list[Row] = [(change.after, marks(change), True) for change in term_changes(comparison)]
    before, gone = comparison.before, comparison.study.dropped
    dropped: list[Row] = [
        (t, {0: t}, False)
        for t in (before.terms if before else ())
        if t.feature in gone and not math.isnan(t.estimate)
    ]
    kept = by_size(kept)
    if len(kept) > _MOST_TERMS:
        return kept[:_MOST_TERMS], f"Drawn: the first {_MOST_TERMS} of {len(kept):,} kept terms."
    if dropped and len(kept) + len(dropped) > _MOST_WITH_DROPPED:
        return kept, f"Not drawn: {len(dropped):,} terms of the dropped features."
    return kept + by_size(dropped), ""


def coefficient_figure(comparison: Comparison) -> tuple[Figure, str]:
    """The figure and its caption."""
    family, standardised = comparison.after.family, comparison.reporting.standardised
    rows, omitted = _rows(comparison)
    pattern = "z.2f" if standardised and not family.ratio else ".3g"
    marks, terms, naming = [], [], Naming(comparison.study)
    for place, (term, by_model, kept) in enumerate(rows):
        for model, one in by_model.items():
            if one and not math.isnan(one.estimate):
                convert = tabulation.converter(one, family, standardised)
                interval = tabulation.interval_text(one.ci, convert, pattern)
                reading = f"{number(convert(one.estimate), pattern)} ({interval})"
                scale = one.shown_scale if standardised else 1.0
                ends = [scale * end for end in (one.estimate, *one.ci, *one.adjusted_ci)]
                marks.append((place, model, term.term, reading, *ends))
        printed = by_model.get(2) if comparison.confirmed else term
        value = (
            tabulation.converter(printed, family, standardised)(printed.estimate)
            if printed
            else math.nan
        )
        text = "no estimate" if math.isnan(value) else number(value, pattern)
        text = "curved" if kept and 1 not in by_model else text
        terms.append((_label(term, naming), kept, text if kept else "dropped"))
    frame = pd.DataFrame(marks, columns=["row", "model", "term", "reading", *_ENDS])
    frame[_ENDS] = frame[_ENDS].astype(float)
    title = tabulation.estimate_name(family, standardised)
    if not standardised:
        reach = frame[_ENDS].abs().max(axis=1).groupby(frame["row"]).transform("max")
        frame[_ENDS] = frame[_ENDS].div(reach, axis=0)
        title += "; each row has its own scale"
    elif family.ratio:
        frame[_ENDS] = np.exp(frame[_ENDS].clip(-20, 20))
    titles = (tabulation.ALL, tabulation.SELECTED, tabulation.CONFIRMED)
    models = {i: name for i, name in enumerate(titles) if i == 1 or (frame["model"] == i).any()}
    scale_name = "own" if not standardised else "log" if family.ratio else "linear"
    labels = pd.DataFrame(terms, columns=["label", "kept", "text"])
    figure = coefficient_plot(frame, labels, models, title, scale_name)
    return figure, f"{_caption(comparison)} {omitted}".strip()


def _label(term: Coefficient, naming: Naming) -> tuple[str, ...]:
    """Ever shorter forms. A cut in the middle would lose the level, which tells rows apart."""
    if term.level is None or term.reference is None:
        return (naming.modelled(term.feature),)
    feature, level, reference = naming.plain(term.feature), term.level, term.reference
    return (
        f"{feature}: {level} vs {reference}",
        f"{shorten(feature, 20)}: {shorten(level, 24)} vs {shorten(reference, 12)}",
        f"{shorten(feature, 14)}: {shorten(level, 12)} vs {shorten(reference, 12)}",
        f"{shorten(feature, 9)}: {shorten(level, 12)}",
    )


def _caption(comparison: Comparison) -> str:
    errors, reporting = (
        "" if comparison.errors == "classical" else f" ({comparison.errors})",
        comparison.reporting,
    )
    caption = f"Thick lines: ordinary {percent(reporting.level)} intervals{errors}"
    caption += ", exploratory for the selection." if comparison.study.is_selected else "."
    if comparison.adjustment:
        caption += " Thin whiskers: selection-adjusted."
    caption += (
        f" Numbers: the {'confirmed' if comparison.confirmed else 'selected'} model's estimates."
    )
    if comparison.study.shapes:
        caption += " Curves and interactions are in the effect plots."
    design = comparison.after.fit.design
    if reporting.standardised and any(variable.is_one_step for variable in design.variables):
        caption += " A level or a yes/no code is shown whole, and not per standard deviation."
    return caption


def check_figures(study: StudyState, diagnosis: Diagnosis) -> dict[str, Figure]:
    """By the key of each check that has one."""
    own = {check.key: _own_plot(check.plot) for check in diagnosis.checks if check.plot}
    return (_row_plots(study, diagnosis) if "cook" in diagnosis.rows else {}) | own


def _own_plot(plot: CheckPlot) -> Figure:
    points, guide = (
        pd.DataFrame(np.asarray(p), columns=["x", "y"]) for p in (plot.points, plot.guide)
    )
    return check_plot(points.assign(row="a group", label=""), guide, plot.x_title, plot.y_title)


def _row_plots(study: StudyState, diagnosis: Diagnosis) -> dict[str, Figure]:
    everything = diagnosis.rows
    # A sample must not hide the rows that the verdicts name.
    extremes = [everything[field].abs().nlargest(10).index for field in ("cook", "studentised")]
    rows = everything.iloc[np.unique(np.concatenate([drawn_rows(study), *extremes]))]
    named = rows["row"].astype(str).where(rows.index.isin(extremes[0][:3]), "")
    means = binned(everything)

    def plot(x: pd.Series, y: pd.Series, guide: object, x_title: str, y_title: str) -> Figure:
        points = pd.DataFrame({"x": x, "y": y, "row": rows["row"], "label": named}).dropna()
        return check_plot(points, pd.DataFrame(guide, columns=["x", "y"]), x_title, y_title)  # type: ignore[call-overload]

    figures = {
        "influence": plot(rows["row"], rows["cook"], [], "Row in the file", "Cook's distance")
    }
    if "quantile" not in everything:
        observed = means["fitted"] + means["residual"]
        points = pd.DataFrame({"x": means["fitted"], "y": observed, "row": "a group", "label": ""})
        diagonal = pd.DataFrame({"x": [0, 1], "y": [0, 1]})
        return figures | {
            "calibration": check_plot(points, diagonal, "Predicted share", "Observed share")
        }
    spread = everything.assign(residual=np.sqrt(everything["studentised"].abs()))
    ends = [[end, end] for end in (rows["quantile"].min(), rows["quantile"].max())]
    trend, spread_trend = (m[["fitted", "residual"]].to_numpy() for m in (means, binned(spread)))
    return figures | {
        "fitted": plot(rows["fitted"], rows["residual"], trend, "Fitted value", "Residual"),
        "normal": plot(
            rows["quantile"], rows["studentised"], ends, "Normal quantile", "Studentised residual"
        ),
        "spread": plot(
            rows["fitted"],
            spread["residual"][rows.index],
            spread_trend,
            "Fitted value",
            "√|studentised residual|",
        ),
    }


def stability_figure(study: StudyState, shares: pd.Series) -> Figure:
    """The kept features first, then the dropped ones that survive most often."""
    features = pd.DataFrame({"share": shares, "kept": shares.index.isin(study.kept_names)})
    features = features.sort_values(["kept", "share"], ascending=False).head(30)
    return stability_bars(features.reset_index(names="feature"))
