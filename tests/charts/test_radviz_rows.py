"""Step 5's picture and verdict, against statsmodels and the plain `wb.radviz`."""

import json
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import vl_convert

import workbench as wb
from charts.few_features import Axis, few_features_plot
from tests.support.tables import linear, noise
from workbench.export.images import to_svg
from workbench.figures import anchor_data, marked_rows, radviz
from workbench.figures.radviz_choices import Mode, RadvizChoices
from workbench.figures.radviz_rows import Placement
from workbench.figures.radviz_views import verdict
from workbench.layouts.against_gradient import against_the_gradient, expected_against
from workbench.selection.review.picture_verdict import PictureFacts


def rising(rows=300, names="abcd"):
    """Every feature raises y, which a plain Radviz cannot show."""
    frame = noise(rows, [*names, "y"])
    return frame.assign(y=frame[list(names)].sum(axis=1) + 0.4 * frame["y"])


def with_a_wrong_sign(frame):
    worst = frame["y"].idxmax()
    frame.loc[worst, "y"] *= -1
    return wb.Study.start(frame, "y"), worst + 1


def r2(points, response):
    return sm.OLS(np.asarray(response), sm.add_constant(np.asarray(points))).fit().rsquared


def test_flips_show_what_the_plain_picture_cannot():
    frame = rising()
    study = wb.Study.start(frame, "y")
    figure, caption = radviz.report_picture(study)
    points = figure.frames["points"][["x", "y"]]
    whole = r2(frame[list("abcd")], frame["y"])
    assert r2(points, frame["y"]) > 0.8 * whole
    assert f"R² is {r2(points, frame['y']):.2f}, and the regression's is {whole:.2f}" in caption
    assert "no independent check" in caption
    assert np.hypot(points["x"], points["y"]).max() == pytest.approx(0.93)

    labels = list(figure.frames["anchors"]["label"])
    pulls = pd.DataFrame({n: -frame[n[4:]] if n.startswith("low ") else frame[n] for n in labels})
    unmagnified = wb.radviz(pulls)
    zoom = np.ptp(points["x"]) / np.ptp(unmagnified[:, 0])
    np.testing.assert_allclose(points - points.mean(), zoom * (unmagnified - unmagnified.mean(0)))
    assert f"magnified {zoom:.1f}×" in to_svg(figure)

    plain, caption = radviz.report_picture(RadvizChoices(Mode.PLAIN).saved_in(study))
    in_order = frame[plain.frames["anchors"]["label"]]
    np.testing.assert_allclose(plain.frames["points"][["x", "y"]], wb.radviz(in_order), atol=1e-12)
    assert "too faint" in caption
    assert not plain.frames["points"]["against"].any()


@pytest.mark.parametrize("names", ["a", "ab", "abcd"])
def test_a_wrong_sign_is_ringed_named_and_listed_first(names):
    frame = rising(names=names)
    study, number = with_a_wrong_sign(frame)
    placed = Placement.of(study)
    figure = radviz.radviz_figure(study, placed, opened=placed.against[0])
    alt.Chart.from_dict(figure.standalone())
    assert f"Row {number} goes against the gradient" in to_svg(figure)
    assert list(figure.frames["opened"]["row"]) == [number]
    assert f"Check row {number}, which" in verdict(study, placed.facts)

    first = marked_rows.against_table(study, placed).iloc[0]
    fit = sm.OLS(frame["y"], sm.add_constant(frame[list(names)])).fit()
    assert first[["Row", "y", *names]].tolist() == [number, *frame.loc[number - 1, ["y", *names]]]
    assert float(first["The model gives"]) == pytest.approx(fit.fittedvalues[number - 1], abs=0.05)
    if len(names) < 3:
        assert placed.facts.r2 == pytest.approx(fit.rsquared)


def test_an_outcome_on_the_wrong_side_is_told_with_its_name_and_the_model_s_chance():
    frame = rising(names="abc")
    wrong = frame["y"].idxmin()
    frame["y"] = np.where(frame["y"] + noise(300, "e", 1)["e"] > 0, "yes", "no")
    frame.loc[wrong, "y"] = "yes"
    study = wb.Study.start(frame.assign(patient=[f"P{i}" for i in frame.index]), "y")
    placed = Placement.of(study)
    sentence = marked_rows.row_sentence(study, placed, wrong)
    assert sentence.startswith(f"Row {wrong + 1} (P{wrong}) goes against the gradient: 'y' is yes.")
    assert "20 of 20 are 'no'" in sentence
    assert "linear R²" in verdict(study, placed.facts)
    fit = sm.Logit(frame["y"] == "yes", sm.add_constant(frame[list("abc")])).fit(disp=0)
    np.testing.assert_allclose(placed.predicted, fit.predict(), atol=1e-6)


def test_an_anchor_of_two_values_or_of_levels_names_what_pulls_hardest():
    study = wb.Study.start(linear().assign(sex=np.tile([1, 2], 60)), "y")
    placed = Placement.of(study)
    labels = [radviz.anchor_label(study, placed, n, f) for n in ("sex", "b") for f in (False, True)]
    assert labels == ["sex: 2", "sex: 1", "b", "low b"]
    means = linear().groupby("site")["y"].mean()
    assert radviz.anchor_label(study, placed, "site", True) == f"site: {means.idxmin()}"


def test_an_anchor_of_noise_adds_little():
    study = wb.Study.start(rising(600).assign(idle=noise(600, "e", 1)["e"]), "y")
    assert radviz.adding_little(study, Placement.of(study)) == ["idle"]


def test_a_tall_table_is_sampled_and_its_worst_rows_are_drawn(monkeypatch):
    monkeypatch.setattr(anchor_data, "MOST_ROWS", 4000)
    frame = rising(6000, "abc")
    frame["y"] += 1.5 * noise(6000, "e", 1)["e"]
    study = wb.Study.start(frame, "y")
    figure, caption = radviz.report_picture(study)
    table = marked_rows.against_table(study, Placement.of(study))
    assert "a seeded sample of 4,000 of the 6,000 rows" in caption
    assert len(table) == 50
    assert set(table["Row"]) <= set(figure.frames["points"].query("against == 1")["row"])
    assert set(table["Row"]) <= set(figure.frames["lines"]["row"])
    assert 500 < len(figure.frames["lines"]) <= 550
    np.testing.assert_array_equal(table[list("abcy")], frame.loc[table["Row"] - 1, list("abcy")])


def test_the_count_that_noise_gives_is_that_of_a_simulation():
    fitted, errors = noise(200_000, "fe").to_numpy().T * [[0.8], [0.6]]
    count = len(against_the_gradient(fitted + errors, fitted))
    assert expected_against(fitted + errors, fitted) == pytest.approx(count, abs=3 * count**0.5)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "4 of 120 rows go against the gradient (ringed), no more than noise alone"),
        ({"against": 12}, "where normal noise would give about 3"),
        ({"against": 0}, "None of the 120 rows"),
        ({"by_noise": None}, "even a sound model leaves some"),
        ({"r2": 0.2}, "too faint"),
        ({"rows": 30}, "With 30 rows for 5 anchors, arranging finds some gradient even in noise"),
    ],
)
def test_the_verdict(changes, words):
    facts = replace(PictureFacts(120, 0.7, 4, by_noise=3.1, arranged=5), **changes)
    assert words in verdict(wb.Study.start(linear(), "y"), facts)


def test_more_than_two_levels_are_named_on_the_axis_and_in_the_legend():
    levels = ("poor", 'it\'s "ok"', "good\\")
    points = pd.DataFrame(
        {"row": [1, 2, 3], "x": [0, 1, 2], "shade": [0, 1, 2], "response": levels}
    )
    points = points.assign(y=points["shade"], lit=1, against=0)
    figure = few_features_plot(points, points[:0], Axis("x"), Axis("y", levels), "y", levels)
    scene = json.dumps(vl_convert.vegalite_to_scenegraph(json.dumps(figure.standalone())))
    assert all(scene.count(f'"text": {json.dumps(level)}') == 2 for level in levels)


@pytest.mark.parametrize("unit", [1e-160, 1e160])
def test_the_units_of_the_response_change_nothing(unit):
    frame = rising(names="abc")
    usual = Placement.of(with_a_wrong_sign(frame)[0])
    study = wb.Study.start(frame.assign(y=frame["y"] * unit), "y")
    placed = Placement.of(study)
    assert (placed.order, placed.facts.outliers) == (usual.order, usual.facts.outliers)
    assert marked_rows.against_table(study, placed)["Row"][0] == usual.facts.outliers[0]


@pytest.mark.parametrize(("family", "role"), [("cox", "status"), ("poisson", "exposure")])
def test_a_risk_score_or_a_rate_is_told_with_the_columns_behind_it(family, role):
    frame, random = rising(names="abc"), np.random.default_rng(1)
    frame["y"] = 1 + random.poisson(np.exp(1 + frame["y"] / 2))
    frame["other"] = random.integers(2, size=300) + (role == "exposure")
    study = wb.Study.start(frame, "y", family=family, **{role: "other"})
    sentence = marked_rows.row_sentence(study, Placement.of(study), 0)
    assert f"from y = {frame['y'][0]} and other = {frame['other'][0]}." in sentence
    assert "linear R²" in radviz.report_picture(study)[1]
