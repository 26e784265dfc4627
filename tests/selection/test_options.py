"""One declaration gives an option its keyword, its flag and its key in the study file."""

import inspect
import json

import pytest

import workbench as wb
from tests.support.server import ROOT
from tests.support.tables import linear
from workbench.cli import main
from workbench.selection.options import KEYWORDS, STUDY_OPTIONS
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, reopen, study_json

FRAME = linear()


def test_every_option_has_a_keyword_a_flag_a_saved_key_and_a_line_in_the_manual(capsys):
    with pytest.raises(SystemExit):
        main(["select", "--help"])
    flags, manual = capsys.readouterr().out, (ROOT / "docs" / "reference.md").read_text("utf-8")
    for name in KEYWORDS:
        assert name in inspect.signature(wb.Study.start).parameters
        assert STUDY_OPTIONS[name].flag in flags
        assert f"`{STUDY_OPTIONS[name].flag}" in manual
    assert list(json.loads(study_json(wb.Study.start(FRAME, "y")))["options"]) == list(
        STUDY_OPTIONS
    )


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="'colour'"):
        wb.Study.start(FRAME, "y", colour=["red"])


@pytest.mark.parametrize("flags", [["Site=east,North"], ["site=east", "--merged", "site=north"]])
def test_levels_are_merged_by_keyword_and_by_flag(flags, tmp_path, capsys):
    FRAME.to_csv(path := tmp_path / "t.csv", index=False)
    assert main(["select", str(path), "--response", "y", "--json", "--merged", *flags]) == 0
    by_hand = FRAME.assign(site=(FRAME["site"] != "west").astype(int))
    expected = wb.Study.start(by_hand, "y").compare().to_dict()["after"]["terms"][-1]
    keyword = wb.Study.start(FRAME, "y", merged={"site": ["east", "north"]}).compare().to_dict()
    for result in (json.loads(capsys.readouterr().out), keyword):
        term = result["after"]["terms"][-1]
        assert (term["term"], term["ci"]) == ("site[other]", pytest.approx(expected["ci"]))


@pytest.mark.parametrize(
    ("merged", "message"),
    [
        ({"site": ["east", "nort"]}, "Did you mean 'north'"),
        ({"site": "east"}, "two levels or more"),
        (["site"], "must map each category"),
        ({"a": FRAME["a"].head(2).tolist()}, "not a category"),
    ],
)
def test_a_merge_that_cannot_be_made_names_the_cause(merged, message):
    with pytest.raises(wb.WorkbenchError, match=message):
        wb.Study.start(FRAME, "y", merged=merged)


@pytest.mark.parametrize("option", ["log", "ignore", "weights", "reference"])
def test_a_saved_option_that_names_no_column_gets_a_message(option):
    source = Source("t.csv", FRAME.to_csv(index=False).encode())
    saved = json.loads(study_json(wb.Study.start(source.read({}), "y")))
    saved["options"][option] = {"weights": "gone", "reference": {"gone": "x"}}.get(option, ["gone"])
    with pytest.raises(wb.WorkbenchError, match="no column 'gone'"):
        reopen(parse_study(json.dumps(saved)), source)
