"""Groups, a variable of interest, weights and imputation, and the interval to report."""

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from benchmarks.coverage_designs import SCENARIOS, coverage
from tests.support.tables import FAMILIES, linear, noise, usual
from workbench.inference.interval_advice import ToReport, interval_advice
from workbench.results.report import Report
from workbench.results.tables.designs import focus_table, imputation_table


def grouped_noise(seed):
    """Half of each column's variance lies between 20 groups."""
    names, groups = [*(f"x{i}" for i in range(8)), "y"], np.repeat(np.arange(20), 10)
    return (noise(200, names, seed) + noise(20, names, seed + 500).to_numpy()[groups]).assign(
        g=groups
    )


@pytest.mark.slow
def test_the_gate_works_by_whole_groups():
    def found(**options):
        return np.mean(
            [
                bool(wb.Study.start(grouped_noise(s), "y", **options).recommend().kept)
                for s in range(200)
            ]
        )

    assert found(cluster="g") <= 0.1 < 0.4 < found(ignore=["g"])


def test_folds_resamples_and_confirmation_rows_take_whole_groups():
    analysis = wb.Study.start(grouped_noise(0), "y", cluster="g", holdout=0.3).analysis
    outcome = analysis.design.outcome
    parts = [
        analysis.prepared.locked // 10,
        *(outcome.sampling.units[rows] for rows in outcome.folds(10, 0)),
    ]
    for groups in (
        *parts,
        outcome.sampling.units[outcome.sampling.resample(np.random.RandomState(0))],
    ):
        assert len(groups) and not (np.bincount(groups) % 10).any()


def test_few_groups_get_a_warning():
    notes = wb.Study.start(linear(), "y", cluster="site").compare().to_dict()["notes"]
    assert any("only 3 groups" in note for note in notes)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.slow
def test_all_designs_at_once_in_each_family(family):
    frame, options = usual(family, 400)
    frame = frame.assign(g=np.arange(400) // 8, w=1 + np.arange(400) % 3)
    frame.loc[::6, "b"] = np.nan
    study = wb.Study.start(frame, "y", cluster="g", weights="w", impute=3, holdout=0.3, **options)
    comparison = study.focus("b").recommend(shapes=True).confirm().compare()
    assert "b" in comparison.study.kept
    assert {"a", "twin"} & set(comparison.study.kept)
    assert comparison.after.rows + comparison.confirmed.rows == 400
    assert interval_advice(comparison).kind is ToReport.CONFIRMED
    methods = str(Report(comparison).methods[0])
    assert all(
        words in methods for words in ("CR2", "sampling weights", "Rubin", "double selection")
    )


def test_weights_of_whole_numbers_give_the_estimates_of_repeated_rows():
    frame, options = usual("ordinal")
    weights = 1 + np.arange(300) % 3
    found = wb.Study.start(frame.assign(w=weights), "y", weights="w", **options)
    expected = wb.Study.start(frame.loc[frame.index.repeat(weights)], "y", **options)
    for one, other in zip(
        *(study.compare().after.terms for study in (found, expected)), strict=True
    ):
        assert one.estimate == pytest.approx(other.estimate)


def confounded(seed=0):
    frame = noise(300, ["x", "z", "other", "junk", "y"], seed)
    frame["x"] += frame["z"]
    return frame.assign(y=frame["y"] + 0.5 * frame["x"] + frame["other"])


def test_a_focus_keeps_what_predicts_it_until_the_person_drops_that():
    study = wb.Study.start(confounded(), "y").recommend(2)
    assert "z" not in study.kept
    study = study.focus("x")
    assert (
        study.kept
        == study.recommend(2).kept
        == study.apply_suggestions().kept
        == ["x", "z", "other"]
    )
    comparison = study.compare()
    assert interval_advice(comparison).kind is ToReport.FOCUS
    assert list(focus_table(comparison).numbers["model"]) == [
        "Alone",
        "With the chosen features",
        "With all the features",
    ]
    assert study.effects()["feature"][0] == "x"
    assert interval_advice(study.drop("z").compare()).kind is ToReport.ADJUSTED
    assert study.unpin("x").focused is None


def test_imputation_fills_no_response_and_leaves_the_confirmation_rows_apart():
    frame = linear(300)
    frame.loc[::3, "b"] = frame.loc[1:4, "y"] = np.nan
    study = wb.Study.start(frame, "y", impute=10, holdout=0.3)
    locked = study.analysis.prepared.locked
    changed = frame.copy()
    changed.loc[locked, ["b", "y"]] *= 3
    other = wb.Study.start(changed, "y", impute=10, holdout=0.3)
    assert study.compare().after.to_dict() == other.compare().after.to_dict()
    comparison = study.confirm().compare()
    assert comparison.after.rows + comparison.confirmed.rows == 296
    row = imputation_table(comparison).numbers.set_index("feature").loc["b"]
    assert 0.1 < row["information_missing"] < 0.6
    assert comparison.complete.rows == frame.drop(locked).dropna().shape[0]


def test_imputation_does_not_depend_on_the_order_of_the_columns():
    frame = linear(200)
    frame.loc[::5, "a"] = frame.loc[::7, "b"] = np.nan
    first, second = (
        wb.Study.start(f, "y", impute=3).compare().after for f in (frame, frame.iloc[:, ::-1])
    )
    assert first.terms[0].estimate == pytest.approx(second.terms[-1].estimate)


@pytest.mark.slow
def test_imputed_noise_does_not_pass_the_gate():
    def study(seed):
        frame = noise(150, "abcdey", seed)
        frame[list("abcde")] = frame[list("abcde")].mask(noise(150, "abcde", seed + 99) > 0.5)
        return wb.Study.start(frame, "y", impute=5).recommend()

    assert np.mean([not study(seed).kept for seed in range(30)]) >= 0.9


def test_an_unequal_spread_asks_for_hc3_and_the_adjusted_interval_contains_it(reference_data):
    study = wb.Study.start(
        pd.read_csv(reference_data / "designs" / "Ornstein.csv"), "assets"
    ).apply_suggestions()
    assert interval_advice(study.compare()).answer.option == "hc3"
    comparison = study.compare(hc3=True)
    assert interval_advice(comparison).kind is ToReport.ADJUSTED
    assert all(
        t.adjusted_ci[0] < t.ci[0] < t.ci[1] < t.adjusted_ci[1] for t in comparison.after.terms
    )


def test_a_separating_feature_is_the_one_blamed(reference_data):
    table = wb.read_table(reference_data / "designs" / "CreditCard.csv")
    report = Report(wb.Study.start(table, "card").apply_suggestions().compare())
    warnings = list(map(str, report.warnings))
    assert any("Separation" in warning for warning in warnings)
    assert not any("dropping 'dependents'" in warning for warning in warnings)


@pytest.mark.parametrize("scenario", list(SCENARIOS)[:3])
@pytest.mark.slow
def test_the_interval_to_report_covers(scenario):
    assert coverage(SCENARIOS[scenario], trials=60).share > 0.95 - 2.5 * np.sqrt(0.95 * 0.05 / 60)
