"""Recoding, stacking and joining, against pandas."""

import numpy as np
import pandas as pd
import pytest

from tests.support.tables import linear, noise
from workbench import WorkbenchError
from workbench.tables import Kind, as_table


def test_a_change_shares_the_other_columns_and_leaves_its_table_alone():
    table = as_table(linear())
    made = table.derive("sum", "a + b")
    assert np.shares_memory(made.frame["a"].to_numpy(), table.frame["a"].to_numpy())
    assert "sum" not in table.frame
    with pytest.raises(WorkbenchError, match="a column 'a' already"):
        table.derive("a", "a + 1")


def test_recoding_merges_renames_and_blanks():
    frame = linear().assign(status=np.arange(120) % 3)
    table = as_table(frame).recode("site", {"west": "east", "north": None})
    expected = frame["site"].map({"west": "east", "east": "east"})
    pd.testing.assert_series_equal(table.frame["site"].astype("str"), expected)
    assert f"blank in {(frame['site'] == 'north').sum()} rows" in table.notes[-1]
    assert list(table.frame) == list(frame)

    died = table.recode("status", {1: 0, 2: 1})
    assert died.frame["status"].tolist() == (frame["status"] == 2).astype(int).tolist()
    assert died.kinds["status"] is Kind.YES_NO
    words = table.recode("status", {0: "none", 1: "mild", 2: "bad"}).frame["status"]
    assert list(words.cat.categories) == ["none", "mild", "bad"]
    scored = as_table(frame).recode("site", {"east": 1, "north": 2, "west": 5}).frame["site"]
    assert scored.tolist() == frame["site"].map({"east": 1, "north": 2, "west": 5}).tolist()
    with pytest.raises(WorkbenchError, match="Did you mean 'north'"):
        as_table(frame).recode("site", {"nrth": "east"})


def test_a_recoded_code_is_no_longer_a_question():
    table = as_table(
        linear().assign(age=np.where(np.arange(120) % 20, 20 + np.arange(120) % 47, -999))
    )
    assert table.suspects
    assert not table.recode("age", {-999: None}).suspects


def test_stacking_is_a_melt_that_keeps_the_numbers_of_the_rows():
    frame = noise(20, ["age", "w1", "w2", "w3"]).assign(id=[f"p{n}" for n in range(20)])
    frame.loc[3, "w2"] = np.nan
    table = as_table(frame).where("age > -1").stack(["w1", "w2", "w3"], "week", "score")
    melted = frame.query("age > -1").melt(["age", "id"], None, "week", "score", ignore_index=False)
    melted = melted.sort_index(kind="stable")
    assert table.row_numbers.tolist() == list(melted.index + 1)
    found = table.frame.astype({"week": "str", "id": "str"})
    pd.testing.assert_frame_equal(found, melted.reset_index(drop=True))
    assert (
        as_table(frame.drop(columns="id")).stack(["w1", "w2"], "k", "v").frame["row"].nunique()
        == 20
    )
    with pytest.raises(WorkbenchError, match="'w1' is a number and 'id' is text"):
        as_table(frame).stack(["w1", "id"], "k", "v")


def test_a_stack_past_the_limits_is_refused(monkeypatch):
    table = as_table(noise(50, "abcd"))
    monkeypatch.setenv("WORKBENCH_MAX_ROWS", "150")
    with pytest.raises(WorkbenchError, match="WORKBENCH_MAX_ROWS"):
        table.stack(list("abcd"), "k", "v")


@pytest.mark.parametrize("keys", [["id"], ["id", "site"]])
def test_a_join_is_a_left_merge(keys):
    frame = linear(40).assign(id=np.arange(40) // 2)
    other = linear(25, 1)[["site"]].assign(id=np.arange(25)[::-1] + 5, dose=np.arange(25) * 2)
    other = other[[*keys, "dose"]].assign(arm=lambda f: np.where(f["dose"] % 4, "x", "y"))
    table, expected = as_table(frame).join(other, keys), frame.merge(other, "left", keys)
    found = table.frame.astype({"site": "str", "arm": "str"})
    pd.testing.assert_frame_equal(found, expected)
    assert f"matched {expected['dose'].notna().sum()} of 40 rows" in table.notes[-1]


def test_a_join_matches_no_blank_and_refuses_a_repeated_key():
    table = as_table(pd.DataFrame({"k": [1, 2, None], "x": [1.5, 2.5, 3.5]}))
    other = pd.DataFrame({"k": ["2", "zz", None, None], "x": [7.5, 8.5, 9.5, 0.5]})
    found = table.join(other, "k").frame["x (other table)"]
    assert found.tolist() == pytest.approx([np.nan, 7.5, np.nan], nan_ok=True)
    with pytest.raises(WorkbenchError, match=r"key repeats.*'k' is '2' in rows 1 and 2"):
        table.join(pd.DataFrame({"k": [2, 2], "z": [1.5, 2.5]}), "k")
    with pytest.raises(WorkbenchError, match="No row has a match"):
        table.join(pd.DataFrame({"k": [8, 9], "z": [1.5, 2.5]}), "k")
