"""The rows behind the side-by-side view, and that view's widget values."""

from dataclasses import dataclass

from workbench.projector.bookmarks import Appearance, Marks
from workbench.projector.comparison import Comparison
from workbench.projector.identity import Identity
from workbench.projector.layout import Method, Recipe
from workbench.projector.limits import COMPARED_ROWS
from workbench.projector.neighbours import Metric
from workbench.runtime.caching import cached_property
from workbench.ui.projector import fields, sources
from workbench.ui.projector.sources import Source
from workbench.ui.state import current_study

COLOURS = BY_SHARE, BY_RESPONSE = "Neighbours kept", "The response"


@dataclass(frozen=True, eq=False)
class Compared:
    # The state of the study when this was made.
    version: object
    # Those of the right-hand side: the kept ones, unless a bookmark named others.
    features: tuple[str, ...]
    comparison: Comparison

    @classmethod
    def of(cls, features: tuple[str, ...]) -> "Compared":
        study, most = current_study(), COMPARED_ROWS.value
        after = sources.study_rows(study, features, most)
        before = sources.study_rows(study, None, most)
        return cls(sources.version_of(Source.KEPT_FEATURES), features, Comparison(before, after))

    @property
    def outdated(self) -> bool:
        return self.version != sources.version_of(Source.KEPT_FEATURES)

    @cached_property
    def identity(self) -> Identity:
        """That of the rows on all features, so that one file holds the bookmarks of both tabs."""
        return sources.load(Source.ALL_FEATURES).identity


def start_afresh() -> None:
    fields.put(cost_k=10, cost_metric=Metric.EUCLIDEAN, cost_colour=BY_SHARE)
    fields.put(cost_method=Method.PCA, cost_perplexity=30.0, cost_seed=0)


def recipe() -> Recipe:
    if fields.value("cost_method") is Method.PCA:
        return Recipe(Method.PCA, 2, components=(1, 2))
    perplexity, seed = float(fields.value("cost_perplexity")), fields.value("cost_seed")
    return Recipe(
        Method.TSNE, 2, perplexity=perplexity, seed=seed, metric=fields.value("cost_metric")
    )


def appearance(label_by: str) -> Appearance:
    colour_by = current_study().response if fields.value("cost_colour") == BY_RESPONSE else None
    return Appearance(
        colour_by, label_by, Marks.DOTS, fields.value("cost_metric"), fields.value("cost_k")
    )


def follow(wanted: Recipe, look: Appearance) -> None:
    """The inverse of `recipe` and `appearance`."""
    colour = BY_RESPONSE if look.colour_by else BY_SHARE
    fields.put(cost_k=look.neighbours, cost_metric=look.metric, cost_colour=colour, cost_query="")
    fields.put(cost_method=wanted.method, cost_perplexity=wanted.perplexity, cost_seed=wanted.seed)
