"""Surveys, matched sets, panels and series, as the data show them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.messages.notices import Urgency
from workbench.models.arrays import Indices
from workbench.models.design import Design
from workbench.models.recoding import unused_name
from workbench.selection.options import Options
from workbench.selection.preparation.answers import changing, setting
from workbench.selection.preparation.cells import has_fractions, is_numeric
from workbench.selection.preparation.experiment_questions import split_plot
from workbench.selection.preparation.labels import name_words, repeating_labels
from workbench.selection.preparation.prepared import Prepared
from workbench.selection.preparation.question import Question, advised, ask, insist
from workbench.tables import Kind, Table
from workbench.tables.changes import Derive

_TIMES = {
    "year",
    "yr",
    "time",
    "date",
    "month",
    "week",
    "day",
    "hour",
    "quarter",
    "period",
    "wave",
    "t",
}
_MOST_COLUMNS, _ROWS_EXAMINED, _FEWEST_GROUPS, _FEWEST_IN_SERIES = 100, 20_000, 10, 30
# Of neighbouring residuals. The order of the rows alone is weaker evidence than a column of times.
_ALIKE, _ALIKE_BY_ORDER, _CLEAR, _SLIGHT = 0.25, 0.35, 4.0, 2.5


def design_questions(table: Table, options: Options, prepared: Prepared) -> Iterator[Question]:
    if options.within or options.random or options.time or options.strata or options.frequency:
        return
    taken = {prepared.design.response.name, *options.roles.values(), *options.required}
    others = [name for name in table.kinds if name not in taken]
    if survey := _survey(table, options, others):
        yield survey
    elif len(table.kinds) <= _MOST_COLUMNS and not options.cluster:
        rows, kinds = prepared.rows[:_ROWS_EXAMINED], table.kinds
        frame = table.frame.iloc[slice(len(rows)) if rows[-1] == len(rows) - 1 else rows]
        coarse = (name for name in others if name not in prepared.measured)
        labels = [name for name in coarse if _could_label(frame[name], kinds[name])]
        times = [name for name in others if _could_be_time(frame, name, kinds[name])]
        found = _matched(frame, labels, prepared.design) or _panel(
            table, frame, labels, times, prepared
        )
        can_be_mixed = not (options.weights or options.impute) and _can_be_mixed(prepared.design)
        found = found or (split_plot(table, options, prepared) if can_be_mixed else None)
        if found := found or _series(table, frame, times, prepared):
            yield found


def _can_be_mixed(design: Design) -> bool:
    return "random" in design.outcome.family.designs


def _could_label(cells: pd.Series, kind: Kind) -> bool:
    if kind in (Kind.DATE, Kind.YES_NO) or has_fractions(cells):
        return False
    return not cells.hasnans and _FEWEST_GROUPS <= cells.nunique() <= len(cells) / 2


def _could_be_time(frame: pd.DataFrame, name: str, kind: Kind) -> bool:
    words = name_words(name)
    is_named = len(words) == 1 and words[0] in _TIMES and is_numeric(frame[name])
    is_date = kind is Kind.DATE and frame[name].dtype.kind == "M"
    return (is_date or is_named) and not frame[name].hasnans


def _survey(table: Table, options: Options, others: list[str]) -> Question | None:
    def named(*parts: str) -> str | None:
        return next(
            (name for name in others if any(part in name.casefold() for part in parts)), None
        )

    strata, units = named("strata", "stratum", "sdmvstra", "ststr"), options.cluster or named("psu")
    if (
        not (strata and units)
        or strata == units
        or table.frame[[strata, units]].isna().any(axis=None)
    ):
        return None
    weights = options.weights or named("wt", "wgt", "weight")
    roles = {"strata": strata, "cluster": units}
    roles |= {"weights": weights} if weights and is_numeric(table.frame[weights]) else {}
    finding = (
        f"Is this a survey that drew the units '{units}' within the strata '{strata}'"
        f"{f', with the weights {weights!r}' * ('weights' in roles)}? Its intervals must then "
        "follow that design."
    )
    yes = replace(setting("Follow the survey's design", "", **roles), advised=True)
    question = insist(
        f"strata: {strata}",
        finding,
        yes,
        no="It is no survey",
        whether=f"whether '{strata}' holds a survey's strata",
        so="If so, these intervals are wrong",
    )
    return replace(question, columns=tuple(roles.values()))


def _matched(frame: pd.DataFrame, labels: list[str], design: Design) -> Question | None:
    """Chance does not give every group the same number of cases."""
    observed = design.outcome.observed
    for name in labels if len(observed.levels) == 2 else ():
        codes = pd.factorize(frame[name])[0]
        cases, sizes = np.bincount(codes, observed.values[: len(codes)]), np.bincount(codes)
        if np.mean((cases == np.median(cases)) & (cases > 0) & (cases < sizes)) < 0.95:
            continue
        finding = (
            f"Each '{name}' holds {np.median(cases):g} with the outcome '{observed.levels[1]}'. "
            "Were cases matched with controls in these sets? Then a case is compared with its own "
            "controls, and the data give odds ratios but no risks."
        )
        yes = replace(setting("Compare within each set", within=name), advised=True)
        question = insist(
            f"matched: {name}",
            finding,
            yes,
            no="They are not matched",
            whether=f"whether '{name}' marks matched sets",
            so="If so, these estimates are biased",
        )
        return replace(question, columns=(name,))
    return None


def _panel(
    table: Table, frame: pd.DataFrame, labels: list[str], times: list[str], prepared: Prepared
) -> Question | None:
    """Subjects and the like have their own question. This is for states, firms and such."""
    for time in times:
        count = frame[time].nunique()
        for name in labels:
            is_full = len(frame) >= 0.7 * count * frame[name].nunique()
            if name in times or not is_full or frame.duplicated([name, time]).any():
                continue
            if any(label.is_named for label in repeating_labels(table, [name], prepared.rows)):
                return None
            finding = (
                f"Each '{name}' is seen at up to {count} values of '{time}'. Do you want to "
                f"compare each '{name}' with itself over time? That removes all that sets one "
                "apart from another, and can reverse a comparison between them."
            )
            within = setting("Compare each with itself", within=name)
            between = setting("Compare them with each other too", cluster=name)
            can_be = "within" in prepared.design.outcome.family.designs
            answers = [replace(within, advised=True)] * can_be + [between]
            question = ask(
                f"groups: {name}", finding, *answers, no="It is no label", urgency=Urgency.WARNING
            )
            return replace(question, feature=name, columns=(name,))
    return None


def _series(
    table: Table, frame: pd.DataFrame, times: list[str], prepared: Prepared
) -> Question | None:
    design = prepared.design
    if (
        not len(frame) >= _FEWEST_IN_SERIES
        or len(design.labels) > len(frame) / 3
        or "time" not in design.outcome.family.designs
        or not design.outcome.family.suspects_series
    ):
        return None
    if any(step.repeats for step in table.steps):
        return None
    time = next((name for name in times if frame[name].is_unique), None)
    if times and frame.duplicated(times).any():  # several rows at one time are no single series
        return None
    order = np.argsort(frame[time].to_numpy()) if time else np.arange(len(frame))
    alike, slight = _serial_correlation(design, order), max(_SLIGHT / np.sqrt(len(frame)), 0.1)
    if alike < slight:
        return None
    drifts, is_in_blocks = _neighbours(design, order)
    least = max(_ALIKE if time else _ALIKE_BY_ORDER, _CLEAR / np.sqrt(len(frame)))
    if (alike < least and not drifts) or (is_in_blocks and not times):
        return None
    so = f"(r = {alike:.2f} after the features), so ordinary intervals would be too narrow"
    if time:
        finding = (
            f"In the order of '{time}', neighbouring rows are alike {so}. Is this one series in "
            "time?"
        )
        yes = replace(setting("Allow for the order in time", time=time), advised=True)
        return insist(
            "series",
            finding,
            yes,
            no="It is no series",
            whether=f"whether the rows are a series in '{time}'",
            so="If so, these intervals are too narrow",
        )
    # A table that is sorted by its response looks the same.
    if (
        abs(pd.Series(design.response.values[: len(frame)]).corr(pd.Series(order), "spearman"))
        > 0.8
    ):
        return None
    name = unused_name("order", list(table.kinds))
    finding = f"Are the rows in an order of time? Neighbouring ones are alike {so}."
    yes = changing("Allow for the order in time", Derive(name, "row()"), time=name)
    # Rows that were merely sorted by place or kind seldom drift in the response and all else too.
    is_dated = any(frame[one].is_monotonic_increasing for one in times)
    if alike < _ALIKE_BY_ORDER or design.response.levels or not (drifts or is_dated):
        return ask("series", finding, yes, no="It is no series")
    return insist(
        "series",
        finding,
        advised(yes),
        no="It is no series",
        whether="whether the rows are in an order of time",
        so="If so, these intervals are too narrow",
    )


def _neighbours(design: Design, order: Indices) -> tuple[bool, bool]:
    """Whether the response and most measurements drift, and whether the rows come in blocks."""
    rows = order[: _ROWS_EXAMINED // 4]
    columns = [v.values[rows] for v in (design.response, *design.variables) if not v.levels]
    columns = [one / np.abs(one).max() for one in columns if len(np.unique(one)) > 10]
    response = design.response.values[rows]
    is_sorted = np.count_nonzero(np.diff(response)) < 2 * len(np.unique(response)) < len(rows) / 4
    if not columns:
        return False, bool(is_sorted)
    alike = [np.corrcoef(one[1:], one[:-1])[0, 1] for one in columns]
    repeated = np.mean([np.mean(np.diff(one) == 0) > 0.3 for one in columns])
    return bool(min(alike[0], np.median(alike)) > 0.6), bool(is_sorted or repeated >= 0.25)


def _serial_correlation(design: Design, order: Indices) -> float:
    matrix = design.matrix(order[: _ROWS_EXAMINED // 4])
    matrix /= np.abs(matrix).max(axis=0).clip(min=1e-300)
    terms, left = matrix[:, :-1], matrix[:, -1]
    inverse = np.linalg.pinv(terms.T @ terms, 1e-12, hermitian=True)
    # The second pass removes the rounding error of the first.
    for _ in range(2):
        left = left - terms @ (inverse @ (left @ terms))
    return float(left[1:] @ left[:-1] / (left @ left)) if left @ left > 1e-18 else 0.0
