"""Whatever the table, the result is a figure or a message."""

import numpy as np
import pandas as pd
import pytest

from charts.sequence_grid import grid_figure
from charts.sequence_ranking import ranking_figure
from tests.sequences.examples import row_paths
from workbench import WorkbenchError
from workbench.sequences.attention import Attention
from workbench.sequences.attribution import attribution_table
from workbench.sequences.encoding import encode
from workbench.sequences.events import read_events
from workbench.sequences.heat import Show, matrix_grid
from workbench.sequences.moments import read_moments
from workbench.sequences.paths import trace_paths
from workbench.sequences.ranking import rank_attributes
from workbench.sequences.roles import Roles
from workbench.sequences.slices import Cut
from workbench.sequences.summaries import one_row_per_id
from workbench.tables import as_table


def awkward(random):
    ids = random.integers(2, 40)
    frame = pd.DataFrame({"id": np.repeat(np.arange(ids), 5), "t": np.tile(np.arange(5), ids)})
    frame["label"] = frame["id"] % 2
    size = len(frame)
    columns = {
        "leak": frame["label"] * 3.5,
        "huge": 2e14 + random.integers(0, 30, size),
        "tiny": random.normal(size=size) * 1e-30,
        "heap": np.where(random.random(size) < 0.9, 0, random.integers(-50, 50, size)),
        "lone": np.where(np.arange(size) == 0, 1.5, np.nan),
        "word": random.choice([f"w{n}" for n in range(20)], size),
        "rank": random.choice(["low", "medium", "high"], size),
        "flag": random.random(size) < 0.5,
    }
    for name in random.choice(list(columns), random.integers(1, 5), replace=False):
        gaps = random.random(size) < random.choice([0, 0.6])
        frame[str(name)] = pd.Series(columns[name]).mask(gaps)
    return frame.assign(weight=random.random(size) ** 4).sample(frac=0.8, random_state=random)


@pytest.mark.parametrize("seed", range(40))
def test_every_view_can_be_made(seed):
    random = np.random.default_rng(seed)
    table = as_table(awkward(random))
    try:
        events = read_events(table, Roles("id", "t", "label", attention="weight"))
    except WorkbenchError as problem:
        assert "no attribute" in str(problem)
        return
    names, attention = list(events.attributes), Attention.untrained(events)
    assert np.isfinite(encode(events, np.arange(1)).values).all()
    for cut in (Cut(), Cut((0.75, 1), (1, 1))):
        view = attention.slice(cut)
        ranking = rank_attributes(view)
        assert ranking["gap"].between(0, 100 + 1e-9).all()
        assert read_moments(view)
        levels = {name: view.levels[name].labels for name in names}
        assert all(len(set(labels)) == len(labels) for labels in levels.values())
        grid = grid_figure(
            matrix_grid(view, names, Show.DIFFERENCE), levels, ("0", "1"), row_paths(view, names)
        )
        assert grid.frames["cells"]["strength"].between(0, 1 + 1e-9).all()
        assert (
            not ranking_figure(ranking.assign(disagrees=False)).frames["bars"].isna().any(axis=None)
        )
        assert len(trace_paths(view, names[0], names[-1]).edges) <= len(view.index)
        assert len(one_row_per_id(events, names, cut.steps, every_id=True).frame) == len(events.ids)
    heat = attribution_table(attention, Cut()).groupby("attribute")["heat_positive"].sum()
    assert heat.to_numpy() == pytest.approx(100)
