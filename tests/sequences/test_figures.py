import json
import re

import altair as alt
import numpy as np
import pandas as pd
import pytest
import vl_convert

from charts.palette import EVENT, NON_EVENT
from charts.sequence_grid import grid_figure, intensity
from charts.sequence_lines import learning_figure, moments_figure
from charts.sequence_paths import Panel, paths_figure
from charts.sequence_ranking import ranking_figure
from tests.sequences.examples import own_attention, row_paths, tiny
from workbench.sequences.heat import Show, matrix_grid
from workbench.sequences.ranking import rank_attributes
from workbench.sequences.slices import Cut

AWKWARD = "y.1 [it's] <b>"


def view():
    return own_attention(tiny().rename(columns={"kind": AWKWARD})).slice(Cut())


def grid(show=Show.DIFFERENCE, sides=("no", "yes"), even=False):
    levels = {name: found.labels for name, found in view().levels.items()}
    return grid_figure(
        matrix_grid(view(), list(levels), show), levels, sides, row_paths(view(), levels), even=even
    )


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
    ).assign(needed=[True, False])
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
    assert set(cells["colour"][cells["value"] > 0]) == {EVENT}
    assert set(cells["colour"][cells["value"] < 0]) == {NON_EVENT}


def test_frequent_edges_come_last_and_equal_levels_are_joined_by_curves():
    lines = paths().frames["edges"]
    assert lines["strength"].tolist() == [0.25, 0.5, 1]
    assert lines["colour"].tolist() == [EVENT, EVENT, NON_EVENT]
    long_curve, short_curve, straight = lines["lift"]
    assert long_curve > short_curve > straight == 0


def test_a_rising_value_is_drawn_rising():
    figure = paths()
    low, high = figure.frames["nodes"]["y"]
    assert high < low
    assert figure.frames["edges"]["fall"].iloc[-1] == pytest.approx(high - low, abs=0.1)
    labels = figure.frames["labels"].query("align == 'right'").set_index("text")["y"]
    assert (labels["0"], labels["1"]) == (low, high)


def test_each_row_has_both_classes_paths_on_its_own_levels():
    frames = grid().frames
    cells, nodes = frames["cells"], frames["nodes"]
    assert nodes["x"].min() > cells["x2"].max()
    for row, name, level in [(0, AWKWARD, "y"), (1, "count", "0"), (1, "count", "1")]:
        cell = cells[(cells["row"] == row) & (cells["down"] == f"{name}: {level}")].iloc[0]
        dots = nodes[(nodes["row"] == row) & (nodes["level"] == level)]
        assert dots["y"].to_numpy() == pytest.approx((cell["y"] + cell["y2"]) / 2)
        assert set(dots["colour"]) == {EVENT, NON_EVENT}
    heights = nodes[nodes["row"] == 1].groupby("level")["y"].first()
    assert heights["1"] < heights["0"]


def test_the_faintest_path_is_stronger_than_a_gridline():
    figure = paths()
    figure.frames["edges"]["strength"] = 1e-6
    svg = vl_convert.vegalite_to_svg(json.dumps({**figure.standalone(), "width": 500}))
    gridlines = re.findall(r'<line [^>]* opacity="([\d.]+)"', svg)
    lines = re.findall(r'stroke-opacity="([\d.]+)"', svg)
    assert min(map(float, lines)) > 2 * max(map(float, gridlines))


def test_the_key_calls_a_difference_a_difference():
    texts = set(grid().frames["labels"]["text"])
    assert {"difference in % of attention", "difference in variance over time"} <= texts


def test_one_class_has_no_negative_heat_or_variance():
    frames = grid(Show.NEGATIVE, ("no", None)).frames
    assert (frames["cells"]["value"] >= 0).all()
    assert set(frames["cells"].query("value > 0")["colour"]) == {NON_EVENT}
    assert not frames["labels"]["text"].str.match("[-−]").any()


def test_nothing_speaks_of_attention_before_there_is_any():
    frames = grid(even=True).frames
    texts = [
        frames["labels"]["text"],
        frames["cells"]["measure"],
        ranking().frames["labels"]["text"],
    ]
    assert not pd.concat(texts).str.contains("attention").any()
