"""The factor's answers against statsmodels and scikit-learn, fitted on the rows."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import linalg, stats
from statsmodels.stats.diagnostic import het_breuschpagan, linear_reset

import workbench as wb
from tests.support.tables import linear, noise, terms
from workbench.inference.checks import diagnose
from workbench.models.least_squares.collinearity import drop_costs, joint_p_values


@pytest.mark.parametrize("rows", [30, 25_000])
@pytest.mark.parametrize("hc3", [False, True])
def test_the_model_is_statsmodels(rows, hc3):
    frame = linear(rows)
    model = wb.Study.start(frame, "y").drop("twin").compare(level=0.9, hc3=hc3).after
    fit = smf.ols("y ~ a + b + c + site", frame).fit(
        cov_type="HC3" if hc3 else "nonrobust", use_t=True
    )
    for term in (*model.intercepts, *model.terms):
        name = term.term.strip("()").replace("[", "[T.")
        expected = [
            fit.params[name],
            fit.bse[name],
            fit.pvalues[name],
            *fit.conf_int(0.1).loc[name],
        ]
        assert [term.estimate, term.se, term.p, *term.ci] == pytest.approx(expected, rel=1e-8)
    expected = [fit.rsquared, fit.rsquared_adj, fit.aic, fit.bic]
    assert [*model.measures.values(), model.aic, model.bic] == pytest.approx(expected, rel=1e-11)


def test_standardised_estimates_are_those_of_z_scores():
    frame = linear().drop(columns="site")
    scores = (frame - frame.mean()) / frame.std()
    fit = smf.ols("y ~ a + b + c + twin", scores).fit()
    for term in wb.Study.start(frame * 7 + 3, "y").compare().after.terms:
        assert term.std_estimate == pytest.approx(fit.params[term.term])
        assert term.std_ci == pytest.approx(tuple(fit.conf_int().loc[term.term]))


def test_strength_is_the_first_canonical_correlation():
    frame = linear()
    frame["band"] = pd.qcut(frame["y"] + frame["c"], 4, labels=list("pqrs")).astype(str)
    analysis = wb.Study.start(frame, "y").analysis
    blocks = [
        pd.get_dummies(frame[name], drop_first=True, dtype=float) for name in ("site", "band")
    ]
    angle = linalg.subspace_angles(*(block - block.mean() for block in blocks)).min()
    assert analysis.strength_between("site", "band") == pytest.approx(np.cos(angle))
    assert analysis.strength_between("a", "band") ** 2 == pytest.approx(
        smf.ols("a ~ band", frame).fit().rsquared
    )
    assert analysis.strength_between("a", "b") == pytest.approx(frame["a"].corr(frame["b"]))
    assert analysis.relevance_of("site") ** 2 == pytest.approx(
        smf.ols("y ~ site", frame).fit().rsquared
    )


def test_costs_and_tests_of_dropping():
    frame = linear()
    study = wb.Study.start(frame, "y")
    solution, full = (
        study.analysis.solve(study.features),
        smf.ols("y ~ a+b+c+twin+site", frame).fit(),
    )
    for name, cost, p in zip(
        study.features, drop_costs(solution), joint_p_values(solution), strict=True
    ):
        small = smf.ols(f"y ~ a+b+c+twin+site - {name}", frame).fit()
        assert cost == pytest.approx(full.rsquared - small.rsquared)
        assert p == pytest.approx(full.compare_f_test(small)[1])
    comparison = study.drop("c").drop("site").compare()
    test = comparison.after.family.test(comparison.before.fit, comparison.after.fit)
    expected = full.compare_f_test(smf.ols("y ~ a+b+twin", frame).fit())
    assert (test.statistic, test.p, test.df[0]) == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.SingularMatrixWarning")
@pytest.mark.parametrize("seed", range(5))
def test_costs_of_dropping_categories_that_share_levels(seed):
    random = np.random.default_rng(seed)
    frame, town = linear(seed=seed)[["a", "y"]], random.integers(8, size=len(linear()))
    other = random.choice(list("pqr"), len(frame))
    frame = frame.assign(
        town=[f"t{code}" for code in town],
        region=[f"r{code // 3}" for code in town],
        garage=np.where(town == 7, "none", other),
        height=np.sqrt(town + 1.5),
        y=frame["y"] + town % 3 + (other == "p"),
    )
    names = random.permutation(frame.columns.drop("y")).tolist()
    study = wb.Study.start(frame[[*names, "y"]], "y")

    def r2(kept):
        return smf.ols("y ~ " + " + ".join(kept), frame).fit().rsquared

    expected = [r2(names) - r2(set(names) - {name}) for name in study.features]
    assert drop_costs(study.analysis.solve(study.features)) == pytest.approx(expected, abs=1e-10)
    assert sum(cost > 1e-6 for cost in expected) == 3


def test_checks_match_statsmodels():
    frame = linear()
    diagnosis = diagnose(wb.Study.start(frame, "y"))
    fit = smf.ols("y ~ a+b+c+twin+site", frame).fit()
    influence, p = fit.get_influence(), {check.key: check.p for check in diagnosis.checks}
    np.testing.assert_allclose(diagnosis.rows["studentised"], influence.resid_studentized_external)
    np.testing.assert_allclose(diagnosis.rows["cook"], influence.cooks_distance[0])
    assert p["fitted"] == pytest.approx(linear_reset(fit, power=2, use_f=True).pvalue)
    assert p["spread"] == pytest.approx(
        het_breuschpagan(fit.resid, sm.add_constant(fit.fittedvalues))[1]
    )
    assert p["normal"] == pytest.approx(stats.shapiro(influence.resid_studentized_internal).pvalue)
    assert all(check.passed for check in diagnosis.checks)


@pytest.mark.parametrize(
    ("key", "response"),
    [
        ("fitted", lambda x, e: 3 * x + x**2 + e),
        ("spread", lambda x, e: 5 * x + np.exp(x / 2) * e),
        ("normal", lambda x, e: 3 * x + np.exp(e)),
    ],
)
def test_each_check_finds_its_fault(key, response):
    frame = noise(300, "xy")
    frame["y"] = response(frame["x"], frame["y"])
    assert key in [c.key for c in diagnose(wb.Study.start(frame, "y")).checks if not c.passed]


def test_an_outlier_is_named_by_its_row_in_the_file():
    frame = linear(60)
    frame.loc[[2, 5, 9], "y"] = np.nan
    frame.loc[20, "y"] = 60
    study = wb.Study.start(wb.read_table(frame.to_csv(index=False).encode(), name="t.csv"), "y")
    assert "Check row 22 of the file" in diagnose(study).checks[-1].verdict


def test_uncorrelated_columns_with_large_means_have_vifs_near_one():
    model = wb.Study.start(noise(2000, "abcy") + 100, "y").compare().after
    assert all(1 <= term.vif < 1.01 for term in model.terms)


@pytest.mark.parametrize(("offset", "unit"), [(2e14, 1.0), (0.0, 1e160), (0.0, 1e-160)])
def test_extreme_scales_keep_the_slope(offset, unit):
    steps = np.random.default_rng(0).integers(0, 9, 200).astype(float)
    y = 3 * steps + noise(200, "e")["e"]
    term = (
        wb.Study.start(pd.DataFrame({"x": offset + unit * steps, "y": y}), "y")
        .compare()
        .after.terms[0]
    )
    expected = stats.linregress(steps, y)
    assert (term.estimate * unit, term.se * unit) == pytest.approx(
        (expected.slope, expected.stderr), rel=1e-11
    )


@pytest.mark.parametrize(
    ("extra", "partners"),
    [
        (lambda f: f["a"] + f["b"], "'a' and 'b'"),
        (lambda f: f["c"], "'c'"),
        (lambda f: (f["site"] == "east").astype(int), "'site[north]' and 'site[west]'"),
    ],
)
def test_exact_dependence_is_named_and_gets_no_estimate(extra, partners):
    frame = linear()
    result = wb.Study.start(frame.assign(extra=extra), "y").compare().to_dict()
    found, plain = terms(result["after"]), wb.Study.start(frame, "y").compare().to_dict()["after"]
    assert [found["extra"][key] for key in ("estimate", "se", "ci", "p", "vif")] == [None] * 5
    assert any(
        f"'extra' is an exact combination of {partners}," in note for note in result["notes"]
    )
    assert result["after"]["aic"] == pytest.approx(plain["aic"])
    for name, term in terms(plain).items():
        assert found[name]["se"] == pytest.approx(term["se"])


def test_hc3_is_withheld_only_where_one_row_decides():
    frame = linear()
    frame.loc[0, "site"] = "zenith"
    result = wb.Study.start(frame, "y").compare(hc3=True).to_dict()
    found, without = (
        terms(result["after"]),
        terms(wb.Study.start(frame[1:], "y").compare(hc3=True).to_dict()["after"]),
    )
    assert found["site[zenith]"]["se"] is None
    assert found["a"]["se"] == pytest.approx(without["a"]["se"])
    assert any("no HC3 error" in note for note in result["notes"])
