import json

import altair as alt
import numpy as np
import pandas as pd
import pytest
import vl_convert

from charts.palette import NEGATIVE, POSITIVE
from charts.sequence_canvas import ORANGE, PURPLE
from charts.sequence_grid import grid_figure, intensity
from charts.sequence_lines import learning_figure, moments_figure
from charts.sequence_paths import Panel, paths_figure
from charts.sequence_ranking import ranking_figure
from tests.sequences.examples import own_attention, tiny
from workbench.sequences.attention import Cut
from workbench.sequences.heat import Show, matrix_grid
from workbench.sequences.ranking import rank_attributes

AWKWARD = "y.1 [it's] <b>"


def view():
    return own_attention(tiny().rename(columns={"kind": AWKWARD})).slice(Cut())


def grid():
    levels = {name: found.labels for name, found in view().levels.items()}
    return grid_figure(matrix_grid(view(), list(levels), Show.DIFFERENCE), levels, ("no", "yes"))


def paths():
    lanes = pd.DataFrame({"primary": [AWKWARD, AWKWARD], "secondary": ["0", "1"]})
    nodes = pd.DataFrame({"step": [0, 1], "lane": [0, 1], "value": [40.0, -10.0]})
    rows = [(0, 0, 1, 1, -8.0), (0, 0, 2, 0, 2.0), (0, 1, 1, 1, 4.0)]
    edges = pd.DataFrame(rows, columns=["step", "lane", "to_step", "to_lane", "value"])
    return paths_figure([[Panel("t", nodes, edges)]], lanes, ["1", "2", "3"], "month", True)


def ranking():
    check = pd.DataFrame(
        {"loss_rise": [0.2, 0.0], "loss_rise_low": [0.1, -0.1], "loss_rise_high": [0.3, 0.1]},
        index=[AWKWARD, "count"],
    )
    return ranking_figure(rank_attributes(view(), check).assign(disagrees=[True, False]))


def moments():
    return moments_figure(["1", "2"], AWKWARD, {"a": [1, 2], "b": [2, 1], "even": [1.5, 1.5]})


@pytest.mark.parametrize("build", [grid, paths, ranking, moments])
def test_each_figure_is_valid_and_shows_names_as_typed(build):
    spec = {**build().standalone(), "width": 900}
    alt.Chart.from_dict(spec)
    assert "y.1 [it" in vl_convert.vegalite_to_svg(json.dumps(spec))


def test_the_learning_curve_has_a_line_for_each_set_of_ids():
    curve = pd.DataFrame(
        {"number": [1, 2], "fitting_loss": [0.7, 0.5], "stopping_loss": [0.7, 0.6]}
    )
    figure = learning_figure(curve)
    alt.Chart.from_dict(figure.standalone())
    assert figure.frames["lines"].groupby("series")["value"].last().tolist() == [0.5, 0.6]


def test_the_colour_scale_is_logarithmic_and_diverging():
    full, tenth, nothing, opposite = intensity(np.array([50, 5, 0, -50.0]), 50)
    assert (full, nothing, opposite) == (1, 0, 1)
    assert tenth == pytest.approx(np.log(4) / np.log(31))
    cells = grid().frames["cells"]
    assert set(cells["colour"][cells["value"] > 0]) == {POSITIVE}
    assert set(cells["colour"][cells["value"] < 0]) == {NEGATIVE}


def test_frequent_edges_come_last_and_equal_levels_are_joined_by_curves():
    lines = paths().frames["edges"]
    assert lines["strength"].tolist() == [0.25, 0.5, 1]
    assert lines["colour"].tolist() == [PURPLE, PURPLE, ORANGE]
    long_curve, short_curve, straight = lines["lift"]
    assert long_curve > short_curve > straight == 0
