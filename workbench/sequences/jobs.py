"""Training in the background, a few at a time, and only while somebody is waiting for it."""

import logging
import threading
import time

from workbench.errors import NoRoom, WorkbenchError
from workbench.limits import MEGABYTE
from workbench.memory import room_for
from workbench.sequences import limits
from workbench.sequences.events import Events
from workbench.sequences.fitting import MOST_EPOCHS, Monitor
from workbench.sequences.training import Model, train_on

# JAX and the compiled network, whatever the data.
_NETWORK_BYTES = 500 * MEGABYTE
_queue = threading.Condition()
# Unfinished jobs, oldest first. The first few are the ones that run.
_line: list[object] = []


class Job(Monitor):
    """Starts at once. When `done`, it has either a `model` or a `problem`."""

    def __init__(self, events: Events, seed: int = 0, most_epochs: int = MOST_EPOCHS) -> None:
        super().__init__()
        self.model: Model | None = None
        self.problem: str | None = None
        self.stopping = False
        self._at_once = limits.TRAININGS.value
        self._seconds = limits.SECONDS.value
        self._unwatched_seconds = limits.UNWATCHED_SECONDS.value
        self._watched = self._started = time.monotonic()
        self._ticket = object()
        with _queue:
            _line.append(self._ticket)
        self._thread = threading.Thread(
            target=self._run, args=(events, seed, most_epochs), name="sequences", daemon=True
        )
        self._thread.start()

    @property
    def done(self) -> bool:
        return not self._thread.is_alive()

    def watch(self) -> None:
        """Say that somebody is still waiting."""
        self._watched = time.monotonic()

    def stop(self) -> None:
        """End the training, and keep its best epoch."""
        self.stopping = True

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def reason_to_stop(self) -> str | None:
        now = time.monotonic()
        if self.stopping:
            return "you stopped it"
        if now - self._watched > self._unwatched_seconds:
            return "the page was left"
        if now - self._started > self._seconds:
            return f"it reached the limit of {self._seconds} s ({limits.SECONDS.variable})"
        return None

    def _run(self, events: Events, seed: int, most_epochs: int) -> None:
        try:
            self._wait_for_turn()
            cells = len(events.row) * len(events.attributes)
            with room_for(_NETWORK_BYTES + 200 * cells, "Training"):
                self.model = train_on(events, seed, self, most_epochs)
        except (WorkbenchError, NoRoom) as problem:
            self.problem = str(problem)
        except Exception as error:
            # Nobody else would hear of a failure in this thread.
            logging.getLogger(__name__).exception("Training failed")
            self.problem = f"Training failed ({type(error).__name__}). The app's log says more."
        finally:
            with _queue:
                _line.remove(self._ticket)
                _queue.notify_all()

    def _wait_for_turn(self) -> None:
        with _queue:
            while (ahead := _line.index(self._ticket) - self._at_once + 1) > 0:
                self.stage = f"Others are training. You are number {ahead} in the queue"
                _queue.wait(0.25)
                self._started = time.monotonic()
                if reason := self.reason_to_stop():
                    raise WorkbenchError(f"Training did not start: {reason}.")
