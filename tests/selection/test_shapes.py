from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from sklearn.metrics import r2_score

import workbench as wb
from tests.support.tables import bent, linear, noise, terms
from workbench.models.shapes import shape_term
from workbench.results.report import Report
from workbench.results.sentences.narrative import interval_limits
from workbench.results.tables.selected import coefficient_table
from workbench.selection.rules.recommended import TheRest
from workbench.selection.rules.shapes import bent_features, preview_fit
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, reopen, study_json


def start(frame, **options):
    return wb.Study.start(frame, "y", **options)


def spline(values, name):
    """A natural cubic spline in another basis, with the same knots."""
    low, *inner, high = np.quantile(values, [0.05, 0.35, 0.65, 0.95]).tolist()
    return f"cr({name}, knots={inner}, lower_bound={low}, upper_bound={high}, constraints='center')"


@pytest.mark.parametrize("binary", [False, True])
def test_fits_and_predictions_are_statsmodels_with_the_same_knots(binary):
    frame, new = bent().drop(columns="twin"), bent(50, seed=1)
    frame["y"] = (frame["y"] > 1).astype(int) if binary else frame["y"]
    new[list("abc")] = new[list("abc")].clip(-2, 2)
    study = start(frame).curve("c").interact("b", "a").interact("site", "a")
    formula = f"y ~ a*b + a*site + {spline(frame['c'], 'c')}"
    fit = smf.logit(formula, frame).fit(disp=False) if binary else smf.ols(formula, frame).fit()
    assert study.compare().after.aic == pytest.approx(fit.aic, rel=1e-9)
    expected, found = fit.get_prediction(new).summary_frame(), study.predict(new)
    pairs = (
        {"prediction": "predicted", "low": "ci_lower", "high": "ci_upper"}
        if binary
        else {"prediction": "mean", "low": "mean_ci_lower", "new_high": "obs_ci_upper"}
    )
    np.testing.assert_allclose(found[list(pairs)], expected[list(pairs.values())], rtol=1e-7)


def test_a_shape_is_tested_and_shown_as_one_thing():
    frame = linear(300)
    comparison = start(frame).curve("c").interact("a", "site").compare()
    full = smf.ols(f"y ~ a*site + b + twin + {spline(frame['c'], 'c')}", frame).fit()
    without = smf.ols(f"y ~ a + site + b + twin + {spline(frame['c'], 'c')}", frame).fit()
    assert comparison.to_dict()["shapes"][1]["p"] == pytest.approx(full.compare_f_test(without)[1])
    table = {
        line.cells[0]: line.cells
        for line in coefficient_table(comparison, comparison.after, True).lines
    }
    p = full.compare_f_test(smf.ols("y ~ a*site + b + twin", frame).fit())[1]
    assert table["c"][1:3] == ("Curve", f"{p:.3f}")
    assert list(table)[-3:] == ["site: west against east", "c", "a × site"]


def test_the_search_finds_a_u_and_an_interaction_whatever_the_column_order():
    for frame in (bent(), bent().iloc[:, ::-1]):
        study = start(frame).recommend(shapes=True)
        assert set(study.shapes) == {("c",), ("a", "b")}
        assert not TheRest.under(study.rules).suggest(study.situation)
        assert not study.undo().decisions


def test_a_u_alone_is_found_where_no_straight_line_beats_chance():
    frame = noise(200, "abcdy").assign(y=lambda f: f["y"] + f["b"].abs() * 2)
    plain, study = start(frame).recommend(), start(frame).recommend(shapes=True)
    assert (plain.kept, study.kept, list(study.shapes)) == ([], ["b"], [("b",)])
    assert any("'b' adds little as a straight" in n for n in plain.compare().to_dict()["notes"])
    assert "lowest near" in str(Report(study.compare()).effects[0])


def test_a_u_takes_the_place_of_the_cheapest_feature_at_the_size_limit():
    frame = noise(2000, "abcy").assign(
        y=lambda f: f["y"] + f["a"] + 0.2 * f["b"] + f["c"].abs() * 2
    )
    study = start(frame).recommend(2, shapes=True)
    assert study.kept == ["a", "c"] == study.recommend(2).kept
    assert study.drop("curve(c)").recommend(2).kept == ["a", "b"]


@pytest.mark.parametrize("spread", [0, 0.5])
@pytest.mark.slow
def test_straight_data_get_no_shape(spread):
    frames = (noise(200, "abcdefy", seed) for seed in range(40))
    frames = (
        f.assign(y=f["y"] * np.exp(spread * f["a"]) + f["a"] + f["b"] - f["c"]) for f in frames
    )
    assert np.mean([not start(frame).recommend(shapes=True).shapes for frame in frames]) >= 0.9


def test_a_shape_is_a_decision_that_goes_with_its_feature():
    study = start(linear()).drop("c").curve("c").interact("site", "a")
    assert "c" in study.kept
    for name in ("a × site", "site:a", "A*Site"):
        assert list(study.drop(name).shapes) == [("c",)]
    assert list(study.drop("c").shapes) == [("a", "site")]
    assert set(study.drop("c").restore("c").shapes) == set(study.shapes)
    assert list(study.drop("c").undo().shapes) == list(study.shapes)
    assert {"a", "c", "site"} <= set(study.recommend(1).kept) & set(
        study.apply_suggestions(0.9).kept
    )


def test_a_removed_shape_is_not_suggested_again():
    study = start(bent()).recommend(shapes=True).drop("a:b")
    assert ("a", "b") not in study.recommend(shapes=True).shapes


def test_adjusted_intervals_are_withheld_and_confirmation_keeps_the_knots():
    study = start(bent(), holdout=0.4).recommend(shapes=True).confirm()
    comparison = study.compare()
    assert comparison.adjustment is None
    assert "choice of shapes" in str(interval_limits(replace(study, look=None).compare())[0])
    knots = [m.fit.design.term("curve(c)").knots for m in (comparison.after, comparison.confirmed)]
    np.testing.assert_array_equal(*knots)
    assert study.drop("a:b").compare().confirmation_flaw


@pytest.mark.slow
def test_validation_repeats_the_search():
    frame = bent(150)
    study, predicted = start(frame).recommend(shapes=True), np.empty(150)
    for test in study.analysis.design.outcome.folds(10, 0):
        fold = start(frame.drop(test)).recommend(shapes=True)
        predicted[test] = fold.predict(frame.iloc[test])["prediction"]
    assert study.validate()["score"] == pytest.approx(r2_score(frame["y"], predicted))


def test_shapes_are_saved():
    source = Source("t.csv", bent().to_csv(index=False).encode())
    study = start(source.read({})).recommend(shapes=True).interact("b", "site")
    assert (
        reopen(parse_study(study_json(study)), source).compare().to_dict()
        == study.compare().to_dict()
    )


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda s: s.curve("site"), "'site' is a category"),
        (lambda s: s.curve("few"), "only 3 distinct values"),
        (lambda s: s.interact("a", "a"), "two different features"),
        (lambda s: s.interact("site", "east"), "'east' is '0' and 'site' is 'east' is empty"),
        (lambda s: s.curve("a").curve("a"), "already in the model"),
    ],
)
def test_an_impossible_shape_is_refused_with_its_cause(act, words):
    frame = linear().assign(
        few=lambda f: f["c"].round().clip(-1, 1) / 2, east=lambda f: f["site"] == "east"
    )
    with pytest.raises(wb.WorkbenchError, match=words):
        act(start(frame))


def test_ignoring_a_feature_takes_its_shape():
    study = start(linear()).curve("c")
    assert not study.reconfigure(replace(study.options, ignore=("c",))).shapes


def test_an_interaction_of_correlated_features_is_not_taken_for_their_curves():
    frame = noise(800, "abe")
    frame["b"] = 0.7 * frame["a"] + 0.7 * frame["b"]
    frame["y"] = frame["a"] + frame["b"] + frame["a"] * frame["b"] + frame.pop("e")
    assert list(wb.Study.start(frame, "y").recommend(shapes=True).shapes) == [("a", "b")]


def test_a_bend_in_one_of_two_correlated_features_is_not_taken_for_their_interaction():
    frame = noise(800, "abe")
    frame["b"] = 0.9 * frame["a"] + 0.4 * frame["b"]
    frame["y"] = frame["a"].abs() + frame["a"] + frame["b"] + frame.pop("e")
    assert list(wb.Study.start(frame, "y").recommend(shapes=True).shapes) == [("a",)]


def test_a_knot_that_is_lost_to_ties_goes_between_the_others():
    days = np.repeat([3.0, 7, 14, 28, 56, 90, 180], [30, 25, 12, 90, 18, 12, 13])
    frame = pd.DataFrame({"days": days, "y": np.log(days) + noise(200, "e")["e"]})
    design = wb.Study.start(frame, "y").analysis.design
    assert list(shape_term(design, ("days",)).knots) == [3, 7, 28, 180]


def test_a_tall_tables_shapes_are_previewed_on_the_rows_that_found_them():
    study = wb.Study.start(bent(30_000), "y").recommend(shapes=True)
    preview, whole = preview_fit(study.situation), study.rowset.fit(study.terms)
    assert study.shapes
    assert (preview.design.rows, preview.design.labels) == (20_000, whole.design.labels)
    at = whole.design.values(slice(500))
    quick, exact = (fit.basis_rows(at, 500) @ fit.coefficients for fit in (preview, whole))
    assert np.std(quick - exact) < 0.05 * np.std(exact)


@pytest.mark.parametrize("case", ["plain", "weighted", "offset", "nearly repeated"])
def test_shapes_added_to_a_tall_table_get_statsmodels_estimates(case):
    frame = noise(200_000, ["a", "b", "c", "y"])
    frame["y"] += frame["a"] * frame["b"] + frame["c"]
    if case == "nearly repeated":
        frame["c"] = frame["a"] * frame["b"] + 1e-5 * frame["c"]
    weights = np.exp(frame["a"] / 2) if case == "weighted" else 1.0
    expected = smf.wls("y ~ a * b + c", frame, weights=weights).fit().params
    if case == "offset":
        frame["c"] += 1e6
    study = start(frame.assign(w=weights), weights="w") if case == "weighted" else start(frame)
    found = terms(study.interact("a", "b").compare().to_dict()["after"])
    assert [found[name]["estimate"] for name in ("c", "a × b")] == pytest.approx(
        expected[["c", "a:b"]].tolist(), rel=1e-8
    )


@pytest.mark.parametrize("binary", [False, True])
def test_a_straight_effect_that_was_left_out_is_not_called_a_curve(binary):
    frame = noise(5000, "abcdefgy")
    y = frame["y"] + 0.15 * frame[list("abcdef")].sum(axis=1) + 0.2 * frame["g"] ** 2
    study = start(frame.assign(y=y > 0 if binary else y))
    assert bent_features(study.rowset) == ("g",)
    assert list(study.recommend(3, shapes=True).shapes) == [("g",)]
