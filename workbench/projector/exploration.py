"""One person's look at one set of vectors: what is in view, what is selected, and the layout."""

from dataclasses import dataclass, field
from uuid import uuid4

import numpy as np

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Points, Progress, unreported
from workbench.projector.bookmarks import Appearance, Bookmark, Camera
from workbench.projector.column_axes import column_layout
from workbench.projector.contrast import Contrasts, Difference
from workbench.projector.directions import Ranking, suggest_directions
from workbench.projector.layout import Layout, Method, Recipe, rows_of
from workbench.projector.linear import custom_layout, pca_layout, suggested_layout
from workbench.projector.neighbours import Metric
from workbench.projector.pca import Components, principal_components, require_spread
from workbench.projector.tsne import STEPS, Tsne
from workbench.projector.tsne_job import TsneJob
from workbench.projector.vectors import Vectors
from workbench.runtime.caching import ResultCache
from workbench.runtime.memory import room_for

FEWEST_TO_ISOLATE = 3
_LAYOUTS_KEPT = 4


@dataclass(eq=False)
class _Scope:
    """Some points, and what has been computed for exactly those."""

    points: Points
    components: Components | None = None
    ranking: Ranking | None = None
    layouts: dict[Recipe, Layout] = field(default_factory=dict)

    def keep(self, layout: Layout) -> None:
        self.layouts.pop(layout.recipe, None)
        self.layouts[layout.recipe] = layout
        if len(self.layouts) > _LAYOUTS_KEPT:
            # t-SNE takes longest to get back, so it goes last.
            older = list(self.layouts)[:-1]
            del self.layouts[min(older, key=lambda recipe: recipe.method is Method.TSNE)]


class Exploration:
    """A step that fails raises WorkbenchError and leaves `layout` as it was."""

    def __init__(self, vectors: Vectors) -> None:
        self.vectors = vectors
        self.token = uuid4().hex
        self.selection: Points = np.arange(0)
        self.focus: int | None = None
        self.layout: Layout | None = None
        self.job: TsneJob | None = None
        # The browser moves the camera. It starts again from `camera` when the token changes.
        self.camera: Camera | None = None
        self.camera_token = self.token
        self._contrasts: Contrasts | None = None
        self._differences = ResultCache()
        self._everything = self._scope = self._drawn = _Scope(np.arange(len(vectors)))

    @property
    def shown(self) -> Points:
        return self._scope.points

    @property
    def isolated(self) -> bool:
        return self._scope is not self._everything

    def select(self, points: Points, focus: int | None = None) -> None:
        self.selection, self.focus = np.unique(points).astype(np.intp), focus

    def inspect(self, point: int, k: int, metric: Metric) -> None:
        neighbours, _ = self.vectors.nearest(point, k, metric)
        self.select(np.append(neighbours, point), point)

    def differences(self) -> list[Difference]:
        """What sets the inspected point apart from all the others, or else the selection."""
        chosen = self.selection if self.focus is None else np.array([self.focus])

        def compute() -> list[Difference]:
            with room_for(12 * self.vectors.metadata.size, "Comparing the columns"):
                self._contrasts = self._contrasts or Contrasts(self.vectors)
                return self._contrasts.of(chosen)

        return self._differences.get(("differences", chosen.tobytes()), compute, most=1)

    def isolate(self) -> None:
        if len(self.selection) < FEWEST_TO_ISOLATE:
            raise WorkbenchError(
                f"Too few points: isolating needs {FEWEST_TO_ISOLATE}, and the selection has "
                f"{len(self.selection)}."
            )
        require_spread(rows_of(self.vectors, self.selection))
        self._enter(self.selection)
        if self.focus is None:
            self.select(np.arange(0))

    def show_all(self) -> None:
        """The points that were isolated stay marked, unless others have been selected since."""
        if self.isolated and len(self.selection) == 0:
            self.select(self.shown)
        self._enter(self._everything.points)

    def components(self) -> Components:
        if self._scope.components is None:
            self._scope.components = principal_components(rows_of(self.vectors, self.shown))
        return self._scope.components

    def ranking(self, progress: Progress = unreported) -> Ranking:
        if self._scope.ranking is None:
            self._scope.ranking = suggest_directions(self.vectors, self.shown, progress)
        return self._scope.ranking

    def project(self, recipe: Recipe) -> None:
        """t-SNE runs in the background: call this again to take up its latest picture."""
        if self.job and self.job.recipe != recipe:
            self.drop_job()
        layout = self._scope.layouts.get(recipe)
        if layout is None and recipe.method is Method.TSNE:
            layout = self._tsne_so_far(recipe)
        elif layout is None:
            self._scope.keep(layout := self._at_once(recipe))
        if layout is None:
            return
        if self._drawn is not self._scope or not self.layout or self.layout.recipe != recipe:
            self.camera, self.camera_token = None, uuid4().hex
        self.layout, self._drawn = layout, self._scope

    def drop_job(self) -> None:
        """End a t-SNE run. A finished one is kept; any other starts over when next asked for."""
        if self.job:
            self.job.stop()
            if self.job.layout and self.job.step == STEPS:
                self._scope.keep(self.job.layout)
        self.job = None

    def bookmark(self, name: str, camera: Camera, appearance: Appearance) -> Bookmark:
        if self.layout is None:
            raise WorkbenchError("There is no view to bookmark yet.")
        shown = self._drawn.points
        return Bookmark(name, self.layout, camera, appearance, shown, self.selection, self.focus)

    def restore(self, bookmark: Bookmark) -> None:
        self._enter(bookmark.shown)
        self._scope.keep(bookmark.layout)
        self.layout, self._drawn = bookmark.layout, self._scope
        self.select(bookmark.selection, bookmark.focus)
        self.camera, self.camera_token = bookmark.camera, uuid4().hex

    def forget(self, recipe: Recipe) -> None:
        """Have this layout computed afresh."""
        self.drop_job()
        self._scope.layouts.pop(recipe, None)

    def _enter(self, points: Points) -> None:
        self.drop_job()
        self._scope = self._everything if len(points) == len(self.vectors) else _Scope(points)

    def _at_once(self, recipe: Recipe) -> Layout:
        if recipe.method is Method.PCA:
            return pca_layout(self.components(), self.shown, recipe)
        if recipe.method is Method.COLUMNS:
            return column_layout(self.vectors, self.shown, recipe)
        if recipe.method is Method.CUSTOM:
            return custom_layout(self.vectors, self.shown, recipe)
        return suggested_layout(self.vectors, self.shown, recipe, self.ranking().directions)

    def _tsne_so_far(self, recipe: Recipe) -> Layout | None:
        self.job = self.job or TsneJob(Tsne(self.vectors, self.shown, recipe))
        self.job.keep_alive()
        if self.job.problem:
            raise WorkbenchError(self.job.problem)
        return self.job.layout
