"""Training in the background."""

import time

from workbench.errors import WorkbenchError
from workbench.runtime.jobs import Job
from workbench.runtime.limits import MEGABYTE
from workbench.sequences import limits
from workbench.sequences.events import Events
from workbench.sequences.fitting import MOST_EPOCHS, Monitor
from workbench.sequences.model import Model
from workbench.sequences.training import train_on

# JAX and the compiled network, whatever the data.
_NETWORK_BYTES = 300 * MEGABYTE


class TrainingJob(Job, Monitor):
    """When `done`, it has either a `model` or a `problem`. Stopping keeps the best epoch."""

    kind = "Training"
    failure = "Training failed ({error}). The app's log says more."

    def __init__(self, events: Events, seed: int = 0, most_epochs: int = MOST_EPOCHS) -> None:
        Monitor.__init__(self)
        self.model: Model | None = None
        self._events, self._seed, self._most_epochs = events, seed, most_epochs
        self._seconds, self._started = limits.SECONDS.value, time.monotonic()
        working_bytes = _NETWORK_BYTES + 200 * len(events.row) * len(events.attributes)
        super().__init__(limits.TRAININGS.value, limits.UNWATCHED_SECONDS.value, working_bytes)

    def work(self) -> None:
        self.model = train_on(self._events, self._seed, self, self._most_epochs)

    def while_waiting(self) -> None:
        self.stage = f"Others are training. You are number {self.place_in_queue} in the queue"
        self._started = time.monotonic()
        if reason := self.reason_to_stop():
            raise WorkbenchError(f"Training did not start: {reason}.")

    def reason_to_stop(self) -> str | None:
        if self.stopping:
            return "you stopped it"
        if self.abandoned:
            return "the page was left"
        if time.monotonic() - self._started > self._seconds:
            return f"it reached the limit of {self._seconds} s ({limits.SECONDS.variable})"
        return None
