"""Seriation beside R's BBWRCG, the Picasso grid beside numpy.corrcoef, and Radviz."""

import numpy as np
import pandas as pd
from sklearn.datasets import load_breast_cancer

from benchmarks.r_peer import run_r
from benchmarks.timing import Row, median_seconds, require_agreement
from workbench.layouts.arranged_radviz import arrange_radviz
from workbench.layouts.inputs import Floats
from workbench.layouts.picasso import grid_loss, place_greedily, place_on_grid
from workbench.layouts.radviz import RadvizMoments
from workbench.layouts.seriation import seriate


def rows() -> list[Row]:
    return [*_beside_bbwrcg(), _seriation(40, 0.1), _seriation(4000, 1.5), _picasso(), *_radviz()]


def _clustered(count: int, size: int) -> Floats:
    """500 synthetic rows of `count` features, in clusters of `size` with r near 0.75."""
    rng = np.random.default_rng(0)
    shared = np.repeat(rng.standard_normal((500, count // size)), size, axis=1)
    return 0.87 * shared + 0.5 * rng.standard_normal((500, count))


def _beside_bbwrcg() -> list[Row]:
    strength = np.abs(np.corrcoef(load_breast_cancer().data.T))
    peer = run_r("seriation", strength)
    if peer is None:
        return []
    seconds, (optimum,) = peer
    require_agreement(abs(seriate(strength).score - optimum) < 1e-8, "the seriation optimum")
    ours = median_seconds(lambda: seriate(strength))
    name = "Seriation, 30 breast cancer features"
    return [Row(name, ours, "50x faster", seconds >= 50 * ours, seconds, "R BBWRCG")]


def _seriation(count: int, limit: float) -> Row:
    strength = np.abs(np.corrcoef(_clustered(count, 5).T)).astype(np.float32)
    ours = median_seconds(lambda: seriate(strength), repeats=3)
    return Row(f"Seriation, {count:,} features", ours, f"under {limit} s", ours < limit)


def _picasso() -> Row:
    values = _clustered(5000, 25)
    response = values[:, ::700].sum(axis=1)
    peer = median_seconds(lambda: np.corrcoef(values.T))
    squares = np.corrcoef(values.T, response) ** 2
    problem = np.sqrt(squares[-1, :-1]), squares[:-1, :-1].copy()
    require_agreement(
        grid_loss(*problem, place_on_grid(*problem))
        < grid_loss(*problem, place_greedily(*problem)),
        "the window search did not lower the loss",
    )
    ours = median_seconds(lambda: place_on_grid(*problem))
    name = "Picasso grid with window search, 5,000 features"
    return Row(name, ours, "under 4x the peer", ours < 4 * peer, peer, "numpy.corrcoef")


def _radviz() -> list[Row]:
    rng = np.random.default_rng(0)
    values = rng.random((1_000_000, 9))
    response = values @ rng.standard_normal(9)
    twelve = pd.DataFrame(rng.random((1_000_000, 12)))
    rising = twelve.to_numpy() @ rng.random(12) + rng.standard_normal(len(twelve))
    cancer = RadvizMoments.of(*load_breast_cancer(return_X_y=True))
    timed = {
        "Radviz moments, 1,000,000 x 9": median_seconds(lambda: RadvizMoments.of(values, response)),
        "Radviz best anchor order, 30 features": median_seconds(cancer.best_order),
        "Radviz flips and order, 1,000 x 12": median_seconds(
            lambda: arrange_radviz(twelve[:1000], rising[:1000])
        ),
        "Radviz flips and order, 1,000,000 x 12": median_seconds(
            lambda: arrange_radviz(twelve, rising)
        ),
    }
    return [Row(name, ours, "under 0.4 s", ours < 0.4) for name, ours in timed.items()]
