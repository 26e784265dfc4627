"""Runs t-SNE in the background. openTSNE releases the interpreter lock, so others carry on."""

import time

from workbench.projector.arrays import Floats
from workbench.projector.layout import Layout
from workbench.projector.limits import TSNE_RUNS, UNWATCHED_SECONDS
from workbench.projector.tsne import Tsne
from workbench.runtime.jobs import Job, Stopped


class TsneJob(Job):
    """`layout` is always the latest picture."""

    kind = "t-SNE"
    failure = "t-SNE failed on these points. Try fewer of them, or use PCA."

    def __init__(self, tsne: Tsne, patience: float | None = None) -> None:
        self.recipe = tsne.recipe
        self.layout: Layout | None = None
        self.step = 0
        # None until the run has shown its pace.
        self.seconds_left: float | None = None
        self._first_report: tuple[float, float] | None = None
        self._tsne = tsne
        patience = UNWATCHED_SECONDS.value if patience is None else patience
        super().__init__(TSNE_RUNS.value, patience, tsne.working_bytes)

    @property
    def share_done(self) -> float:
        return self._tsne.share_done(self.step)

    def work(self) -> None:
        self.layout = self._tsne.run(self._watch)

    def _watch(self, step: int, coordinates: Floats | None) -> None:
        if self.stopping or self.abandoned:
            raise Stopped
        if coordinates is not None:
            self.layout, self.step = self._tsne.layout(coordinates, step), step
            self._estimate(time.monotonic(), self.share_done)

    def _estimate(self, now: float, share: float) -> None:
        began, first_share = self._first_report = self._first_report or (now, share)
        if share > first_share:
            self.seconds_left = (now - began) / (share - first_share) * (1 - share)
