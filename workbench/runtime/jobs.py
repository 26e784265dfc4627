"""Long work in the background, a few of a kind at a time, and only while somebody waits for it."""

import logging
import threading
import time
from collections import defaultdict

from workbench.errors import NoRoom, WorkbenchError
from workbench.runtime.memory import room_for

_turns = threading.Condition()
# The unfinished jobs of each kind, oldest first. The first few are the ones that run.
_queues: defaultdict[str, list["Job"]] = defaultdict(list)


class Stopped(Exception):
    """Ends a job without a `problem`."""


class Job:
    """Runs `work` in a thread as soon as its turn comes, so a subclass calls `__init__` last."""

    kind: str
    # What the visitor reads after an unforeseen error, whose type fills in {error}.
    failure: str

    def __init__(self, at_once: int, patience: float, working_bytes: float) -> None:
        self.problem: str | None = None
        self.stopping = False
        self._at_once, self._patience = at_once, patience
        self._watched = time.monotonic()
        with _turns:
            _queues[self.kind].append(self)
        self._thread = threading.Thread(target=self._run, args=(working_bytes,), daemon=True)
        self._thread.start()

    def work(self) -> None:
        raise NotImplementedError

    def while_waiting(self) -> None:
        """Called a few times a second in the queue. Raising leaves the queue."""
        if self.stopping or self.abandoned:
            raise Stopped

    @property
    def done(self) -> bool:
        return not self._thread.is_alive()

    @property
    def running(self) -> bool:
        return not self.done and not self.stopping

    @property
    def waiting(self) -> bool:
        return self.place_in_queue > 0

    @property
    def place_in_queue(self) -> int:
        """This job's number among those that wait for a turn, or 0 if it does not wait."""
        with _turns:
            queued = _queues[self.kind][self._at_once :]
            return queued.index(self) + 1 if self in queued else 0

    @property
    def abandoned(self) -> bool:
        return time.monotonic() - self._watched > self._patience

    def keep_alive(self) -> None:
        """Say that somebody still wants the result."""
        self._watched = time.monotonic()

    def stop(self) -> None:
        self.stopping = True

    def wait(self, seconds: float) -> bool:
        """Whether the job has ended, after at most that long."""
        self._thread.join(seconds)
        return self.done

    def _run(self, working_bytes: float) -> None:
        try:
            with _turns:
                while self.waiting:
                    self.while_waiting()
                    _turns.wait(0.2)
            with room_for(working_bytes, self.kind):
                self.work()
        except Stopped:
            pass
        except (WorkbenchError, NoRoom) as problem:
            self.problem = str(problem)
        except Exception as error:
            # No page is there to catch this, and the visitor must not wait for ever.
            logging.getLogger(__name__).exception("%s failed", self.kind)
            self.problem = self.failure.format(error=type(error).__name__)
        finally:
            with _turns:
                _queues[self.kind].remove(self)
                _turns.notify_all()
