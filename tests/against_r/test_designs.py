import json
import runpy

import pytest

from tests.against_r.design_cases import CASES, RESULTS
from workbench.export.bundle import Downloads
from workbench.storage.source import Source

R = json.loads(RESULTS.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", CASES)
def test_a_design_agrees_with_r(name, request):
    case, expected = CASES[name], R[name]
    study = case.study(case.table(case.file and request.getfixturevalue("reference_data")))
    result = study.compare().to_dict()
    # Satterthwaite's degrees of freedom rest on numerical derivatives, in R too.
    # multinom and polr stop by the likelihood, which leaves the estimates fewer digits.
    is_rough = study.options.random or study.family.name in ("multinomial", "ordinal")
    close = 1e-4 if is_rough else 1e-6
    for key in {"estimate", "se", "df"} & set(expected):
        found = [term[key] for term in result["after"]["terms"]]
        assert found == pytest.approx(expected[key], rel=close), key
    if "variances" in expected:
        found = sorted(result["after"]["variances"].values())
        assert found == pytest.approx(expected["variances"], rel=close)
    for key in {"log_likelihood", "concordance"} & set(expected):
        assert [result["after"][key]] == pytest.approx(expected[key])
    for key, values in expected.get("tests", {}).items():
        assert study.tests()[key].tolist() == pytest.approx(values, rel=10 * close), key
    if case.levels:
        means = study.means(*case.levels)[["mean", "low", "high"]]
        contrasts = study.contrasts(*case.levels)[["difference", "low", "high", "p"]]
        for frame, columns in (means, expected["means"]), (contrasts, expected["contrasts"]):
            for key, values in zip(frame, columns, strict=True):
                assert frame[key].tolist() == pytest.approx(values, rel=1e-3), key


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if not case.file])
def test_the_script_refits_each_design(name, tmp_path):
    comparison = CASES[name].study(CASES[name].table()).compare()
    files = Downloads(comparison, Source("t.csv", b"")).documents()
    for file in "subset.csv", "reproduce.py":
        (tmp_path / file).write_bytes(files[file]())
    table = runpy.run_path(str(tmp_path / "reproduce.py"))["table"]
    for term in comparison.after.terms:
        assert table.loc[term.term, "estimate"] == pytest.approx(term.estimate, rel=1e-5)
        if name != "within, counts":  # for which it says that it has no robust errors
            assert table.loc[term.term, "se"] == pytest.approx(term.se, rel=1e-5)
