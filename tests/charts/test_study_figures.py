import json
import re

import altair as alt
import numpy as np
import pandas as pd
import pytest
import vl_convert

import workbench as wb
from charts.checks import check_plot
from charts.palette import EVENT, NON_EVENT
from charts.relevance import relevance_bars
from workbench.figures import features, pairs, radviz, scatter_matrix
from workbench.figures.checks import stability_figure
from workbench.figures.coefficients import coefficient_figure

RAIN = "Cumulative growing season rainfall"


@pytest.fixture(scope="module")
def study():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(200, 3)), columns=[RAIN, "pH", "clay"])
    frame["site"] = rng.choice(["north", "south", "it's [west]"], 200)
    risk = frame[RAIN] + 2 * (frame["site"] == "north") + rng.normal(size=200)
    frame["fate"] = np.where(risk > 1, "died", "survived")
    return wb.Study.start(frame, "fate", event="died")


def circle(study):
    return radviz.report_picture(study)[0]


def panels(study):
    return scatter_matrix.scatter_matrix_figure(study)[0]


def matrix(study):
    return pairs.matrix_figure(study, study.kept_names)


def coefficients(study):
    return coefficient_figure(study.compare())[0]


def stability(study):
    return stability_figure(study, pd.Series(0.5, pd.Index(study.kept_names)))


def marks(figure, kind, **size):
    """The drawn items of that kind of mark."""

    def walk(mark):
        for item in mark.get("items", []):
            if mark.get("marktype") == kind:
                yield item
            yield from walk(item)

    spec = json.dumps({**figure.standalone(), **size})
    return list(walk(vl_convert.vegalite_to_scenegraph(spec)["scenegraph"]))


def texts(figure, **size):
    found = (item.get("text", "") for item in marks(figure, "text", **size))
    return [" ".join(text) if isinstance(text, list) else " ".join(text.split()) for text in found]


@pytest.mark.parametrize(
    "build", [features.relevance_figure, matrix, circle, panels, coefficients, stability]
)
def test_each_figure_is_valid_and_cuts_no_name_that_has_room(study, build):
    figure = build(study)
    alt.Chart.from_dict(figure.standalone())
    drawn = texts(figure)
    assert RAIN in drawn
    assert not any("…" in text for text in drawn)


def test_an_alignment_cannot_be_read_as_a_correlation(study):
    figure = circle(study)
    drawn = texts(figure)
    assert not any(re.search(r"[-+−]\d", text) for text in drawn)
    for cosine in figure.frames["anchors"]["alignment"]:
        assert f"{np.degrees(np.arccos(abs(cosine))):.0f}° off the arrow's line" in drawn


@pytest.mark.parametrize("build", [circle, panels])
def test_the_event_is_purple_although_its_name_sorts_first(study, build):
    figure = build(study)
    fills = [item.get("fill") for item in marks(figure, "symbol")]
    died = figure.frames["points"]["response"] == "died"
    assert died.mean() < 0.45
    assert fills.count(EVENT) / fills.count(NON_EVENT) == pytest.approx(
        died.sum() / (~died).sum(), abs=0.02
    )


@pytest.mark.parametrize(("width", "stacked"), [(360, True), (570, True), (1040, False)])
def test_the_parallel_coordinates_stay_in_view(study, width, stacked):
    figure = circle(study)
    dots = [m for m in marks(figure, "symbol", width=width) if m.get("fill") in (EVENT, NON_EVENT)]
    corners, axis = line_corners(figure, width), int(stacked)
    assert ((corners[..., 0] > 0) & (corners[..., 0] < width)).all()
    assert corners[..., axis].min() > max(mark["xy"[axis]] for mark in dots)


def line_corners(figure, width):
    """rows x axes x 2, in pixels, read from the drawn paths."""
    svg = vl_convert.vegalite_to_svg(json.dumps({**figure.standalone(), "width": width}))
    paths = re.findall(r'translate\(([^)]*)\)" d="(M[^"]*)" stroke="[^"]*" stroke-opacity', svg)
    numbers = [np.array(re.findall(r"[-\d.e]+", " ".join(path)), float) for path in paths]
    return np.array([each[2:].reshape(-1, 2) + each[:2] for each in numbers])


@pytest.mark.parametrize("width", [360, 1040])
def test_each_line_meets_each_axis_at_the_rows_own_value(study, width):
    figure = circle(study.drop("site"))
    corners, names = line_corners(figure, width), figure.frames["anchors"]["feature"]
    axes = [m for m in marks(figure, "rule", width=width) if m.get("y2", 0) - m["y"] > 200][-3:]
    values = study.table.frame[names].to_numpy()
    shares = (values - values.min(axis=0)) / np.ptp(values, axis=0)
    top, bottom = axes[0]["y"], axes[0]["y2"]
    assert corners[..., 0] == pytest.approx(np.tile([m["x"] for m in axes], (200, 1)), abs=0.01)
    assert corners[..., 1] == pytest.approx(bottom - shares * (bottom - top), abs=0.05)


def test_the_scatter_matrix_names_levels_in_order_of_their_mean_response(study):
    levels = [text for text in texts(panels(study)) if text in ("north", "south", "it's [west]")]
    assert len(set(levels)) == 3
    assert levels[2] == "north"


@pytest.mark.parametrize("width", [330, 570, 740])
def test_relevance_leaves_room_for_bars_and_values(width):
    table = pd.DataFrame({"feature": [RAIN, "b"], "correlation": [0.6, -0.001], "kept": False})
    table = table.assign(
        state="dropped", label=table["feature"], relevance=table["correlation"].abs()
    )
    figure = relevance_bars(table, 0.1, "y", None, 520)
    drawn = {str(item["text"]): item for item in marks(figure, "text", width=width)}
    assert "0.00  dropped" in drawn
    assert drawn["0.60  dropped"]["x"] - drawn["b"]["x"] >= 80
    assert width - drawn["0.60  dropped"]["x"] > 110


def test_levels_of_a_long_category_can_be_told_apart_at_any_width():
    rng = np.random.default_rng(0)
    name = f"{RAIN} class in the year before sowing"
    levels = ["arid", "dry", "moist", "wet"]
    frame = pd.DataFrame({name: np.tile(levels, 20), "y": rng.normal(size=80)})
    terms = coefficients(wb.Study.start(frame, "y")).frames["terms"]
    assert terms["label"].nunique() == terms["narrow"].nunique() == 3
    assert all(sum(level in text for level in levels) == 2 for text in terms["narrow"])


def test_points_that_lie_together_share_a_label():
    points = pd.DataFrame({"x": [0.1, 0, 3, 6], "y": [0.1, 0, 3, 6], "row": [7, 158, 9, 40]})
    figure = check_plot(points.assign(label=["7", "158", "", "40"]), points[["x", "y"]], "x", "y")
    assert figure.frames["labels"]["label"].tolist() == ["158, 7", "40"]
