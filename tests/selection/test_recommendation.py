from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import workbench as wb
from sample_data.catalogue import SAMPLES
from sample_data.wide import TRUE_FEATURES
from tests.support.tables import linear, noise
from workbench.results.sentences.methods import methods_paragraph
from workbench.selection import Action
from workbench.selection.advice.costs import pair_choice
from workbench.selection.advice.reasons import reasons_for
from workbench.selection.review import subsets
from workbench.selection.rules.recommended import TheRest
from workbench.selection.rules.size import Cheapest


def start(frame, response="y"):
    return wb.Study.start(frame, response)


def target(study):
    return TheRest.under(study.rules).target(study.situation)


def pure_noise(rows, features, seed):
    return noise(rows, [*(f"x{i}" for i in range(features)), "y"], seed)


def sample(name):
    return start(SAMPLES[name].load(), SAMPLES[name].response)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_the_set_is_the_best_of_all_subsets_by_the_documented_criterion(seed, binary):
    frame = pure_noise(150, 7, seed)
    frame["x1"] += frame["x0"]
    frame["y"] += frame[["x0", "x2", "x3", "x4"]] @ [0.7, -0.4, 0.2, 0.15]
    frame["y"] = (frame["y"] > 0).astype(int) if binary else frame["y"]

    def total(names):
        columns, count = frame[list(names)], len(names)
        fit = (sm.Logit if binary else sm.OLS)(frame["y"], sm.add_constant(columns)).fit(disp=0)
        vif = np.diag(np.linalg.inv(columns.corr())).max()
        return -2 * fit.llf + 1.25 * count * 150 / (148 - count) + min(3.2 * np.log(vif), 8)

    sets = [names for size in range(1, 8) for names in combinations(frame.columns[:-1], size)]
    assert tuple(start(frame).recommend().kept) == min(sets, key=total)


def test_diabetes_keeps_sex_and_hdl_and_drops_age():
    kept = set(sample("diabetes").recommend().kept)
    assert {"sex", "body mass index", "HDL cholesterol"} <= kept
    assert "age" not in kept


def test_column_order_decides_nothing_even_with_copies_and_totals():
    frame = linear(200).assign(
        copy=lambda f: -3 * f["b"], total=lambda f: f["a"] + f["b"], area=lambda f: f["site"] + "!"
    )
    studies = [start(frame.sample(frac=1, axis=1, random_state=s)).recommend() for s in range(8)]
    assert len({frozenset(study.kept) for study in studies}) == 1
    assert not any(term.redundant for term in studies[0].compare().after.terms)


@pytest.mark.parametrize(("rows", "features"), [(60, 1000), (400, 20), (8000, 20), (15, 5)])
@pytest.mark.slow
def test_noise_gets_no_recommendation(rows, features):
    kept = [start(pure_noise(rows, features, seed)).recommend().kept for seed in range(30)]
    assert np.mean([not names for names in kept]) >= 0.9


@pytest.mark.slow
def test_an_outlier_shared_by_chance_does_not_pass_for_signal():
    frames = (np.exp(2 * pure_noise(50, 100, seed)) for seed in range(30))
    assert np.mean([not start(frame).recommend().kept for frame in frames]) >= 0.9


def test_finding_nothing_is_said_and_leaves_the_mean():
    frame = pure_noise(60, 1000, 0)
    comparison = start(frame).recommend().compare()
    result = comparison.to_dict()
    assert (result["kept"], result["after"]["terms"]) == ([], [])
    assert result["after"]["intercept"] == pytest.approx(frame["y"].mean())
    assert result["notes"][0].startswith("No feature beats chance")
    assert "found no evidence" in str(methods_paragraph(comparison))
    assert start(frame).pin("x7").recommend().kept == ["x7"]


@pytest.mark.parametrize(("rows", "features"), [(200, 10), (100, 600)])
@pytest.mark.parametrize("beside", [0, 2])
def test_two_features_that_matter_only_together_are_found(rows, features, beside):
    frame = pure_noise(rows, features, 1)
    frame["y"] = frame["x1"] + 0.5 * frame["y"] + beside * frame["x5"]
    frame["x1"] = frame["x0"] + 0.05 * frame["x1"]
    study = start(frame)
    assert max(map(study.analysis.relevance_of, ["x0", "x1"])) < 0.2
    assert {"x0", "x1"} <= set(study.recommend().kept)


def test_a_significant_trifle_is_left_out_of_a_tall_table():
    frame = noise(200_000, "aby").assign(y=lambda f: f["y"] + f["a"] + 0.02 * f["b"])
    assert smf.ols("y ~ a + b", frame).fit().pvalues["b"] < 1e-6
    assert start(frame).recommend().kept == ["a"]


def test_a_tall_logistic_table_finds_its_features():
    frame = pure_noise(20_000, 12, 0)
    score = frame[["x0", "x1", "x2"]] @ [2, -1, 0.3] + np.random.default_rng(1).logistic(
        size=20_000
    )
    assert start(frame.assign(y=score > 2)).recommend().kept == ["x0", "x1", "x2"]


def test_the_recommended_model_of_breast_cancer_has_finite_estimates():
    model = sample("breast-cancer").recommend().compare().after
    assert not model.fit.separated
    assert model.measures["auc"] > 0.99


def test_the_wide_sample_gives_its_true_features():
    study = sample("wide").recommend()
    strength = study.analysis.strength_between
    found = [max(study.kept, key=lambda name: abs(strength(name, true))) for true in TRUE_FEATURES]
    assert min(map(abs, map(strength, found, TRUE_FEATURES))) > 0.8
    assert len(set(found)) == 7 >= len(study.kept) - 2


@pytest.mark.slow
def test_ames_ends_near_the_best_model_of_its_size(reference_data):
    table = wb.read_table(reference_data / "regression" / "AmesHousing.txt")
    study = start(table, "SalePrice").recommend()
    resting_on_few = target(study).few_rows
    assert set(resting_on_few) == {"Roof Matl", "Misc Feature"}
    others = wb.Study.start(table, "SalePrice", ignore=resting_on_few).analysis
    best = subsets.best_of_size(others, len(study.kept))[0]
    assert study.analysis.r2(study.kept_names) > others.r2(best) - 0.01


@pytest.mark.parametrize("name", ["diabetes", "cars", "breast-cancer"])
def test_the_three_steps_arrive_at_the_set_and_never_move_it(name):
    study = first = sample(name)
    wanted = target(study).names
    for rule in TheRest.under(study.rules).companions():
        study = study.decide(rule.suggest(study.situation))
        assert target(study).names == wanted
        assert not rule.suggest(study.situation)
    assert study.kept_names == wanted == first.recommend().kept_names
    assert first.recommend().undo().kept == first.kept


def test_a_reason_names_the_feature_that_stands_in_and_the_true_gain():
    frame = linear(2000)
    study = start(frame).recommend()
    fits = (smf.ols(f"y ~ {'+'.join(study.kept)}{more}", frame).fit() for more in ("", "+twin"))
    gain = np.diff([fit.rsquared for fit in fits])[0]
    assert f"adds almost nothing once 'a' is known (R² +{gain:.3f})" in study.dropped["twin"].reason
    limited = start(frame).recommend(2)
    fits = (smf.ols(f"y ~ a + b{more}", frame).fit() for more in ("", "+site"))
    gain = np.diff([fit.rsquared for fit in fits])[0]
    assert limited.dropped["site"].reason == (
        f"would add {gain:.3f} to R², but the model is limited to 2 features"
    )


def test_a_near_copy_is_offered_as_an_alternative():
    frame = linear().assign(twin=lambda f: f["a"] + 0.01 * f["c"]).drop(columns="c")
    (one,) = reasons_for(target(start(frame))).alternatives
    assert {one.member, one.other} == {"a", "twin"}


def test_own_decisions_are_constraints_that_the_advice_follows():
    study = start(linear()).recommend()
    assert "twin" not in study.kept
    assert study.drop("a").recommend().kept == ["b", "twin", "site"]
    assert "twin" in study.restore("twin").recommend().kept
    both = start(linear())
    both = both.decide([pair_choice(both, "a", "twin", both=True, reason="")])
    assert {"a", "twin"} <= set(both.recommend().kept)


def test_dropping_most_of_the_columns_by_hand_is_like_never_having_them():
    frame = linear().join(noise(120, [f"x{i}" for i in range(15)], seed=4))
    study = start(frame).adopt(list(linear())[:-1], "", "grid")
    assert study.recommend().kept == start(linear()).recommend().kept


def test_the_recommendation_brings_back_what_the_thresholds_lost():
    study = sample("diabetes")
    again = study.apply_suggestions().recommend()
    assert again.kept == study.recommend().kept
    assert "sex" in [one.feature for one in again.decisions if one.action is Action.RESTORE]


@pytest.mark.parametrize("size", [0, -1, 2.5, "3", None])
def test_a_bad_size_is_named(size):
    with pytest.raises(wb.WorkbenchError, match="whole number of 1 or more"):
        start(linear()).recommend(size)


@pytest.mark.parametrize(
    "rule", [wb.Study.recommend, lambda study: study.decide(Cheapest(3).suggest(study.situation))]
)
def test_drops_are_rechecked_when_the_data_change(rule):
    frame = linear(300).assign(c=lambda f: np.exp(12 * f["c"]))
    frame["y"] += np.log(frame["c"]) / 10 * (frame["c"] < frame["c"].max())
    study = rule(start(frame))
    assert "c" in study.dropped
    assert study.drop("a").outdated == []
    assert study.reconfigure(replace(study.options, log=("c",))).outdated == ["c"]


def test_no_rule_drops_a_pin():
    study = start(linear()).pin("c").pin("twin")
    cheapest = study.decide(Cheapest(1).suggest(study.situation))
    for ruled in (study.recommend(1), study.apply_suggestions(0.99), cheapest):
        assert ruled.kept == ["c", "twin"]
    assert "a" not in study.apply_suggestions().kept
    assert "We required 'c' and 'twin'" in str(methods_paragraph(study.recommend().compare()))


def test_a_pin_must_be_taken_out_before_its_feature():
    study = start(linear()).drop("c").pin("C")
    assert "c" in study.kept
    for lose in (
        lambda: study.drop("c"),
        lambda: study.adopt(["a"], "", "grid"),
        lambda: study.reconfigure(replace(study.options, ignore=("c",))),
    ):
        with pytest.raises(wb.WorkbenchError, match=r"'c' is pinned.*Unpin it first"):
            lose()
    assert "c" not in study.unpin("c").recommend().kept
    assert "c" not in study.undo().kept


def test_bad_pins_are_named():
    study = start(noise(4, "abcy")).pin("a").pin("b")
    with pytest.raises(wb.WorkbenchError, match="3 terms and an intercept need more than 4 rows"):
        study.pin("c")
    with pytest.raises(wb.WorkbenchError, match="nowhere"):
        study.pin("nowhere")
    with pytest.raises(wb.WorkbenchError, match="not pinned"):
        study.unpin("c")


def test_a_pin_is_no_look_at_the_data():
    study = start(linear()).pin("c")
    assert not study.reconfigure(replace(study.options, holdout=0.3)).locked_late
