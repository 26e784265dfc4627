"""Outcomes with no order, trials, frequencies, late entry, Firth's penalty and empty rows."""

import runpy

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

import workbench as wb
from tests.against_r.design_cases import synthetic
from tests.support.tables import FAMILIES, noise, terms, usual
from workbench.export.bundle import Downloads
from workbench.export.subset import subset_frame
from workbench.figures import gallery
from workbench.figures.radviz_rows import Placement
from workbench.inference.checks import diagnose
from workbench.inference.validation import validate
from workbench.models.repeats import quantiles
from workbench.results.findings import remedy_for
from workbench.results.report import Report
from workbench.selection.preparation import frequencies
from workbench.storage.source import Source

FEATURES = {"features": ["x", "z", "arm"]}
TIMES = {"family": "cox", "status": "died"}


def unordered(rows, names, slopes, seed=0):
    """`slopes` has a row for each of the first features, and a column for each outcome."""
    frame, random = noise(rows, names, seed), np.random.default_rng(seed + 500)
    etas = frame.iloc[:, : len(slopes)].to_numpy() @ np.array(slopes)
    return frame.assign(y=np.array(list("ABCD"))[(etas + random.gumbel(size=etas.shape)).argmax(1)])


def numbers_in(value):
    if isinstance(value, dict | list):
        return [
            n
            for one in (value.values() if isinstance(value, dict) else value)
            for n in numbers_in(one)
        ]
    return [value] if isinstance(value, float | int) else []


def test_relevance_is_the_strength_with_the_outcome():
    frame = synthetic()
    table = wb.Study.start(frame, "kind", family="multinomial", **FEATURES).feature_table()
    ratio = sm.OLS(frame["x"], pd.get_dummies(frame["kind"], dtype=float)).fit().rsquared ** 0.5
    cells = pd.crosstab(frame["arm"], frame["kind"]).to_numpy()
    canonical = np.linalg.svd(cells / np.sqrt(np.outer(cells.sum(1), cells.sum(0))))[1][1]
    assert table.loc[["x", "arm"], "relevance"].tolist() == pytest.approx([ratio, canonical])
    assert table["correlation"].isna().all()


def test_the_advice_keeps_what_only_the_middle_outcome_shows_and_finds_its_curve():
    frame = unordered(900, "abcdefgh", [[0, 1, 0], [0, 0, 0.8]])
    assert wb.Study.start(frame, "y", family="multinomial").advise(max_features=2).kept == [
        "a",
        "b",
    ]
    bent = frame.assign(a=np.sqrt(frame["a"] - frame["a"].min()) * np.resize([-1, 1], 900))
    assert ("a",) in wb.Study.start(bent, "y", family="multinomial").advise().shapes


def test_no_result_depends_on_the_outcomes_names():
    frame = unordered(300, "abcd", [[0, 1, -1], [0, 0.7, 0.7]])
    renamed = frame.assign(y=frame["y"].map({"A": "B", "B": "C", "C": "A"}))
    first, second = (
        wb.Study.start(f, "y", family="multinomial").advise() for f in (frame, renamed)
    )
    assert first.kept == second.kept
    assert sorted(first.effects()["effect"]) == pytest.approx(sorted(second.effects()["effect"]))
    assert first.effects().groupby("feature")["effect"].sum().abs().max() < 1e-12


def test_chances_and_mistakes_are_those_of_statsmodels():
    frame = unordered(240, "ab", [[0, 1, -1], [0, 0.7, 0.7]])
    study, rows = (
        wb.Study.start(frame, "y", family="multinomial"),
        sm.add_constant(frame[["a", "b"]]),
    )
    found = study.predict(frame)
    chances = sm.MNLogit(frame["y"], rows).fit(disp=0).predict(rows).to_numpy()
    np.testing.assert_allclose(found.filter(like="chance of"), chances, atol=1e-8)
    assert found["prediction"].tolist() == np.array(list("ABC"))[chances.argmax(1)].tolist()
    said = np.empty(240, dtype=int)
    for test in study.outcome.folds(10, 0):
        peer = sm.MNLogit(frame["y"].drop(test), rows.drop(test)).fit(disp=0)
        said[test] = peer.predict(rows.iloc[test]).to_numpy().argmax(1)
    mistakes = study.family.mistakes(study.outcome, lambda: validate(study).predicted)
    np.testing.assert_array_equal(mistakes, pd.crosstab(frame["y"], said))


def test_errors_for_groups_are_close_to_the_plain_sandwich_where_groups_are_many():
    frame = unordered(1200, "ab", [[0, 1, -1]]).assign(g=np.arange(1200) // 3)
    found = wb.Study.start(frame, "y", family="multinomial", cluster="g").compare().after.terms
    model = sm.MNLogit(frame["y"], sm.add_constant(frame[["a", "b"]]))
    peer = model.fit(disp=0, cov_type="cluster", cov_kwds={"groups": frame["g"]})
    assert [t.se for t in found] == pytest.approx(peer.bse.iloc[1:].to_numpy().ravel("F"), rel=0.01)


def test_radviz_parts_the_outcomes_better_than_the_table_s_order():
    from workbench.figures.radviz_choices import Mode, RadvizChoices

    frame = unordered(400, "abcde", [[0, 4, 0], [0, 0, 4], [0, -4, 0], [0, 0, -4]])
    study = wb.Study.start(frame, "y", family="multinomial")
    placed = Placement.of(study)
    between = pd.DataFrame(placed.radviz.points).groupby(frame["y"]).transform("mean")
    pillai = np.trace(np.cov(between.T) @ np.linalg.inv(np.cov(placed.radviz.points.T)))
    assert placed.facts.r2 == pytest.approx(pillai / 2)
    assert placed.facts.r2 > Placement.of(RadvizChoices(Mode.MATRIX).saved_in(study)).facts.r2


@pytest.mark.parametrize(
    "options",
    [
        {"response": "kind", "family": "multinomial", "impute": 3},
        {"response": "kind", "family": "multinomial", "weights": "w", "holdout": 0.2},
        {"response": "hits", "trials": "tries", "cluster": "g"},
        {"response": "hits", "trials": "tries", "firth": True},
        {"response": "days", "entry": "start", "frequency": "w", "holdout": 0.3, **TIMES},
    ],
    ids=str,
)
def test_each_outcome_reaches_the_report_and_the_pictures(options):
    frame = synthetic()
    frame["z"] = frame["z"].where(frame.index % 11 > 0)
    study = wb.Study.start(frame, **options, **FEATURES).pin("x").advise()
    comparison = (study.confirm() if "holdout" in options else study).compare()
    assert all(np.isfinite(term.se) for term in comparison.reported.terms)
    assert not any("nan" in str(text).split() for text in Report(comparison).document().texts())
    assert {"effects", "radviz"} <= {one.name for one in gallery.pictures(comparison)}
    assert len(study.contrasts("x"))


@pytest.mark.parametrize("family", FAMILIES)
def test_frequencies_give_every_number_of_the_long_table(family):
    frame, options = usual(family, 80)
    counts = np.random.default_rng(3).integers(0, 5, 80)
    short = wb.Study.start(frame.assign(n=counts), "y", frequency="n", holdout=0.3, **options)
    long = wb.Study.start(
        frame.loc[frame.index.repeat(counts)].reset_index(drop=True), "y", holdout=0.3, **options
    )
    short, long = (study.advise().confirm() for study in (short, long))
    assert numbers_in(short.compare().to_dict()) == pytest.approx(
        numbers_in(long.compare().to_dict())
    )
    assert short.validate() == pytest.approx(long.validate())
    assert subset_frame(short.compare())["n"].sum() == counts.sum()


@pytest.mark.parametrize("options", [{}, {"cluster": "g"}], ids=str)
@pytest.mark.parametrize("family", [name for name in FAMILIES if name != "cox"])
def test_large_frequencies_are_not_written_out(family, options, monkeypatch):
    frame, own = usual(family, 60)
    frame = frame.assign(n=np.random.default_rng(3).integers(1, 90, 60), g=np.arange(60) // 3)
    options = own | options | {"frequency": "n", "features": ["a", "b", "site"]}
    whole = wb.Study.start(frame, "y", **options)
    monkeypatch.setattr(frequencies, "MOST_COPIES", 300)
    few = wb.Study.start(frame, "y", **options)
    assert few.row_count < 400 < whole.row_count == few.size
    for hc3 in {False, family == "linear"}:
        first, second = (study.compare(hc3=hc3).to_dict()["after"] for study in (whole, few))
        assert numbers_in(second) == pytest.approx(numbers_in(first), rel=1e-5)
    first, second = (Report(study.compare()).tables[0].numbers["n"] for study in (whole, few))
    assert first.tolist() == second.tolist()


@pytest.mark.parametrize(
    ("family", "options"),
    [
        *((name, {}) for name in (*FAMILIES, "multinomial")),
        ("linear", {"fill_median": True}),
        ("logistic", {"firth": True}),
        ("poisson", {"cluster": "g"}),
    ],
    ids=str,
)
def test_the_report_of_large_frequencies_is_that_of_the_long_table(family, options, monkeypatch):
    frame, own = usual("ordinal" if family == "multinomial" else family, 90)
    counts = np.random.default_rng(3).lognormal(4, 1.3, 90).round()
    frame = frame.assign(n=counts, g=np.arange(90) // 3, b=frame["b"].mask(frame.index % 40 == 4))
    options = own | options | {"family": family, "features": ["a", "b", "site"], "planned": True}

    def told(most_copies):
        monkeypatch.setattr(frequencies, "MOST_COPIES", most_copies)
        study = wb.Study.start(frame, "y", frequency="n", **options).curve("a").interact("a", "b")
        assert study.size > 2 * 4200
        assert (study.row_count == study.size) == (most_copies > study.size)
        report = Report(study.compare())
        # Folds take whole copies, so held-out counts differ by chance.
        fitted = (table for table in report.tables if "mistaken" not in str(table.caption))
        frames = *(table.numbers for table in fitted), study.effects(by="b")
        numbers = np.concatenate([one.select_dtypes("number").to_numpy().ravel() for one in frames])
        checks = diagnose(study).checks
        words = [*map(str, report.effects), *(check.verdict for check in checks)]
        return np.append(numbers, [check.p for check in checks]), words

    (numbers, words), (expected, expected_words) = told(4200), told(200_000)
    # Efron's sum over tied events is taken at the middle of each copy's events.
    close = {"rel": 1e-3, "abs": 1e-4} if family == "cox" else {"rel": 1e-5, "abs": 1e-9}
    assert numbers == pytest.approx(expected, nan_ok=True, **close)
    assert words == expected_words


@pytest.mark.parametrize("method", ["linear", "nearest"])
def test_quantiles_with_repeats_are_those_of_the_repeated_values(method):
    random, shares = np.random.default_rng(0), [0, 0.05, 0.25, 0.5, 0.75, 1]
    for rows in 1, 2, 7, 40:
        values, counts = random.normal(size=rows).round(1), random.integers(1, 5, rows)
        expected = np.quantile(values.repeat(counts), shares, method=method)
        assert quantiles(values, shares, counts.astype(float), method) == pytest.approx(expected)


@pytest.mark.parametrize("option", [{"holdout": 0.3}, {"impute": 3}], ids=str)
def test_draws_of_single_observations_are_refused_for_a_census(option):
    frame = noise(40, ["x", "y"]).assign(n=10**6)
    with pytest.raises(wb.WorkbenchError, match=f"frequency and {next(iter(option))} can be"):
        wb.Study.start(frame, "y", frequency="n", **option)


def test_a_level_on_one_line_is_not_rare_if_its_frequency_is_large():
    frame = noise(60, ["x", "y"]).assign(kind=["a", "b"] * 29 + ["c", "d"], n=10**8)
    frame.loc[58:, "n"] = 900
    frame["y"] += frame["kind"] == "b"
    study = wb.Study.start(frame, "y", frequency="n").advise()
    assert study.analysis.variable("kind").levels == ("a", "b", "c", "d")
    assert "kind" in study.kept


def test_a_census_of_billions_fits():
    cells = {"x": ["a", "a", "b", "b"], "y": [0, 1, 0, 1], "n": [4e9, 1e9, 2e9, 3e9]}
    result = wb.Study.start(pd.DataFrame(cells), "y", frequency="n").compare().to_dict()
    (term,) = result["after"]["terms"]
    assert result["rows_used"] == 10**10
    assert [term["estimate"], term["se"]] == pytest.approx(
        [np.log(6), np.sum(1 / np.array(cells["n"])) ** 0.5]
    )


def test_trials_give_the_estimates_and_effects_of_single_draws():
    frame = synthetic()
    long = frame.loc[frame.index.repeat(frame["tries"])]
    long = long.assign(hits=(long.groupby(level=0).cumcount() < long["hits"]).astype(int))
    short = wb.Study.start(frame, "hits", trials="tries", **FEATURES)
    single = wb.Study.start(long.reset_index(drop=True), "hits", **FEATURES)
    pd.testing.assert_frame_equal(short.contrasts("arm"), single.contrasts("arm"))
    # The groups' own levels are not in the model, so the shares vary too much.
    assert short.compare().to_dict()["report"] == "none"
    assert short.advise().compare().errors == "sandwich"


def penalised(slopes, peer):
    """Firth's penalised log likelihood, from statsmodels' likelihood and information."""
    return peer.loglike(slopes) + np.linalg.slogdet(-peer.hessian(slopes))[1] / 2


@pytest.mark.parametrize("cuts", [[0.3], [-0.4, 0.5]])
def test_firth_s_estimates_and_profiles_under_separation(cuts, tmp_path):
    frame = noise(45, "ab", 4)
    frame["y"] = np.searchsorted(cuts, frame["a"])
    study = wb.Study.start(frame, "y", family="multinomial" if cuts[1:] else "logistic")
    assert remedy_for(study.compare()).answers[0].advised
    comparison = study.reconfigure(
        study.options.answered(remedy_for(study.compare()).answers[0])
    ).compare()
    rows, size = sm.add_constant(frame[["a", "b"]]).to_numpy(), 3 * len(cuts)
    peer = sm.MNLogit(frame["y"].to_numpy(), rows)

    def highest(slopes_of, start):
        def loss(at):
            return -penalised(slopes_of(at), peer)

        return optimize.minimize(loss, start, method="BFGS", jac="3-point")

    best, first = highest(np.asarray, np.zeros(size)), comparison.after.terms[0]
    slopes = best.x.reshape(-1, 3)[:, 1:].ravel()
    assert [term.estimate for term in comparison.after.terms] == pytest.approx(slopes, rel=1e-3)
    for value, chance in (first.ci[0], 0.05), (first.ci[1], 0.05), (0.0, first.p):
        start = np.delete(best.x, 1)
        for step in np.linspace(best.x[1], value, 5)[1:]:  # the penalty has several peaks far out
            held = highest(lambda at, v=step: np.insert(at, 1, v), start)
            start = held.x
        assert stats.chi2.sf(2 * (held.fun - best.fun), 1) == pytest.approx(chance, rel=1e-3)
    files = Downloads(comparison, Source("t.csv", b"")).documents()
    for name in "subset.csv", "reproduce.py":
        (tmp_path / name).write_bytes(files[name]())
    line = runpy.run_path(str(tmp_path / "reproduce.py"))["table"].loc[first.term]
    expected = first.estimate, *first.ci, first.p
    assert line[["estimate", "ci_low", "ci_high", "p"]].tolist() == pytest.approx(
        expected, rel=1e-3
    )


def test_firth_adds_a_half_to_each_cell_of_a_table():
    frame = pd.DataFrame({"x": ["a", "a", "b", "b"], "y": [0, 1, 0, 1], "n": [12, 0, 5, 7]})
    found = wb.Study.start(frame, "y", frequency="n", firth=True).compare().after.terms[0]
    assert found.estimate == pytest.approx(np.log(12.5 * 7.5 / (0.5 * 5.5)))


def test_cutting_a_follow_up_into_spells_changes_nothing():
    frame = synthetic().assign(start=0.0)
    middle = frame["days"] / 2
    spells = pd.concat([frame.assign(days=middle, died=0), frame.assign(start=middle)])
    whole = wb.Study.start(frame, "days", **TIMES, **FEATURES).compare()
    cut = wb.Study.start(
        spells.reset_index(drop=True), "days", entry="start", **TIMES, **FEATURES
    ).compare()
    for key in "concordance", "log_likelihood":
        assert cut.to_dict()["after"][key] == pytest.approx(whole.to_dict()["after"][key])
    median = sm.SurvfuncRight(frame["days"], frame["died"]).quantile(0.5)
    for comparison in whole, cut:
        assert f"Kaplan-Meier median of 'days' was {median:g};" in str(
            Report(comparison).results_paragraph
        )


def test_competing_events_are_said_and_get_no_survival_curve():
    study = wb.Study.start(synthetic(), "days", family="cox", status="cause", event=2, **FEATURES)
    report = Report(study.compare())
    assert "cause-specific" in str(report.methods[0])
    frame = synthetic()
    median = sm.SurvfuncRight(frame["days"], frame["cause"] == 2).quantile(0.5)
    said = f"Kaplan-Meier median of 'days' was {median:g} with every other status censored"
    assert said in str(report.results_paragraph)
    assert "survival" not in {one.name for one in gallery.for_a_paper(study.compare())}


@pytest.mark.parametrize(
    ("response", "options"),
    [
        ("y", {"weights": "w"}),
        ("n", {"family": "poisson", "exposure": "w"}),
        ("hits", {"trials": "tries"}),
    ],
)
def test_rows_that_hold_no_observation_are_left_out_with_a_note(response, options):
    frame = synthetic()
    frame.loc[:5, ["w", "tries", "n", "hits"]] = 0
    first, second = (wb.Study.start(f, response, **options, **FEATURES) for f in (frame, frame[6:]))
    result = first.compare().to_dict()
    assert terms(result["after"]) == terms(second.compare().to_dict()["after"])
    assert any("is zero in 6 rows" in note for note in result["notes"])
    assert "is zero in 6 rows" in Report(first.compare()).tables[0].foot


def test_excess_zeros_are_explained_and_offer_the_yes_or_no_model():
    frame = noise(600, "a")
    random = np.random.default_rng(2)
    frame["y"] = random.poisson(np.exp(2 + 0.3 * frame["a"])) * (random.random(600) < 0.6)
    remedy = remedy_for(wb.Study.start(frame, "y", family="negative_binomial").compare())
    assert "intervals" in remedy.finding
    answer = remedy.answers[0].value
    study = wb.Study.start(
        answer["change"].on(wb.Study.start(frame, "y").table), answer["response"]
    )
    assert (study.family.name, study.kept) == ("logistic", ["a"])
    assert study.outcome.tally()[1] == (frame["y"] > 0).sum()


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (
            {"hits": 99},
            {"response": "hits", "trials": "tries"},
            "'hits' is larger than 'tries'.*row 4",
        ),
        (
            {"hits": 0.5},
            {"response": "hits", "trials": "tries"},
            "'hits' is not a whole number.*row 4",
        ),
        (
            {"tries": 0, "hits": 1},
            {"response": "hits", "trials": "tries"},
            "'tries' is zero, though.*row 4",
        ),
        ({"w": 1.5}, {"response": "y", "frequency": "w"}, "'w' is not a whole number.*row 4"),
        ({"w": -1}, {"response": "y", "frequency": "w"}, "'w' is negative.*row 4"),
        (
            {"start": 1e4},
            {"response": "days", "entry": "start", **TIMES},
            "before its entry 'start'.*row 4",
        ),
        (
            {"kind": "Z"},
            {"response": "kind", "family": "multinomial"},
            "'kind' is 'Z' in 1 row: row 4",
        ),
        ({}, {"response": "g", "family": "multinomial"}, "'g' has 30 outcomes.* may have 12"),
        ({}, {"response": "days", "family": "cox", "status": "cause"}, "3 values.*event='2'"),
        (
            {},
            {"response": "yes", "firth": True, "cluster": "g"},
            "firth.*cluster.*cannot be combined",
        ),
        ({}, {"response": "y", "firth": True}, "linear family takes no firth"),
        (
            {},
            {"response": "y", "frequency": "w", "weights": "tries"},
            "frequency.*weights.*cannot be",
        ),
        ({}, {"response": "kind", "family": "multinomial", "within": "g"}, "within does not work"),
    ],
)
def test_bad_input_names_its_cause(change, options, message):
    frame = synthetic().astype({"hits": float, "w": float})
    for name, value in change.items():
        frame.loc[3, name] = value
    with pytest.raises(wb.WorkbenchError, match=message):
        wb.Study.start(frame, **options, **FEATURES)


def test_one_subject_s_spells_must_not_overlap():
    frame = noise(60, "x").assign(
        id=np.arange(60) // 3, start=np.arange(60.0) % 3, died=np.resize([0, 0, 1], 60)
    )
    frame["stop"] = frame["start"] + 1 + frame["died"] * frame["x"].abs()
    frame.loc[4, "start"] = 0.5
    with pytest.raises(wb.WorkbenchError, match=r"'start' is before the end .* row 5 "):
        wb.Study.start(frame, "stop", entry="start", cluster="id", **TIMES)


def test_the_question_about_a_status_counts_incomplete_rows_too():
    frame = synthetic()
    frame.loc[frame.index[frame["cause"] == 2][:5], "x"] = np.nan
    with pytest.raises(wb.WorkbenchError, match=rf"'2' \({sum(frame['cause'] == 2)} rows\)"):
        wb.Study.start(frame, "days", family="cox", status="cause", **FEATURES)


def test_a_suggestions_share_of_a_wide_rate_starts_from_the_best_single_rate():
    frame, random = noise(200, ["a", "b"]), np.random.default_rng(1)
    frame["size"] = np.exp(random.normal(2, 1.5, 200))
    frame["y"] = random.poisson(frame["size"] * np.exp(frame["a"]) * random.gamma(2, 0.5, 200))
    study = wb.Study.start(frame, "y", family="negative_binomial", exposure="size")
    family = sm.families.NegativeBinomial(alpha=1 / study.compare().after.fit.extra["theta"])
    columns = sm.add_constant(frame[["a", "b"]])
    peer = sm.GLM(frame["y"], columns, family, exposure=frame["size"]).fit()
    share = 1 - peer.deviance / peer.null_deviance
    assert study.compare().to_dict()["after"]["deviance_explained"] == pytest.approx(share)
    assert study.analysis.explained(study.features) == pytest.approx(share, abs=1e-3)


def test_the_results_explain_differences_in_chances_after_giving_them():
    study = wb.Study.start(unordered(400, ["a", "b"], [[0, 1, -1]]), "y", family="multinomial")
    said = str(Report(study.compare()).results_paragraph)
    assert said.index("percentage points") < said.index("These are differences")
