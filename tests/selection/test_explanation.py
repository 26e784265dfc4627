from dataclasses import replace

import numpy as np
import pytest
import statsmodels.formula.api as smf

import workbench as wb
from sample_data.catalogue import SAMPLES
from tests.support.tables import FAMILIES, linear, noise, of_family
from workbench.models.least_squares.collinearity import vifs
from workbench.models.search.derived_columns import Derived
from workbench.selection.advice.explanation import explanation
from workbench.selection.advice.preparation import preparation_for
from workbench.selection.advice.reasons import reasons_for
from workbench.selection.decisions import Constraints
from workbench.selection.rowset import RowSet

NONE = Constraints()


def rows_of(frame, **options):
    return wb.Study.start(frame, "y", **options).analysis


def plan(rowset, constraints=NONE, most=9):
    preparation = preparation_for(rowset, constraints, most)
    rows = rowset.recoded(preparation.recoding)
    return preparation, explanation(rows, constraints, most)


def explained(frame, constraints=NONE, most=9, **options):
    return explanation(rows_of(frame, **options), constraints, most)


def shapes(found):
    return [one.shape for one in found.shapes]


def largest_vif(found):
    return vifs(found.rowset.solve(found.names)).max()


def numbered(rows, count, seed):
    return noise(rows, [*(f"x{i}" for i in range(count)), "y"], seed)


def overlapping(rows=600):
    """`twin` has a VIF near 12 beside `a`, and a small effect of its own."""
    frame = noise(rows, ["a", "twin", "b", "y"], 1)
    frame["twin"] = frame["a"] + 0.3 * frame["twin"]
    return frame.assign(y=frame["y"] + 2 * frame["a"] + frame["twin"] + frame["b"])


def power_law(rows=300):
    frame = noise(rows, ["size", "b", "idle", "y"], 2)
    frame["y"] = 0.8 * frame["size"] + 0.3 * frame["b"] + 0.3 * frame["y"]
    return frame.assign(**{name: np.exp(frame[name]) for name in ("size", "idle", "y")})


def with_rare_levels(rows=300):
    frame = linear(rows)
    frame.loc[:1, "site"], frame.loc[2:4, "site"] = "moon", "sea"
    return frame


def test_overlap_is_bounded_and_the_reason_gives_the_vif():
    frame = overlapping()
    assert {"a", "twin"} <= set(wb.Study.start(frame, "y").recommend().kept)
    found = explained(frame)
    assert (found.names, found.together) == (("a", "b"), ())
    vif = 1 / (1 - smf.ols("twin ~ a + b", frame).fit().rsquared)
    assert f"overlaps too much with the others (largest VIF {vif:.1f})" in reasons_for(
        found
    ).against("twin")


def test_a_difference_lifts_the_bound_and_gets_no_shape():
    frame = overlapping()
    difference = frame["a"] - frame["twin"]
    frame["y"] = 6 * difference + frame["b"] + noise(600, "e", 3)["e"]
    found = explained(frame)
    assert (found.names, found.together, found.shapes) == (("a", "twin", "b"), ("a", "twin"), ())
    assert found.together_gain > 0.3


def test_pins_may_overlap_and_others_still_join():
    found = explained(overlapping(), Constraints(pinned=frozenset(["a", "twin"])))
    assert (found.names, found.together) == (("a", "twin", "b"), ())


@pytest.mark.parametrize(
    ("form", "formula"),
    [
        ("square", np.square),
        ("cube", lambda x: x**3),
        ("logarithm", lambda x: np.log(x).round(3)),
        ("power", lambda x: x**1.5),
        ("centred square", lambda x: (x - 5) ** 2),
    ],
)
def test_a_column_beside_a_formula_of_it_is_one_feature_with_a_curve(form, formula):
    frame = noise(400, ["b", "y"], 4).assign(x=np.random.default_rng(5).uniform(1, 9, 400))
    frame["made"] = formula(frame["x"])
    frame["y"] += frame["b"] + 2 * frame["x"] - 0.25 * frame["x"] ** 2
    found = explained(frame)
    assert (found.names, shapes(found)) == (("b", "x"), [("x",)])
    assert found.derived == {"made": Derived("x", form)}
    assert f"{form} of 'x'" in reasons_for(found).against("made")
    assert explained(frame, Constraints(dropped=frozenset("x"))).derived == {}


def test_columns_that_are_only_correlated_are_not_called_formulas():
    frame = np.exp(noise(300, ["a", "near", "rough", "far", "y"], 6))
    frame["near"] = frame["a"] * frame["near"] ** 0.001
    frame["rough"] = frame["a"] ** 2 * frame["rough"] ** 0.3
    frame.loc[:1, ["a", "far"]] = [[1e3, 1e6], [2e3, 4e6]]
    assert explained(frame).derived == {}


@pytest.mark.parametrize("kind", ["level", "number"])
@pytest.mark.parametrize("rows", [300, 30_000])
def test_no_feature_is_chosen_for_a_handful_of_rows(kind, rows):
    frame = noise(rows, ["a", "odd", "y"], 7)
    frame["y"] += frame["a"]
    frame.loc[[10, 20], "y"] += rows**0.5
    if kind == "level":
        frame["odd"] = np.where(frame["odd"] > 0, "up", "down")
    frame.loc[[10, 20], "odd"] = "rare" if kind == "level" else rows**0.5
    study = wb.Study.start(frame, "y")
    found = explanation(study.analysis, NONE, 9)
    assert found.names == tuple(study.recommend().kept) == ("a",)
    numbers = study.analysis.design.row_numbers[[10, 20]].tolist()
    assert sorted(found.few_rows["odd"].rows) == numbers
    assert all(str(number) in reasons_for(found).against("odd") for number in numbers)


def test_a_far_row_that_agrees_with_the_rest_costs_no_feature():
    frame = noise(200, ["a", "y"], 8)
    frame.loc[0, "a"] = 40
    found = explained(frame.assign(y=frame["y"] + frame["a"]))
    assert (found.names, found.few_rows) == (("a",), {})


def test_no_shape_is_chosen_for_a_few_far_rows():
    frame = noise(1000, ["a", "b", "y"], 9)
    frame.loc[:3, ["a", "b"]] = 9.0
    frame["y"] += frame["a"] + frame["b"]
    frame.loc[:3, "y"] -= 25
    study = wb.Study.start(frame, "y")
    assert not explanation(study.analysis, NONE, 9).shapes
    assert not study.recommend(shapes=True).shapes


def test_a_feature_that_matters_only_as_a_curve_is_a_member_and_its_stand_in_is_not():
    frame = noise(500, ["a", "u", "proxy", "y"], 10)
    frame["proxy"] += 0.3 * frame["u"] ** 2
    frame["y"] += frame["a"] + frame["u"] ** 2
    assert "proxy" in wb.Study.start(frame, "y").recommend().kept
    found = explained(frame)
    assert (found.names, shapes(found)) == (("a", "u"), [("u",)])
    reasons = reasons_for(found)
    gain = reasons.explained - smf.ols("y ~ a", frame).fit().rsquared
    assert reasons.in_favour("u").startswith(f"adds {gain:.3f} to R², with curve(u),")
    assert reasons.against("proxy").startswith("adds almost nothing")
    assert ("u",) not in shapes(explained(frame, Constraints(refused_shapes=frozenset([("u",)]))))


def test_shapes_are_few_and_the_persons_own_count():
    frame = noise(1500, "abcdy", 11)
    a, b, c, d = (frame[name] for name in "abcd")
    frame["y"] += a + b + c + d + a * b + a * c + b * d + c * d
    assert [len(shape) for shape in shapes(explained(frame))] == [2, 2]
    frame["y"] += a**2 + b**2 + c**2 + d**2
    assert len(explained(frame).shapes) == 3
    found = explained(frame, Constraints(shapes=(("a", "d"),)))
    assert (len(found.shapes), found.all_shapes[0]) == (2, ("a", "d"))


def test_a_power_law_gets_logarithms_of_its_own_columns_alone():
    frame = power_law()
    preparation, found = plan(rows_of(frame))
    assert set(preparation.logs) == {"y", "size"}
    assert (found.names, found.shapes) == (("size", "b"), ())
    own, logged = (smf.ols(f"np.log(y) ~ {x} + b", frame).fit() for x in ("size", "np.log(size)"))
    evidence = preparation.logs["size"]
    assert evidence.fall == pytest.approx(2 * (logged.llf - own.llf))
    assert evidence.explained == pytest.approx((own.rsquared, logged.rsquared))
    assert evidence.skew.before > 2 > 0.5 > abs(evidence.skew.after)


def test_chosen_scales_are_left_alone():
    assert "y" not in preparation_for(rows_of(power_law()), NONE, 9, frozenset("y")).logs
    assert plan(rows_of(power_law(), log=["y"]))[0].logs.keys() == {"size"}


def test_zeros_prevent_a_logarithm_and_are_counted():
    frame = power_law()
    frame.loc[:2, ["size", "idle"]] = 0.0
    preparation, _ = plan(rows_of(frame))
    assert "size" not in preparation.logs
    assert {n: (one.rows, one.lowest) for n, one in preparation.unloggable.items()} == {
        "size": (3, 0)
    }


def test_rare_levels_are_merged_as_the_options_would_merge_them():
    study = wb.Study.start(with_rare_levels(), "y")
    preparation, found = plan(study.analysis)
    counts = with_rare_levels()["site"].value_counts()
    smallest = counts.drop(["moon", "sea"]).idxmin()
    assert preparation.rare == {"site": {"moon": 2, "sea": 3, smallest: counts[smallest]}}
    merged = study.reconfigure(
        replace(study.options, merged={"site": tuple(preparation.rare["site"])})
    ).analysis
    ours, theirs = found.rowset.variable("site"), merged.variable("site")
    assert ours.levels == theirs.levels
    assert np.array_equal(ours.values, theirs.values)


def test_the_arms_of_a_small_experiment_stay_apart():
    frame = noise(16, "y", 12).assign(arm=list("a" * 5 + "b" * 5 + "c" * 6))
    frame["y"] += 5 * (frame["arm"] == "a")
    preparation, found = plan(rows_of(frame))
    assert (preparation.rare, found.names) == ({}, ("arm",))


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_gets_its_logarithm_and_its_curve(family):
    frame = noise(700, ["dose", "u", "twin"], 13)
    frame["twin"] = frame["u"] + 0.2 * frame["twin"]
    score = 0.7 * frame["dose"] + 1.2 * np.cos(1.5 * frame["u"])
    frame, options = of_family(family, frame.assign(dose=np.exp(frame["dose"])), score)
    preparation, found = plan(rows_of(frame, **options))
    assert set(preparation.logs) == {"dose"}
    assert len(found.names) == 2
    assert shapes(found) == [found.names[1:]]
    assert "curve" in reasons_for(found).in_favour(found.names[1])


@pytest.mark.parametrize("options", [{"cluster": "g"}, {"weights": "w"}, {"impute": 3}])
def test_groups_weights_and_imputation(options):
    frame = power_law().assign(g=np.arange(300) // 5, w=1.0 + np.arange(300) % 3)
    frame.loc[::15, "b"] = np.nan
    ignored = {"g", "w"} - set(options.values())
    preparation, found = plan(rows_of(frame, ignore=ignored, **options))
    assert (set(preparation.logs), found.names) == ({"y", "size"}, ("size", "b"))


def test_a_confounder_stays_and_takes_no_room():
    frame = noise(400, ["treated", "cause", "b", "y"], 14)
    frame["treated"] += frame["cause"]
    frame["y"] += frame["treated"] + frame["b"]
    found = explained(frame, Constraints(pinned=frozenset(["treated"]), focus="treated"), most=2)
    assert (found.names, found.confounders) == (("treated", "cause", "b"), ("cause",))


def test_a_fold_may_lack_a_level_and_hold_a_constant():
    frame = with_rare_levels().assign(flag=np.arange(300) < 8)
    fold = RowSet(rows_of(frame).design.take(np.arange(8, 300)))
    preparation, found = plan(fold)
    assert preparation.rare == {}
    assert {"a", "b", "site"} <= set(found.names) <= {"a", "b", "c", "site"}


def test_a_wide_table_gives_its_true_features():
    frame = numbered(60, 600, 15)
    frame["y"] += 2 * frame["x3"] - 2 * frame["x7"]
    assert {"x3", "x7"} <= set(names := plan(rows_of(frame))[1].names)
    assert len(names) <= 4


def test_column_order_decides_nothing_and_the_result_is_kept():
    frame = power_law().join(overlapping(300)[["a", "twin"]])
    rowset = rows_of(frame)
    (first, found), (second, reversed_found) = plan(rowset), plan(rows_of(frame.iloc[:, ::-1]))
    assert (set(first.logs), set(found.names)) == (set(second.logs), set(reversed_found.names))
    assert plan(rowset)[1] is found


def test_the_samples_end_with_little_overlap():
    for name in ("seedlings", "diabetes"):
        rowset = wb.Study.start(SAMPLES[name].load(), SAMPLES[name].response).analysis
        assert largest_vif(plan(rowset)[1]) <= 5


@pytest.mark.slow
def test_two_true_features_bring_at_most_one_other_on_average():
    others = []
    for seed in range(60):
        frame = numbered(300, 16, seed)
        names = explained(frame.assign(y=frame["y"] + 0.5 * (frame["x0"] + frame["x1"]))).names
        assert {"x0", "x1"} <= set(names)
        others.append(len(names) - 2)
    assert np.mean(others) <= 1


@pytest.mark.slow
def test_noise_gets_no_feature_and_no_logarithm():
    empty = []
    for seed in range(100):
        frame = numbered(120, 10, seed)
        frame = frame.assign(y=frame["y"] + 4, x0=np.exp(frame["x0"]), x1=np.exp(frame["x1"]))
        preparation, found = plan(rows_of(frame))
        empty.append(not (found.names or preparation.logs))
    assert np.mean(empty) >= 0.9


def test_a_u_whose_line_rests_on_one_row_still_comes_with_its_curve():
    frame = noise(300, ["u", "v", "y"])
    frame["v"] += frame["u"]
    frame["y"] += frame["u"] ** 2 + frame["v"]
    found = explanation(rows_of(frame), NONE, 9)
    assert (found.names, found.all_shapes) == (("u", "v"), (("u",),))
    assert not found.few_rows
