"""The page's widget values as a recipe and an appearance, and back."""

from enum import StrEnum

import streamlit as st

from workbench.projector.bookmarks import Appearance, Marks
from workbench.projector.column_axes import likely_axes, projection_columns
from workbench.projector.layout import Method, Recipe
from workbench.projector.metadata import MOST_LEVELS, are_names, as_levels
from workbench.projector.neighbours import Metric
from workbench.projector.search import Match
from workbench.ui.projector.fields import put, value
from workbench.ui.projector.sources import Dataset, Source

AXES = "XYZ"
TAB_KEY = "projector_tab"
MATCH_NAMES = {
    Match.CONTAINS: "Contains",
    Match.WORD: "Is the word",
    Match.EQUALS: "Is exactly",
    Match.PATTERN: "Fits the pattern",
}
_TARGET_FIELDS = {Method.SUGGESTED: "target", Method.COLUMNS: "column"}


class Tab(StrEnum):
    EXPLORE = "Explore"
    COST = "What the selection cost"


class Detail(StrEnum):
    """What the inspector lists."""

    POINTS = "points"
    VALUES = "values"


def open_tab(tab: Tab) -> None:
    st.session_state[TAB_KEY] = tab.value


def start_afresh(dataset: Dataset) -> None:
    """Settings that suit a newly opened set of points."""
    vectors, labels = dataset.vectors, dataset.vectors.column(dataset.vectors.label_column)
    marks = Marks.LABELS if dataset.source is Source.FEATURES or are_names(labels) else Marks.DOTS
    marks = Marks.IMAGES if dataset.sprites else marks
    metric = value("metric", Metric.COSINE)
    show(Appearance(dataset.colour_by, vectors.label_column, marks, metric, value("k", 10)))
    columns = likely_axes(vectors)
    method = Method.COLUMNS if projection_columns(columns) else Method.PCA
    put(method=method, dimensions=2, tsne_dimensions=2, perplexity=30.0, seed=0)
    put(query="", search_match=Match.EQUALS if labels.dtype.kind == "i" else Match.CONTAINS)
    put(axis_column=vectors.label_column, axis_match=Match.WORD, radius=10)
    of_rows = dataset.source in (Source.ALL_FEATURES, Source.KEPT_FEATURES)
    put(point_detail=Detail.VALUES if of_rows else Detail.POINTS, selection_detail=Detail.POINTS)
    for number, (axis, column) in enumerate(zip(AXES, [*columns, "", "", ""], strict=False), 1):
        put(**{f"pc_{axis}": number, f"from_{axis}": "", f"to_{axis}": ""})
        put(**{f"target_{axis}": None, f"column_{axis}": column})
    # An axis between two groups shows what custom axes are for.
    levels = as_levels(vectors.column(dataset.colour_by)).names if dataset.colour_by else ()
    if 2 <= len(levels) <= MOST_LEVELS:
        put(axis_column=dataset.colour_by, from_X=levels[0], to_X=levels[-1])


def dimensions_field() -> str:
    """t-SNE is many times slower in 3D, so it does not inherit that from another projection."""
    return "tsne_dimensions" if value("method") is Method.TSNE else "dimensions"


def appearance() -> Appearance:
    return Appearance(
        value("colour_by") or None, value("label_by"), value("marks"), value("metric"), value("k")
    )


def show(look: Appearance) -> None:
    put(colour_by=look.colour_by or "", label_by=look.label_by, marks=look.marks)
    put(metric=look.metric, k=look.neighbours, search_column=look.label_by)


def recipe() -> Recipe:
    method, count = value("method"), value(dimensions_field())
    axes = AXES[:count]
    if method is Method.PCA:
        return Recipe(method, count, components=tuple(value(f"pc_{axis}") for axis in axes))
    if method is Method.TSNE:
        perplexity = float(value("perplexity"))
        return Recipe(
            method, count, perplexity=perplexity, seed=value("seed"), metric=value("metric")
        )
    if method in _TARGET_FIELDS:
        targets = tuple(value(f"{_TARGET_FIELDS[method]}_{axis}") or "" for axis in axes)
        return Recipe(method, count, targets=targets)
    searches = axis_searches(axes)
    return Recipe(
        method, count, column=value("axis_column"), match=value("axis_match"), searches=searches
    )


def axis_searches(axes: str) -> tuple[tuple[str, str], ...]:
    return tuple((value(f"from_{axis}").strip(), value(f"to_{axis}").strip()) for axis in axes)


def follow(wanted: Recipe) -> None:
    """The inverse of `recipe`."""
    put(method=wanted.method)
    put(**{dimensions_field(): wanted.dimensions})
    if wanted.method is Method.TSNE:
        put(perplexity=wanted.perplexity, seed=wanted.seed, metric=wanted.metric)
    if wanted.method is Method.CUSTOM:
        put(axis_column=wanted.column, axis_match=wanted.match)
    for axis, number in zip(AXES, wanted.components, strict=False):
        put(**{f"pc_{axis}": number})
    for axis, (start, end) in zip(AXES, wanted.searches, strict=False):
        put(**{f"from_{axis}": start, f"to_{axis}": end})
    for axis, target in zip(AXES, wanted.targets, strict=False):
        put(**{f"{_TARGET_FIELDS[wanted.method]}_{axis}": target})
