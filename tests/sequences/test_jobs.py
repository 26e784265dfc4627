import threading
import time

import pytest

from tests.sequences.examples import events_of, uneven
from workbench.runtime import jobs
from workbench.sequences import training_job
from workbench.sequences.training_job import TrainingJob


@pytest.fixture(scope="module")
def events():
    return events_of(uneven())


def finished(job):
    job.wait(120)
    assert job.done
    return job


def after_three_epochs(action):
    class Interrupted(TrainingJob):
        def reason_to_stop(self):
            if len(self.curve) == 3:
                action(self)
            return super().reason_to_stop()

    return Interrupted


def age(job, field, seconds):
    setattr(job, field, time.monotonic() - seconds)


@pytest.mark.parametrize(
    ("action", "reason"),
    [
        (TrainingJob.stop, "you stopped it"),
        (lambda job: age(job, "_watched", 76), "the page was left"),
        (lambda job: age(job, "_started", 301), "WORKBENCH_SEQUENCE_MAX_SECONDS"),
    ],
)
def test_an_interrupted_job_keeps_its_best_epoch_and_says_why(events, action, reason):
    model = finished(after_three_epochs(action)(events)).model
    assert len(model.curve) == 3
    assert reason in model.cut_short


def test_stopping_in_a_later_fold_keeps_the_folds_that_were_done(events):
    class Interrupted(TrainingJob):
        def reason_to_stop(self):
            return "you stopped it" if self.fold == 3 else None

    job = finished(Interrupted(events, most_epochs=2))
    assert (job.model.folds, job.model.is_complete) == (2, False)
    assert len(job.model.judged) == pytest.approx(24, abs=1)
    assert "Only 2 of 10 folds" in job.model.cut_short
    assert 0.1 < job.progress <= 0.2


def test_jobs_past_the_limit_wait_their_turn_and_can_leave_the_queue(events, monkeypatch):
    monkeypatch.setenv("WORKBENCH_SEQUENCE_MAX_TRAININGS", "1")
    release, started = threading.Event(), []

    def held(events, seed, *_):
        started.append(seed)
        release.wait(60)

    monkeypatch.setattr(training_job, "train_on", held)
    first, second, third = (TrainingJob(events, seed) for seed in range(3))
    second.stop()
    assert "did not start" in finished(second).problem
    assert 2 not in started
    release.set()
    finished(first), finished(third)
    assert started == [0, 2]


def test_a_failure_becomes_a_message_and_frees_its_place(events, monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(training_job, "train_on", fail)
    assert "MemoryError" in finished(TrainingJob(events)).problem
    assert jobs._queues["Training"] == []
