import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests.support.tables import awkward, linear, noise
from workbench.selection.rules import rule_of
from workbench.selection.rules.size import Cheapest
from workbench.selection.rules.thresholds import Top
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, reopen, study_json

KEPT_FOR_EVER = Path(__file__).with_name("version_1")


def as_source(frame, **options):
    return Source("t.csv", frame.to_csv(index=False, **options).encode())


@pytest.fixture(scope="module")
def saved():
    return study_json(wb.Study.start(as_source(linear()).read({}), "y").drop("c"))


def holds(new, old):
    """Whether all of `old` is in `new`, which may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_a_version_1_file_opens_whole():
    """Never regenerate these files: they stand for the ones that people have saved."""
    text = (KEPT_FOR_EVER / "study.json").read_text()
    study = reopen(parse_study(text), Source.of_file(KEPT_FOR_EVER / "synthetic.csv"))
    written, original = json.loads(study_json(study)), json.loads(text)
    for key in original.keys() - {"version"}:
        assert holds(written[key], original[key]), key
    assert study.rules.advice == "thresholds"
    comparison = study.compare()
    assert (study.kept, study.chunks) == (["a", "b", "site"], {"inputs": ["a", "b"]})
    assert (comparison.after.rows, comparison.confirmed.rows) == (42, 18)
    expected = json.loads((KEPT_FOR_EVER / "estimates.json").read_text())
    for name in ("after", "confirmed"):
        found = {term.term: term.estimate for term in getattr(comparison, name).terms}
        assert found == pytest.approx(expected[name], rel=1e-10)


def as_version_1(study):
    document = json.loads(study_json(study)) | {"version": 1}
    document["rules"] = {
        key: document["rules"][key] for key in ("min_relevance", "max_correlation")
    }
    for decision in document["decisions"]:
        del decision["rule"], decision["on_earlier_data"]
        decision["evidence"].pop("size", None)
    return json.dumps(document)


def test_version_1_decisions_get_the_rules_that_made_them():
    frame = noise(40, [*(f"x{i}" for i in range(14)), "y"]).assign(
        x1=lambda f: f["x0"] + f["x1"] / 9
    )
    source = as_source(frame.assign(y=frame.sum(axis=1) + 2 * frame["x0"]))
    study = wb.Study.start(source.read({}), "y").drop("x13")
    study = study.decide(Top(12).suggest(study.situation)).apply_suggestions(0.2)
    study = study.decide(Cheapest(3).suggest(study.situation))
    old = reopen(parse_study(as_version_1(study)), source)
    assert {decision.rule for decision in old.decisions} == {"", "top", "weak", "pairs", "cheapest"}
    assert list(map(rule_of, old.decisions)) == list(map(rule_of, study.decisions))
    assert old.validate() == study.validate()


def test_version_1_keeps_the_event_that_it_was_made_with():
    source = as_source(linear().assign(y=lambda f: np.where(f["y"] > 0, "Asthma", "No asthma")))
    study = wb.Study.start(source.read({}), "y")
    old = reopen(parse_study(as_version_1(study)), source)
    again = reopen(parse_study(study_json(old)), source)
    events = [one.compare().to_dict()["event"] for one in (study, old, again)]
    assert events == ["Asthma", "No asthma", "No asthma"]


def test_pins_and_the_recommendation_are_saved():
    source = as_source(linear())
    study = wb.Study.start(source.read({}), "y").pin("c", "required").recommend(3)
    again = reopen(parse_study(study_json(study)), source)
    assert (again.decisions, again.rules, again.pinned) == (study.decisions, study.rules, ("c",))


def test_the_same_values_open_from_another_dialect(saved):
    assert reopen(parse_study(saved), as_source(linear(), sep=";", decimal=",")).kept == [
        "a",
        "b",
        "twin",
        "site",
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda f: f[1:], "119 rows instead of 120"),
        (lambda f: f.drop(columns="b"), "the column 'b'"),
        (lambda f: f.assign(b=f["b"].where(f.index != 7, 0.5)), "some values differ"),
    ],
)
def test_different_data_is_refused(saved, change, message):
    with pytest.raises(wb.WorkbenchError, match=f"different data.*{message}"):
        reopen(parse_study(saved), as_source(change(linear())))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text.replace('"version": 3', '"version": 4'), "newer"),
        (lambda text: text.replace('"rule": ""', '"rule": "weak"'), "'rule'"),
        (lambda text: text[:200], "damaged"),
        (lambda text: "[1, 2]", "not a study file"),
        (lambda text: text.replace('"drop"', '"explode"'), "'action'"),
        (lambda text: text.replace('"seed": 0', '"seed": "0"'), "'seed'"),
        (lambda text: text.replace('"feature": "c"', '"feature": "q"'), "'feature'"),
        (lambda text: text.replace('"reading": {}', '"reading": {"source": "x"}'), "'reading'"),
        (lambda text: text.replace('"level": 0.95', '"level": 7'), "confidence level"),
    ],
)
def test_a_bad_file_names_its_fault(saved, change, message):
    with pytest.raises(wb.WorkbenchError, match=message):
        parse_study(change(saved))


def with_blanks():
    frame = linear(40)
    frame.loc[::7, "a"] = frame.loc[::9, "site"] = None
    return frame


WALKED = [
    as_source(frame)
    for frame in (
        awkward(40).drop(columns=["y.1", "const", "$a$"]),
        with_blanks(),
        linear(40)
        .assign(total=lambda f: f["a"] + f["b"], flat=1, z=lambda f: f["y"])
        .drop(columns="y"),
        noise(6, "abcdefgy"),
        linear(60).assign(y=lambda f: np.where(f["y"] + 3 * f["c"] ** 3 > 0, "yes", "no")),
    )
]
MOVES = st.tuples(
    st.sampled_from(["toggle", "toggle", "undo", "redo", "reopen"]), st.integers(0, 99)
)


def outcome(study):
    try:
        result = study.compare().to_dict()
    except wb.WorkbenchError as problem:
        return str(problem)
    return {key: result[key] for key in ("kept", "rows_used", "before", "after", "set_aside")}


@settings(max_examples=40)
@given(st.sampled_from(WALKED), st.lists(MOVES, min_size=3, max_size=14))
def test_any_walk_equals_a_study_from_scratch(source, moves):
    def fresh():
        table = source.read({})
        return wb.Study.start(table, list(table.frame)[-1])

    study, history, ahead = fresh(), [frozenset()], []
    for move, index in moves:
        name = study.features[index % len(study.features)]
        if move == "toggle":
            study = study.restore(name) if name in history[-1] else study.drop(name, "why")
            history, ahead = [*history, history[-1] ^ {name}], []
        elif move == "undo":
            study = study.undo()
            ahead += [history.pop()] if len(history) > 1 else []
        elif move == "redo":
            study = study.redo()
            history += [ahead.pop()] if ahead else []
        else:
            study = reopen(parse_study(study_json(study)), source)
        assert set(study.features) - set(study.kept) == history[-1]
    scratch = fresh()
    for name in sorted(history[-1]):
        scratch = scratch.drop(name)
    assert outcome(study) == outcome(scratch)


@pytest.mark.parametrize("name", ["recommended", "cox"])
def test_a_study_of_version_2_opens_with_its_own_rule_decisions_and_numbers(name):
    folder = Path(__file__).with_name("version_2")
    text = (folder / f"{name}.json").read_text("utf-8")
    study = reopen(parse_study(text), Source.of_file(folder / "synthetic.csv"))
    then, now = json.loads(text), json.loads(study_json(study))
    for key in ("decisions", "undone", "display_names"):
        assert now[key] == then[key]
    for key in ("options", "rules", "reporting"):
        assert now[key].items() >= then[key].items()
    expected = json.loads((folder / "results.json").read_text("utf-8"))[name]
    result = study.compare().to_dict()
    assert (result["kept"], result["report"]) == (expected["kept"], expected["report"])
    found = {term["term"]: [term["estimate"], *term["ci"]] for term in result["after"]["terms"]}
    # That release overstated a Cox model's errors under groups. tests/against_r has the right ones.
    held = slice(1 if name == "cox" else 3)
    assert {term: one[held] for term, one in found.items()} == {
        term: pytest.approx(one[held], rel=1e-9) for term, one in expected["terms"].items()
    }
    assert study.validate()["score"] == pytest.approx(expected["validation"], rel=1e-9)
