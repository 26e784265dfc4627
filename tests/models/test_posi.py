from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import integrate, stats

import workbench as wb
from benchmarks.coverage import SCENARIOS, coverage, simulate
from tests.support.tables import linear, noise
from workbench.results.sentences.narrative import interval_limits


def test_k_for_orthogonal_features_is_the_studentised_maximum_modulus():
    columns = np.linalg.qr(np.column_stack([np.ones(30), noise(30, "abcde")]))[0][:, 1:]
    frame = pd.DataFrame(columns).add_prefix("x").assign(y=noise(30, "y", seed=1)["y"])
    k = wb.Study.start(frame, "y").compare().adjustment.k
    density = stats.chi(24, scale=24**-0.5).pdf
    level = integrate.quad(lambda s: (2 * stats.norm.cdf(k * s) - 1) ** 5 * density(s), 0, 4)[0]
    assert level == pytest.approx(0.95, abs=0.002)


def test_k_matches_a_plain_simulation_with_a_category():
    frame = linear(40)
    study, random = wb.Study.start(frame, "y"), np.random.default_rng(1)
    errors = random.normal(size=(40, 40_000))
    largest = np.zeros(errors.shape[1])
    for size in range(1, 6):
        for names in combinations(study.features, size):
            design = smf.ols(f"y ~ {'+'.join(names)}", frame).exog
            rows = np.linalg.pinv(design)[1:]
            z = np.abs(rows @ errors) / np.linalg.norm(rows, axis=1, keepdims=True)
            largest = np.maximum(largest, z.max(axis=0))
    sigma = np.linalg.norm(errors - design @ np.linalg.pinv(design) @ errors, axis=0) / np.sqrt(33)
    assert np.mean(largest / sigma <= study.compare().adjustment.k) == pytest.approx(
        0.95, abs=0.004
    )


@pytest.mark.parametrize(("dropped", "larger"), [("b", "selected"), ("twin", "full")])
def test_the_adjusted_interval_uses_the_larger_sigma(dropped, larger):
    frame = linear()
    comparison = wb.Study.start(frame, "y").drop(dropped).compare()
    fits = {
        "full": smf.ols("y ~ a+b+c+twin+site", frame).fit(),
        "selected": smf.ols(f"y ~ a+b+c+twin+site - {dropped}", frame).fit(),
    }
    assert max(fits, key=lambda name: fits[name].scale) == larger
    small = fits["selected"]
    half = comparison.adjustment.k * small.bse["a"] * np.sqrt(fits[larger].scale / small.scale)
    assert comparison.after.terms[0].adjusted_ci == pytest.approx(
        small.params["a"] + np.array([-half, half])
    )


@pytest.mark.slow
def test_dropping_a_strong_feature_does_not_make_noise_significant():
    covered = []
    for seed in range(60):
        frame = noise(100, "abcy", seed)
        frame["y"] = 0.5 * frame["a"] + 3 * frame["b"] + 0.5 * frame["y"]
        low, high = wb.Study.start(frame, "y").drop("b").compare().after.terms[1].adjusted_ci
        covered.append(low < 0 < high)
    assert np.mean(covered) >= 0.95


def test_an_exact_full_model_gives_no_adjusted_interval():
    comparison = (
        wb.Study.start(linear().assign(y=lambda f: f["a"] + f["b"]), "y").drop("b").compare()
    )
    assert all(term["adjusted_ci"] is None for term in comparison.to_dict()["after"]["terms"])
    assert "fits exactly" in str(interval_limits(comparison)[0])


def test_too_many_submodels_get_the_smaller_valid_bound():
    adjustment = wb.Study.start(noise(200, [*map(str, range(30)), "y"]), "y").compare().adjustment
    scheffe = np.sqrt(30 * stats.f.ppf(0.95, 30, 169))
    union = stats.t.isf(0.025 / (30 * 2**29), 169)
    assert adjustment.k == pytest.approx(min(scheffe, union))


def test_k_does_not_depend_on_the_order_of_the_columns():
    frame = linear()
    first, second = (
        wb.Study.start(f, "y").compare().adjustment.k for f in (frame, frame.iloc[:, ::-1])
    )
    assert first == pytest.approx(second, rel=1e-9)


@pytest.mark.parametrize(
    ("scenario", "ordinary_below"), list(zip(SCENARIOS.values(), (0.5, 0.95), strict=True))
)
@pytest.mark.slow
def test_only_adjusted_and_confirmed_intervals_survive_selection(scenario, ordinary_below):
    covered = simulate(scenario, trials=80)
    assert coverage(covered, "ordinary")[0] < ordinary_below
    for kind in ("adjusted", "confirmed"):
        assert covered[kind].mean() > 0.95 - 2.5 * np.sqrt(0.95 * 0.05 / len(covered))
