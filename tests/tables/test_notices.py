"""A notice's answer in each voice, and what taking it does."""

import json
import pickle
import shlex

import pytest

from workbench.cli import main
from workbench.errors import WorkbenchError
from workbench.messages.notices import Voice
from workbench.tables import answered
from workbench.tables.answers import offer

CUT_SHORT = "x,y,z\n1,2,3\n4,5,6\n7,8"


def coded(*names):
    rows = [[value] * len(names) for value in ("1.5", "2.5", "-999", "3.5", "2.25")]
    return "".join(",".join(row) + "\n" for row in [names, *rows])


def test_each_voice_names_its_own_way_to_answer(read):
    table = read(coded("dose", "y"))
    (notice,) = table.notices
    assert table.notes == (notice.text(Voice.PYTHON),)
    assert "use missing={'dose': [-999], 'y': [-999]}." in table.notes[0]
    assert "use --missing dose=-999 --missing y=-999." in notice.text(Voice.COMMAND)
    assert notice.text(Voice.REPORT) == notice.text(Voice.APP) == notice.finding


def test_the_app_names_the_control_where_no_button_could_know_the_value(read):
    (notice,) = read("Title\nx,y\n1,2\n3,5\n").notices
    assert notice.text(Voice.APP).endswith("set 'Header row'.")
    assert "Header row" not in notice.text(Voice.REPORT)


def test_an_answer_for_many_columns_is_short_to_read_and_covers_them_all(read):
    text = coded(*"abcdefgh")
    (notice,) = read(text).notices
    assert notice.text(Voice.COMMAND).count("--missing") == 1
    assert read(text, **answered({}, notice.answers[0])).frame.isna().sum().tolist() == [1] * 8


def test_a_real_value_is_kept_and_not_asked_about_again(read):
    text = coded("dose", "y")
    options = answered({}, read(text).notices[0].answers[1])
    table = read(text, **json.loads(json.dumps(options)))
    assert (table.notices, table.options, table.frame["y"].min()) == ((), options, -999)


def test_an_answer_keeps_what_was_said_about_other_columns():
    answer = offer("Treat -9 as missing", "missing", {"a": [-9]})
    assert answered({"missing": ["x"]}, answer) == {"missing": {"*": ["x"], "a": [-9]}}


@pytest.mark.parametrize("name", ["dose", "C [units]", "it's $5", "a=b"])
def test_the_flag_that_inspect_prints_can_be_pasted(tmp_path, capsys, name):
    (path := tmp_path / "trial.csv").write_text(coded(name))
    main(["inspect", str(path), "--separator", "comma", "--json"])
    (note,) = json.loads(capsys.readouterr().out)["notes"]
    flags = shlex.split(note.split("as missing, use ")[1].split(". To ")[0])
    main(["inspect", str(path), "--separator", "comma", "--json", *flags])
    assert json.loads(capsys.readouterr().out)["columns"][0]["missing"] == 1


def test_an_error_carries_its_answer(read, tmp_path, capsys):
    with pytest.raises(WorkbenchError, match="use last_row=3") as caught:
        read(CUT_SHORT)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.notice) == (str(caught.value), caught.value.notice)
    assert len(read(CUT_SHORT, **answered({}, copy.notice.answers[0])).frame) == 2
    (path := tmp_path / "cut.csv").write_text(CUT_SHORT)
    assert main(["inspect", str(path)]) == 2
    assert "use --last-row 3." in capsys.readouterr().err
