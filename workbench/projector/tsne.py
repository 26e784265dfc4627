"""t-SNE by openTSNE: a layout that keeps each point's near neighbours near."""

from collections.abc import Callable
from typing import Any

import numpy as np

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Floats, Points, blocks, centred
from workbench.projector.layout import Layout, Recipe, rows_of
from workbench.projector.limits import TSNE_POINTS
from workbench.projector.neighbours import Metric, lengths_of, squared_distances
from workbench.projector.pca import principal_components, require_spread
from workbench.projector.vectors import Vectors
from workbench.runtime.subsample import seeded_sample

FEWEST_POINTS = 4
LARGEST_PERPLEXITY = 100
LARGEST_SEED = 2**31 - 1
# Gather the clusters, spread them with coarse but cheap forces, then settle with fine ones.
_STAGES: tuple[tuple[int, dict[str, float]], ...] = (
    (250, {"exaggeration": 12}),
    (400, {"ints_in_interval": 2, "theta": 0.8}),
    (100, {}),
)
STEPS = sum(steps for steps, _ in _STAGES)
_STEPS_A_REPORT = 10
# Interpolation on a grid beats a tree from about here. It exists only in two dimensions.
_MANY_POINTS = 5_000
# The relative time of a step at the start and end of each stage. A grid grows with the picture.
_TREE_COSTS, _GRID_COSTS = ((1.4, 1.3), (0.7, 0.7), (1.2, 1.2)), ((0.6, 0.6), (0.4, 1.1), (2, 3.3))

# Told the steps done and, once there are any, the coordinates. Raises to end the run.
Watcher = Callable[[int, Floats | None], None]


class Tsne:
    """A checked request. Making one is quick, and `run` does the work."""

    def __init__(self, vectors: Vectors, shown: Points, recipe: Recipe) -> None:
        if len(shown) < FEWEST_POINTS:
            raise WorkbenchError(
                f"Too few points: t-SNE needs {FEWEST_POINTS}, and there are {len(shown)}."
            )
        if not 1 <= recipe.perplexity <= LARGEST_PERPLEXITY:
            raise WorkbenchError(f"The perplexity must be from 1 to {LARGEST_PERPLEXITY}.")
        self.vectors, self.shown, self.recipe = vectors, shown, recipe
        most = max(FEWEST_POINTS, TSNE_POINTS.value)
        self.points = shown[seeded_sample(len(shown), most, recipe.seed)]
        vectors.require_directions(self.points, recipe.metric)
        # Each point is compared with three times as many neighbours as the perplexity.
        self.perplexity = min(recipe.perplexity, (len(self.points) - 1) / 3)

    @property
    def working_bytes(self) -> float:
        return len(self.points) * (24 * len(self.vectors.values[0]) + 500 * self.perplexity)

    @property
    def _on_grid(self) -> bool:
        return self.recipe.dimensions == 2 and len(self.points) >= _MANY_POINTS

    def share_done(self, step: int) -> float:
        """About what share of the whole run's time has passed after this step."""
        stages = zip(_STAGES, _GRID_COSTS if self._on_grid else _TREE_COSTS, strict=True)
        costs = np.concatenate([np.linspace(*ends, steps) for (steps, _), ends in stages])
        return float(costs[:step].sum() / costs.sum())

    def run(self, watch: Watcher = lambda step, coordinates: None) -> Layout:
        from openTSNE import TSNEEmbedding

        values = self._values()
        embedding = TSNEEmbedding(
            self._start(values),
            self._affinities(values, watch),
            negative_gradient_method="fft" if self._on_grid else "bh",
            min_num_intervals=25,
            # One core a run: on a busy host, threads that wait for each other slow everyone.
            n_jobs=1,
            callbacks_every_iters=_STEPS_A_REPORT,
        )
        done = 0
        for steps, settings in _STAGES:
            embedding.optimize(
                steps,
                inplace=True,
                callbacks=lambda step, _, now, done=done: watch(done + step, np.array(now)),
                **settings,
            )
            done += steps
        return self.layout(np.array(embedding), STEPS)

    def layout(self, coordinates: Floats, step: int) -> Layout:
        recipe, drawn = self.recipe, len(self.points)
        what = f"{drawn:,} points"
        if drawn < len(self.shown):
            what = f"a seeded sample of {drawn:,} of the {len(self.shown):,} points"
        perplexity = f"perplexity {self.perplexity:.3g}"
        if self.perplexity < recipe.perplexity:
            perplexity += f" (lowered from {recipe.perplexity:g} for so few points)"
        summary = (
            f"t-SNE of {what}: {perplexity}, seed {recipe.seed}, {recipe.metric.label} distance."
        )
        if step < STEPS:
            summary += f" Unfinished: step {step} of {STEPS}."
        titles = tuple(f"t-SNE {axis + 1}" for axis in range(recipe.dimensions))
        return Layout(recipe, self.points, coordinates, titles, summary)

    def _values(self) -> Floats:
        values = rows_of(self.vectors, self.points)
        require_spread(values)
        if self.recipe.metric is Metric.COSINE:
            # Between unit vectors, squared Euclidean distance is twice the cosine distance.
            values = values / self.vectors.lengths[self.points, None]
            if np.ptp(values, axis=0).max() < 1e-12:
                raise WorkbenchError(
                    "All these vectors point the same way, so cosine distance cannot tell them "
                    "apart. Use Euclidean distance."
                )
        values = centred(values)
        values /= np.linalg.norm(values) / np.sqrt(len(values))
        return values

    def _start(self, values: Floats) -> Floats:
        """Starting from principal components keeps more of the overall arrangement."""
        axes = self.recipe.dimensions
        start = np.random.default_rng(self.recipe.seed).normal(0, 1e-6, (len(values), axes))
        scores = principal_components(values, axes).scores
        start[:, : scores.shape[1]] += scores * (1e-4 / scores[:, 0].std())
        return start

    def _affinities(self, values: Floats, watch: Watcher) -> Any:
        from openTSNE.affinity import PerplexityBasedNN
        from openTSNE.nearest_neighbors import PrecomputedNeighbors

        count = len(values)
        k = min(count - 1, round(3 * self.perplexity))
        nearest, distances = np.empty((count, k), np.intp), np.empty((count, k))
        squares = lengths_of(values) ** 2
        # Exact neighbours, a block at a time so that a stop is noticed.
        for block in blocks(count, count):
            watch(0, None)
            apart = squared_distances(values, squares, block)
            nearest[block] = np.argpartition(apart, k - 1, axis=1)[:, :k]
            distances[block] = np.take_along_axis(apart, nearest[block], 1)
        index = PrecomputedNeighbors(nearest, np.sqrt(distances.clip(0)))
        return PerplexityBasedNN(knn_index=index, perplexity=self.perplexity)
