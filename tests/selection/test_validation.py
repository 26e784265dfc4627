import numpy as np
import pandas as pd
import pytest
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.metrics import r2_score, roc_auc_score
from sklearn.model_selection import cross_val_predict
from sklearn.pipeline import make_pipeline

import workbench as wb
from tests.support.tables import linear, noise
from workbench.inference.stability import Bootstrap
from workbench.inference.validation import validate
from workbench.results.sentences.held_out import validation_limits


def folds_of(study):
    tests = study.analysis.design.outcome.folds(10, 0)
    everything = np.arange(study.analysis.design.rows)
    assert sorted(np.concatenate(tests)) == list(everything)
    return [(np.setdiff1d(everything, test), test) for test in tests]


def wide(rows=60, features=40, seed=0):
    return noise(rows, [*(f"x{i}" for i in range(features)), "y"], seed)


@pytest.mark.parametrize(
    "select",
    [
        lambda study: study.recommend(),
        lambda study: study.apply_suggestions(0.2),
        lambda study: study.pin("x9").drop("x0").recommend(3),
    ],
)
def test_it_is_the_whole_selection_made_again_in_each_fold(select):
    frame = wide().assign(y=lambda f: f["y"] + f["x0"] + f["x1"] + 0.5 * f["x2"])
    study, predicted = select(wb.Study.start(frame, "y")), np.empty(60)
    for train, test in folds_of(study):
        kept = select(wb.Study.start(frame.iloc[train], "y")).kept
        model = LinearRegression().fit(frame[kept].iloc[train], frame["y"].iloc[train])
        predicted[test] = model.predict(frame[kept].iloc[test])
    found = study.validate()
    assert (found["measure"], found["score"]) == (
        "r2",
        pytest.approx(r2_score(frame["y"], predicted)),
    )
    assert found["low"] < found["score"] < found["high"] < 1


def test_blanks_are_filled_from_the_training_rows_alone():
    frame = linear()
    frame.loc[::8, "a"] = np.nan
    study = wb.Study.start(frame, "y", fill_median=True).drop("b")
    model = make_pipeline(SimpleImputer(strategy="median"), LinearRegression())
    columns = pd.get_dummies(frame.drop(columns="y"), drop_first=True, dtype=float)
    for key, used in (("all_features", columns), ("score", columns.drop(columns="b"))):
        predicted = cross_val_predict(model, used, frame["y"], cv=folds_of(study))
        assert study.validate()[key] == pytest.approx(r2_score(frame["y"], predicted))
    assert "your own decisions about 'b'" in str(validation_limits(study, validate(study)))


def test_a_yes_no_response_gets_the_auc_with_a_bootstraps_error():
    frame = linear(400)[["b", "c", "y"]].assign(y=lambda f: f["y"] > 1)
    study, model = wb.Study.start(frame, "y"), LogisticRegression(C=np.inf, tol=1e-10)
    chances = cross_val_predict(
        model, frame[["b", "c"]], frame["y"], cv=folds_of(study), method="predict_proba"
    )[:, 1]
    found = validate(study)
    assert found.score == pytest.approx(roc_auc_score(frame["y"], chances))
    draws = np.random.default_rng(0).integers(400, size=(400, 400))
    spread = np.std([roc_auc_score(frame["y"].iloc[rows], chances[rows]) for rows in draws])
    assert found.error == pytest.approx(spread, rel=0.1)


@pytest.mark.parametrize("select", [wb.Study.recommend, wb.Study.apply_suggestions])
@pytest.mark.slow
def test_selecting_among_noise_earns_nothing(select):
    found = [select(wb.Study.start(wide(60, 300, seed), "y")).validate() for seed in range(5)]
    assert np.mean([one["score"] for one in found]) < 0.05
    assert found[0]["all_features"] is None


@pytest.mark.slow
def test_the_interval_covers_the_score_on_new_rows():
    covered = []
    for seed in range(100):
        frame = noise(150, "aby", seed).assign(y=lambda f: f["y"] + f["a"])
        study = wb.Study.start(frame, "y")
        model = study.compare().after
        errors = [
            model.intercepts[0].estimate,
            model.terms[0].estimate - 1,
            model.terms[1].estimate,
        ]
        found, truth = study.validate(), 1 - (1 + np.sum(np.square(errors))) / 2
        covered.append(found["low"] <= truth <= found["high"])
    assert np.mean(covered) >= 0.9


def test_too_few_rows_give_no_score():
    assert wb.Study.start(noise(3, "ay"), "y").validate()["score"] is None


@pytest.mark.slow
def test_the_bootstrap_resamples_the_recommendation_when_that_was_used():
    frame = linear(60)
    bootstrap = Bootstrap(wb.Study.start(frame, "y").recommend(2))
    random = np.random.RandomState(0)
    resamples = (frame.iloc[np.sort(random.randint(60, size=60))] for _ in range(bootstrap.count))
    kept = [wb.Study.start(rows, "y").recommend(2).kept for rows in resamples]
    expected = {name: np.mean([name in names for names in kept]) for name in frame.columns[:-1]}
    assert bootstrap.keep_rates().to_dict() == pytest.approx(expected)
