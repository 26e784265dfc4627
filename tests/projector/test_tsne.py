import threading
from types import SimpleNamespace

import numpy as np
import pytest
from sklearn.manifold import trustworthiness

from workbench import WorkbenchError
from workbench.projector import tsne_job
from workbench.projector.exploration import Exploration
from workbench.projector.layout import Method, Recipe
from workbench.projector.neighbours import Metric
from workbench.projector.tsne import STEPS, Tsne
from workbench.projector.tsne_job import TsneJob
from workbench.projector.vectors import make_vectors

PATIENT = 120


def tsne(vectors, dimensions=2, kind=Tsne, **settings):
    return kind(vectors, np.arange(len(vectors)), Recipe(Method.TSNE, dimensions, **settings))


class HeldTsne(Tsne):
    """Pauses after its first picture until the test lets it go."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.reached, self.released = threading.Event(), threading.Event()

    def run(self, watch):
        def held(step, coordinates):
            watch(step, coordinates)
            if step:
                self.reached.set()
                self.released.wait(PATIENT)

        return super().run(held)


@pytest.mark.parametrize(("dimensions", "metric"), [(2, Metric.COSINE), (3, Metric.EUCLIDEAN)])
def test_digits_are_trustworthy(digits, dimensions, metric):
    coordinates = tsne(digits, dimensions, metric=metric).run().coordinates
    assert coordinates.shape == (1797, dimensions)
    assert trustworthiness(digits.values, coordinates, metric=metric.value) >= 0.99


def test_the_seed_decides_the_picture(clusters):
    first, again, other = (tsne(clusters, seed=seed).run().coordinates for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert not np.allclose(first, other)


def test_ten_points_lower_the_perplexity_and_say_so():
    layout = tsne(make_vectors(np.random.default_rng(0).normal(size=(10, 4)))).run()
    assert "perplexity 3 (lowered from 30" in layout.summary
    assert np.isfinite(layout.coordinates).all()


def test_repeated_points_in_one_dimension_form_their_groups():
    values = np.repeat([[1.0], [2.0], [9.0]], 15, axis=0)
    layout = tsne(make_vectors(values), 3, metric=Metric.EUCLIDEAN, perplexity=5).run()
    for point in range(45):
        apart = np.linalg.norm(layout.coordinates - layout.coordinates[point], axis=1)
        assert np.argsort(apart)[1] // 15 == point // 15


def test_a_seeded_sample_stands_for_many_points(clusters, monkeypatch):
    monkeypatch.setenv("WORKBENCH_PROJECTOR_TSNE_POINTS", "25")
    layout = tsne(clusters).run()
    assert "a seeded sample of 25 of the 60 points" in layout.summary
    np.testing.assert_array_equal(layout.points, tsne(clusters).points)
    assert not np.array_equal(layout.points, tsne(clusters, seed=1).points)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (np.eye(3), "needs 4"),
        (np.eye(5, 4), "zero vector"),
        (np.ones((5, 2)), "the same vector"),
        (np.outer([1.0, 2, 3, 4], [1, 2]), "point the same way"),
    ],
)
def test_impossible_points_are_named(values, message):
    with pytest.raises(WorkbenchError, match=message):
        tsne(make_vectors(values)).run()


def test_stop_keeps_the_last_picture_and_calls_it_unfinished(clusters):
    job = TsneJob(held := tsne(clusters, kind=HeldTsne))
    assert held.reached.wait(PATIENT) and job.running
    job.stop()
    held.released.set()
    assert job.wait(PATIENT)
    assert f"Unfinished: step 10 of {STEPS}" in job.layout.summary


def test_the_time_left_follows_the_pace_so_far(clusters, monkeypatch):
    clock, told = SimpleNamespace(now=0.0), {}

    class Paced(Tsne):
        """Waits 30 s for neighbours, and then takes 100 s in all."""

        def run(self, watch):
            for step in 10, 20, 400, STEPS:
                clock.now = 30 + 100 * self.share_done(step)
                watch(step, np.zeros((60, 2)))
                told[step] = watch.__self__.seconds_left, 130 - clock.now

    monkeypatch.setattr(tsne_job, "time", SimpleNamespace(monotonic=lambda: clock.now))
    assert TsneJob(tsne(clusters, kind=Paced)).wait(PATIENT)
    assert told.pop(10)[0] is None
    assert [estimate for estimate, _ in told.values()] == pytest.approx(
        [t for _, t in told.values()]
    )
    assert told[20][0] > 90 > told[400][0] > told[STEPS][0] == 0


def test_a_run_that_nobody_watches_ends_by_itself(clusters):
    job = TsneJob(tsne(clusters), patience=0)
    assert job.wait(PATIENT)
    assert (job.step, job.problem) == (0, None)


def test_runs_take_turns_and_a_waiting_one_can_leave(clusters, monkeypatch):
    monkeypatch.setenv("WORKBENCH_PROJECTOR_TSNE_RUNS", "1")
    first = TsneJob(held := tsne(clusters, kind=HeldTsne), PATIENT)
    second, third = TsneJob(tsne(clusters), PATIENT), TsneJob(tsne(clusters), PATIENT)
    assert held.reached.wait(PATIENT)
    assert [job.waiting for job in (first, second, third)] == [False, True, True]
    second.stop()
    assert second.wait(PATIENT) and second.layout is None and third.step == 0
    held.released.set()
    assert third.wait(PATIENT) and third.step == STEPS


def test_a_finished_run_is_kept_while_other_views_are_shown(clusters):
    exploration, recipe = Exploration(clusters), Recipe(Method.TSNE, 2)
    exploration.project(recipe)
    assert exploration.job.wait(PATIENT)
    exploration.project(recipe)
    finished = exploration.layout
    for other in (2, 3, 4, 5):
        exploration.project(Recipe(Method.PCA, 2, components=(1, other)))
    exploration.project(recipe)
    assert exploration.layout is finished and exploration.job is None
