"""The Projector on synthetic clusters: t-SNE, one neighbour query, and the view's frame rate."""

import io
import time
from functools import partial

import numpy as np

from benchmarks.timing import Row, median_seconds, require_agreement
from tests.support import server
from workbench.projector.arrays import Floats
from workbench.projector.layout import Method, Recipe
from workbench.projector.neighbours import Metric
from workbench.projector.tsne import Tsne
from workbench.projector.vectors import make_vectors

# Moves a held pointer once a frame, and counts the frames that the view really drew.
_ROTATE = """async (canvas, seconds) => {
    const drawn = () => Number(canvas.parentElement.dataset.frames);
    const box = canvas.getBoundingClientRect(), first = drawn(), start = performance.now();
    for (let step = 0; performance.now() - start < 1000 * seconds; step++) {
        const place = {clientX: box.left + 300 + 3 * step, clientY: box.top + box.height / 2};
        canvas.dispatchEvent(new PointerEvent("pointermove", place));
        await new Promise(requestAnimationFrame);
    }
    return (drawn() - first) / ((performance.now() - start) / 1000);
}"""


def _clusters(points: int, dimensions: int) -> Floats:
    rng = np.random.default_rng(0)
    centres = rng.normal(0, 2, (20, dimensions))
    return centres[rng.integers(20, size=points)] + rng.normal(size=(points, dimensions))


def _tsne() -> Row:
    """Each side runs once, with its default schedule: scikit-learn takes over a minute."""
    from sklearn.manifold import TSNE, trustworthiness

    values = _clusters(10_000, 50)
    recipe = Recipe(Method.TSNE, 2, metric=Metric.EUCLIDEAN)
    start = time.perf_counter()
    layout = Tsne(make_vectors(values), np.arange(len(values)), recipe).run()
    ours = time.perf_counter() - start
    theirs = TSNE(random_state=0, n_jobs=-1).fit_transform(values)
    peer = time.perf_counter() - start - ours
    require_agreement(len(layout.points) == len(values), "t-SNE took a sample")
    mine, other = (
        trustworthiness(values[:4000], one[:4000]) for one in (layout.coordinates, theirs)
    )
    require_agreement(mine > other - 0.005, f"trustworthiness {mine:.4f} against {other:.4f}")
    name = f"t-SNE, 10,000 x 50 (trustworthiness {mine:.3f}; peer {other:.3f})"
    return Row(name, ours, "2x as fast", peer >= 2 * ours, peer, "scikit-learn")


def _neighbours(metric: Metric) -> Row:
    from sklearn.neighbors import NearestNeighbors

    values = _clusters(100_000, 100)
    query = partial(make_vectors(values).neighbors, "501", k=10, metric=metric)
    fitted = NearestNeighbors(n_neighbors=11, algorithm="brute", metric=metric.value).fit(values)
    peer_query = partial(fitted.kneighbors, values[500:501])
    found, (distances, points) = query(), peer_query()
    same = found["label"].astype(int).tolist() == (points[0, 1:] + 1).tolist()
    require_agreement(same and np.allclose(found["distance"], distances[0, 1:]), "neighbours")
    ours, peer = median_seconds(query, 21), median_seconds(peer_query, 21)
    name = f"Neighbour query, 100,000 x 100, {metric.label}"
    return Row(name, ours, "no slower", ours <= peer, peer, "scikit-learn, brute force")


def _frame_rate() -> Row:
    from playwright.sync_api import sync_playwright

    file = io.BytesIO()
    np.save(file, _clusters(50_000, 10))
    with server.running_app() as (url, _), sync_playwright() as playwright:
        page = server.launch_browser(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        page.goto(f"{url}/projector")
        page.get_by_role("button", name="Open your own").click()
        page.get_by_role("dialog").locator("input[type=file]").first.set_input_files(
            {
                "name": "points.npy",
                "mimeType": "application/octet-stream",
                "buffer": file.getvalue(),
            }
        )
        page.get_by_role("button", name="Open vectors").click()
        page.locator(".viewer[data-points='50000']").wait_for()
        page.get_by_role("radio", name="3D").click()
        view = page.locator(".viewer[data-points='50000'][data-axes='3']")
        view.locator("canvas").hover()
        server.settle(page)
        page.mouse.down()
        before = view.get_attribute("data-camera")
        rate = float(view.locator("canvas").evaluate(_ROTATE, 5))
        require_agreement(view.get_attribute("data-camera") != before, "the view did not turn")
    return Row("Rotating 50,000 points", rate, "30 or more", rate >= 30, unit="frames/s")


def rows() -> list[Row]:
    in_browser = [_frame_rate()] if server.chromium_path() else []
    return [*map(_neighbours, Metric), *in_browser, _tsne()]
