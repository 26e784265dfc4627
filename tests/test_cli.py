import json
import subprocess
import sys

import pytest

import workbench as wb
from sample_data.catalogue import SAMPLES
from tests.support.tables import WINE_KEPT, linear
from workbench.cli import main
from workbench.storage.study_file import study_json


def refuse(constant):
    raise AssertionError(f"{constant} is not strict JSON")


@pytest.fixture
def run(capsys):
    def run(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out, parse_constant=refuse)

    return run


@pytest.fixture
def file(tmp_path):
    linear().assign(id=range(1, 121)).to_csv(tmp_path / "t.csv", index=False)
    return tmp_path / "t.csv"


def test_select_reproduces_the_red_wine_study(reference_data):
    path = reference_data / "regression" / "winequality-red.csv"
    command = [
        sys.executable,
        "-m",
        "workbench",
        "select",
        path,
        "--response",
        "quality",
        "--auto",
        "--json",
    ]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert result["kept"] == WINE_KEPT
    assert [round(result[model]["r2"], 4) for model in ("before", "after")] == [0.3606, 0.3516]


@pytest.mark.parametrize(
    ("name", "response", "rows"),
    [
        ("Credit.csv", "Balance", 400),
        ("prostate.data", "lpsa", 97),
        ("AmesHousing.txt", "SalePrice", 2904),
        ("communities.csv", "ViolentCrimesPerPop", 1993),
        ("gasoline.csv", "octane", 60),
        ("riboflavin.csv", "y", 71),
    ],
)
def test_every_regression_file_goes_through(run, reference_data, name, response, rows):
    result = run("select", reference_data / "regression" / name, "--response", response, "--auto")
    assert result["rows_used"] == rows
    assert result["after"]["r2"] > 0.4


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_goes_through(run, name):
    model = run("select", "--sample", name, "--auto")["after"]
    chance = {"r2": 0.4, "auc": 0.9, "deviance_explained": 0.1, "concordance": 0.6}
    (measure,) = (key for key in chance if model.get(key))
    assert model[measure] > chance[measure]


def test_the_json_is_pythons(run, file):
    study = wb.Study.start(wb.read_table(file), "y", ignore=["c"]).drop("b", "named with --drop")
    expected = study.apply_suggestions(max_correlation=0.95).compare().to_dict()
    assert (
        run(
            "select",
            file,
            "--response",
            " Y",
            "--ignore",
            "C",
            "--drop",
            "B",
            "--max-correlation",
            0.95,
        )
        == expected
    )


def test_inspect(run, file, capsys):
    result = run("inspect", file)
    assert (result["rows"], result["complete_rows"]) == (120, 120)
    assert result["columns"][0] == {
        "name": "a",
        "kind": "number",
        "missing": 0,
        "mean": pytest.approx(linear()["a"].mean()),
    }
    assert result["columns"][4] == {"name": "site", "kind": "category", "missing": 0, "mean": None}
    assert main(["inspect", str(file)]) == 0
    assert "Set aside 'id': an identifier" in capsys.readouterr().out


def test_replay_gives_the_same_numbers_and_files(run, file, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    flags = ["--auto", "--holdout", 0.3, "--hc3", "--level", 0.9, "--seed", 5, "--separator", ","]
    result = run("select", file, "--response", "y", *flags, "--out", first)
    assert result["confirmed"]["rows"] == 36
    assert run("replay", first / "study.json", file, "--out", second) == result
    for name in (
        "subset.csv",
        "study.json",
        "summary.txt",
        "reproduce.py",
        "report.html",
        "report.docx",
        "results.xlsx",
        "figures/grid.svg",
    ):
        assert (first / name).read_bytes() == (second / name).read_bytes()
    assert main(["replay", str(first / "study.json")]) == 2
    before = (first / "subset.csv").read_bytes()
    assert main(["select", str(first / "subset.csv"), "--response", "y", "--out", str(first)]) == 2
    assert (first / "subset.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("content", "arguments", "words"),
    [
        (b"", "select FILE --response y", "empty"),
        (b"%PDF-1.7\n\x00\x01\x02", "inspect FILE", "PDF"),
        (None, "select FILE --response site", "text"),
        (None, "select FILE --response y --min-relevance 1", "No features are left"),
        (None, "select FILE --response yy", "Did you mean 'y'"),
        (None, "select FILE", "--response"),
        (None, "select --response y", "FILE or as --sample"),
        (None, "select --sample wine", "no sample 'wine'"),
        (None, "replay FILE", "not a study file"),
        (None, "inspect nowhere.csv", "no file"),
    ],
)
def test_a_problem_exits_2_with_one_message(file, capsys, content, arguments, words):
    if content is not None:
        file.write_bytes(content)
    assert main([str(file) if word == "FILE" else word for word in arguments.split()]) == 2
    output, error = capsys.readouterr()
    assert (output, error.count("\n")) == ("", 1)
    assert words in error


def test_the_flags_of_the_recommendation_are_its_python_calls(run, file):
    flags = "--pin c --max-features 3 --curve a --shapes --validate"
    result = run("select", file, "--response", "y", *flags.split())
    study = wb.Study.start(wb.read_table(file), "y").pin("c").curve("a").recommend(3, shapes=True)
    assert (result["kept"], result["pinned"]) == (study.kept, ["c"])
    assert result["validation"] == study.validate()
    assert [shape["term"] for shape in result["shapes"]] == ["curve(a)"]
    assert [effect["effect"] for effect in result["effects"]] == list(study.effects()["effect"])


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--pin nowhere", "nowhere"),
        ("--pin c --drop c", "Unpin it first"),
        ("--max-features 0", "1 or more"),
        ("--recommend --auto", "either"),
        ("--drop a --interaction a b", "both dropped"),
    ],
)
def test_flags_that_cannot_be_followed_are_named(capsys, file, flags, words):
    assert main(["select", str(file), "--response", "y", *flags.split()]) == 2
    assert words in capsys.readouterr().err


def test_predict_scores_a_file_with_a_saved_study(run, file, tmp_path):
    study = wb.Study.start(wb.read_table(file), "y").recommend().interact("a", "b")
    (tmp_path / "study.json").write_text(study_json(study))
    new = linear(4, seed=2).assign(site=["east", "south", "west", "north"])
    new.to_csv(tmp_path / "new.csv", index=False)
    rows = run("predict", tmp_path / "study.json", file, "--new", tmp_path / "new.csv")[
        "predictions"
    ]
    assert [row["row"] for row in rows] == [2, 3, 4, 5]
    assert (rows[1]["prediction"], "south" in rows[1]["note"]) == (None, True)
    assert rows[0]["high"] == pytest.approx(study.predict(new)["high"][0])
