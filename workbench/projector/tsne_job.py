"""Runs t-SNE in the background. openTSNE releases the interpreter lock, so others carry on."""

import logging
import threading
import time
from typing import ClassVar

from workbench.errors import NoRoom, WorkbenchError
from workbench.memory import room_for
from workbench.projector.arrays import Floats
from workbench.projector.layout import Layout
from workbench.projector.limits import TSNE_RUNS, UNWATCHED_SECONDS
from workbench.projector.tsne import Tsne


class _Stopped(Exception):
    pass


class TsneJob:
    """Starts at once, or when its turn comes. `layout` is always the latest picture."""

    _turns: ClassVar[threading.Condition] = threading.Condition()
    _queue: ClassVar[list["TsneJob"]] = []

    def __init__(self, tsne: Tsne, patience: float | None = None) -> None:
        self.recipe = tsne.recipe
        self.layout: Layout | None = None
        self.problem: str | None = None
        self.step = 0
        self._patience = UNWATCHED_SECONDS.value if patience is None else patience
        self._slots = TSNE_RUNS.value
        self._watched = time.monotonic()
        self._stop = threading.Event()
        with self._turns:
            self._queue.append(self)
        self._thread = threading.Thread(target=self._work, args=(tsne,), name="t-SNE", daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive() and not self._stop.is_set()

    @property
    def waiting(self) -> bool:
        with self._turns:
            return self in self._queue[self._slots :]

    def keep_alive(self) -> None:
        self._watched = time.monotonic()

    def stop(self) -> None:
        self._stop.set()

    def wait(self, seconds: float) -> bool:
        """Whether the run has ended, after at most that long."""
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def _work(self, tsne: Tsne) -> None:
        def watch(step: int, coordinates: Floats | None) -> None:
            if self._stop.is_set() or time.monotonic() - self._watched > self._patience:
                raise _Stopped
            if coordinates is not None:
                self.layout, self.step = tsne.layout(coordinates, step), step

        try:
            with self._turns:
                while self.waiting:
                    watch(0, None)
                    self._turns.wait(0.2)
            with room_for(tsne.working_bytes, "t-SNE"):
                self.layout = tsne.run(watch)
        except _Stopped:
            pass
        except (WorkbenchError, NoRoom) as problem:
            self.problem = str(problem)
        except Exception:
            # No page is there to catch this, and the visitor must not wait for ever.
            logging.getLogger(__name__).exception("t-SNE failed")
            self.problem = "t-SNE failed on these points. Try fewer of them, or use PCA."
        finally:
            with self._turns:
                self._queue.remove(self)
                self._turns.notify_all()
