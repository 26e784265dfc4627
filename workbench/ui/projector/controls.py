"""The page's widget values as a recipe and an appearance, and back."""

from workbench.projector.bookmarks import Appearance, Marks
from workbench.projector.layout import Method, Recipe
from workbench.projector.metadata import MOST_LEVELS, as_levels
from workbench.projector.neighbours import Metric
from workbench.projector.search import Match
from workbench.ui.projector.fields import put, value
from workbench.ui.projector.sources import Dataset

AXES = "XYZ"
MATCH_NAMES = {Match.CONTAINS: "Contains", Match.EQUALS: "Is exactly", Match.PATTERN: "Pattern"}


def start_afresh(dataset: Dataset) -> None:
    """Settings that suit a newly opened set of points."""
    vectors = dataset.vectors
    marks = Marks.IMAGES if dataset.sprites else Marks.DOTS
    if not dataset.sprites and vectors.id_column == "feature":
        marks = Marks.LABELS
    metric = value("metric", Metric.COSINE)
    show(Appearance(dataset.colour_by, vectors.label_column, marks, metric, value("k", 10)))
    put(method=Method.PCA, dimensions=value("dimensions", 3), perplexity=30.0, seed=0)
    numbered = vectors.metadata[vectors.label_column].dtype.kind == "i"
    put(query="", search_match=Match.EQUALS if numbered else Match.CONTAINS)
    put(axis_column=vectors.label_column, axis_match=Match.CONTAINS, radius=10)
    for number, axis in enumerate(AXES, start=1):
        put(**{f"pc_{axis}": number, f"from_{axis}": "", f"to_{axis}": "", f"target_{axis}": None})
    # An axis between two groups shows what custom axes are for.
    levels = as_levels(vectors.column(dataset.colour_by)).names if dataset.colour_by else ()
    if 2 <= len(levels) <= MOST_LEVELS:
        put(axis_column=dataset.colour_by, axis_match=Match.EQUALS)
        put(from_X=levels[0], to_X=levels[-1])


def appearance() -> Appearance:
    return Appearance(
        value("colour_by") or None, value("label_by"), value("marks"), value("metric"), value("k")
    )


def show(look: Appearance) -> None:
    put(colour_by=look.colour_by or "", label_by=look.label_by, marks=look.marks)
    put(metric=look.metric, k=look.neighbours, search_column=look.label_by)


def recipe() -> Recipe:
    method, count = value("method"), value("dimensions")
    axes = AXES[:count]
    if method is Method.PCA:
        return Recipe(method, count, components=tuple(value(f"pc_{axis}") for axis in axes))
    if method is Method.TSNE:
        perplexity = float(value("perplexity"))
        return Recipe(
            method, count, perplexity=perplexity, seed=value("seed"), metric=value("metric")
        )
    if method is Method.SUGGESTED:
        return Recipe(method, count, targets=tuple(value(f"target_{axis}") or "" for axis in axes))
    searches = tuple((value(f"from_{axis}"), value(f"to_{axis}")) for axis in axes)
    return Recipe(
        method, count, column=value("axis_column"), match=value("axis_match"), searches=searches
    )


def follow(wanted: Recipe) -> None:
    """The inverse of `recipe`."""
    put(method=wanted.method, dimensions=wanted.dimensions)
    if wanted.method is Method.TSNE:
        put(perplexity=wanted.perplexity, seed=wanted.seed, metric=wanted.metric)
    if wanted.method is Method.CUSTOM:
        put(axis_column=wanted.column, axis_match=wanted.match)
    for axis, number in zip(AXES, wanted.components, strict=False):
        put(**{f"pc_{axis}": number})
    for axis, (start, end) in zip(AXES, wanted.searches, strict=False):
        put(**{f"from_{axis}": start, f"to_{axis}": end})
    for axis, target in zip(AXES, wanted.targets, strict=False):
        put(**{f"target_{axis}": target})
