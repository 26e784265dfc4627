"""Table 1: the rows that were used, as they stand in the file."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.inference.comparison import Comparison
from workbench.messages.wording import counted
from workbench.models.arrays import Floats, Indices
from workbench.models.repeats import among, count_of, quantiles
from workbench.results.digits import DASH, minus
from workbench.results.document import Column, Line, Table
from workbench.results.naming import Naming, said, to_precision
from workbench.results.unused_rows import why_left_out
from workbench.selection import StudyState
from workbench.selection.preparation.cells import is_numeric, level_text, numbers
from workbench.selection.settings import WIDE

_MOST_GROUPS = 6
# A number with no more values than this is counted like a category.
_FEW_VALUES = 5
_NUMBERS = ["variable", "level", "group", "n", "percent", "missing", "median", "q1", "q3"]
Record = dict[str, str | float]


@dataclass(frozen=True, eq=False)
class Group:
    title: str
    # Positions in the table.
    rows: Indices
    heading: str = ""


def listed_features(study: StudyState) -> tuple[tuple[str, ...], list[str]]:
    """The features that a table lists, and a note where those are not all the candidates."""
    if len(study.features) <= WIDE or not study.dropped:
        return study.features, []
    return study.kept_names, [f"The {len(study.dropped):,} dropped features are not listed."]


def description_table(comparison: Comparison) -> Table:
    study, naming = comparison.study, Naming(comparison.study)
    used = study.analysis.prepared.rows
    by, split = _split(study, naming)
    groups = [Group("All", used), *split]
    if comparison.confirmed:
        locked = study.analysis.confirmation(study.kept_names)[1].rows
        groups.append(Group("Confirmation", locked))
    features, unlisted = listed_features(study)
    repeats = study.table.repeats
    lines, records = list[Line](), list[Record]()
    for name in (*(part.name for part in study.outcome.parts), *features):
        if name != by:
            for line, found in _described(_column(study, name), groups, naming.axis(name), repeats):
                lines.append(line)
                records += found
    notes = [
        "Values are the median (lower to upper quartile), or the number of rows (percentage of "
        "those with a value).",
        *_missing_notes(study, any(record.get("missing") for record in records)),
        *unlisted,
    ]
    if study.outcome.sampling.weights:
        notes.append("These figures describe the sample, and are not weighted.")
    if comparison.confirmed:
        notes.append("The confirmation rows are not part of the other columns.")
    columns = (
        Column(f"{group.title} (n = {study.observations(group.rows):,})", group.heading)
        for group in groups
    )
    return Table(
        f"The {study.size:,} rows analysed" + (f", by {naming.plain(by)}" if by else ""),
        (Column("Variable", is_text=True), *columns),
        tuple(lines),
        tuple(notes),
        pd.DataFrame(records, columns=[*_NUMBERS, "mean", "sd"]),
    )


def _split(study: StudyState, naming: Naming) -> tuple[str | None, list[Group]]:
    """By the variable of interest where that has a few levels, and otherwise by the outcome."""
    outcome, used = study.outcome, study.analysis.prepared.rows
    known = {v.name: v for v in (outcome.kinds or outcome.observed, *study.variables)}
    for name in filter(None, (study.focused, next(iter(known)))):
        codes, levels = _levels(_column(study, name).iloc[used])
        if 2 <= len(levels) <= (_MOST_GROUPS if known[name].levels else 2):
            named = [*enumerate(levels), (-1, "Missing")]
            groups = (
                Group(level, used[codes == code], naming.plain(name)) for code, level in named
            )
            return name, [group for group in groups if len(group.rows)]
    return None, []


def _column(study: StudyState, name: str) -> pd.Series:
    """As in the file, but a rating has its levels in their order."""
    column, levels = study.table.frame[name], study.outcome.observed.levels
    if name != study.response or not levels[2:]:
        return column
    if is_numeric(column):
        column = column.astype("category").cat.rename_categories(level_text)
    others = [level for level in column.cat.categories if level not in levels]
    return column.cat.set_categories([*levels, *others])


def _levels(column: pd.Series) -> tuple[Indices, list[str]]:
    """Each row's level, or -1 where blank. A number with many values has no levels."""
    if not is_numeric(column):
        column = column.cat.remove_unused_categories()
        return np.asarray(column.cat.codes, dtype=np.intp), list(map(str, column.cat.categories))
    values = numbers(column)
    known = values[~np.isnan(values)]
    # The first rows usually settle it, without sorting them all.
    distinct = np.unique(known[:1000])
    if len(distinct) <= _FEW_VALUES:
        distinct = np.unique(known)
    if len(distinct) > max(2, min(_FEW_VALUES, len(known) // 5)):
        return np.arange(0), []
    codes = np.where(np.isnan(values), -1, np.searchsorted(distinct, values))
    return codes, [minus(said(value)) for value in distinct]


def _described(
    column: pd.Series, groups: list[Group], label: str, repeats: Floats | None
) -> Iterator[tuple[Line, list[Record]]]:
    def tally(codes: np.ndarray, rows: Indices, levels: int) -> Indices:
        return np.bincount(codes[rows], among(repeats, rows), levels).astype(np.intp)

    # The groups that have a heading only divide the first one.
    shown = np.concatenate([group.rows for group in groups if not group.heading])
    found, levels = _levels(column.iloc[shown])
    blank = column.isna().to_numpy()
    known, missing = np.transpose([tally(blank, group.rows, 2) for group in groups]).tolist()
    heads: list[Record] = [
        {
            "variable": label,
            "group": f"{group.heading}: {group.title}" if group.heading else group.title,
            "n": size,
            "missing": count,
        }
        for group, size, count in zip(groups, known, missing, strict=True)
    ]
    if levels:
        codes = np.full(len(column), -1)
        codes[shown] = found
        counts = np.array([tally(codes + 1, g.rows, len(levels) + 1) for g in groups])
        with np.errstate(invalid="ignore"):
            shares = 100 * counts[:, 1:] / counts[:, 1:].sum(axis=1, keepdims=True)
        yield Line((label, *[""] * len(groups))), []
        for code, level in enumerate(levels):
            pairs = list(zip(counts[:, code + 1].tolist(), shares[:, code].tolist(), strict=True))
            records = [
                head | {"level": level, "n": count, "percent": share}
                for head, (count, share) in zip(heads, pairs, strict=True)
            ]
            yield Line((level, *(count_text(*pair) for pair in pairs)), indented=True), records
    else:
        values = numbers(column)
        parts = [group.rows[~blank[group.rows]] for group in groups]
        summaries = [summary(values[rows], among(repeats, rows)) for rows in parts]
        cells = (quartile_text(one, values[parts[0]]) for one in summaries)
        yield Line((label, *cells)), [h | s for h, s in zip(heads, summaries, strict=True)]
    if any(missing):
        yield Line(("Missing", *(f"{count:,}" for count in missing)), indented=True), []


def summary(values: Floats, repeats: Floats | None) -> dict[str, float]:
    if not len(values):
        return {}
    q1, median, q3 = quantiles(values, [0.25, 0.5, 0.75], repeats)
    # Scaled, so that the squares of huge values do not overflow.
    peak = float(np.abs(values - median).max()) or 1.0
    mean, count = float(np.average(values, weights=repeats)), count_of(values, repeats)
    square = np.average(((values - mean) / peak) ** 2, weights=repeats)
    sd = peak * math.sqrt(square * count / (count - 1)) if count > 1 else math.nan
    return {"median": median, "q1": q1, "q3": q3, "mean": mean, "sd": sd}


def quartile_text(found: dict[str, float], everyone: Floats) -> str:
    """The spread of `everyone` sets the digits, so that a line's cells agree."""
    if not found:
        return DASH
    low, high = np.quantile(everyone, [0.25, 0.75]).tolist()
    width = high - low or float(np.ptp(everyone))
    quartiles = [found[key] for key in ("median", "q1", "q3")]
    if all(value == round(value) for value in (*quartiles, *everyone[:100].tolist())):
        width = max(width, 10.0)
    largest = max(abs(low), abs(high))
    texts = to_precision(quartiles, min(width, 10.0) if largest < 1e5 else width / 10)
    # Years take no comma.
    median, q1, q3 = (minus(text.replace(",", "") if largest < 1e4 else text) for text in texts)
    return f"{median} ({q1} to {q3})"


def count_text(count: int, percent: float, noun: str = "") -> str:
    if math.isnan(percent):
        return "0"
    share = (
        "<0.1" if 0 < percent < 0.05 else ">99.9" if 99.95 <= percent < 100 else f"{percent:.1f}"
    )
    return f"{counted(count, noun) if noun else f'{count:,}'} ({share}%)"


def _missing_notes(study: StudyState, has_blanks: bool) -> list[str]:
    prepared = study.analysis.prepared
    notes = [
        "Missing values are counted as they were in the file, before any was filled in."
        if has_blanks
        else "No value is missing in these rows."
    ]
    if lost := study.observations() - study.observations(prepared.locked) - study.size:
        were = "was" if lost == 1 else "were"
        notes.append(f"{counted(lost, 'other row')} {were} left out. {why_left_out(study)}.")
    return notes
