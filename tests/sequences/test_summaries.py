import numpy as np
import pandas as pd
import pytest

from tests.sequences.examples import events_of, tiny, uneven
from workbench.errors import WorkbenchError
from workbench.sequences.summaries import one_row_per_id, tables_like
from workbench.tables import Kind


def test_mean_last_and_trend_match_pandas_and_polyfit():
    frame = uneven()
    table = one_row_per_id(events_of(frame.sample(frac=1, random_state=0)), ["noise"], (1, 4))
    found = table.frame.set_index("id")
    groups = frame[frame["t"].between(1, 4)].dropna(subset="noise").groupby("id")
    for id, rows in groups:
        trend = np.polyfit(rows["t"], rows["noise"], 1)[0] if len(rows) > 1 else 0
        expected = [
            rows["label"].iloc[0],
            rows["noise"].mean(),
            rows["noise"].iloc[-1],
            trend,
            int(len(rows) == 1),
        ]
        assert found.loc[id].tolist() == pytest.approx(expected, nan_ok=True)
    assert found["noise (mean)"].notna().sum() == len(groups)
    assert (table.kinds["id"], table.kinds["label"]) == (Kind.IDENTIFIER, Kind.YES_NO)
    assert any("exploratory" in note for note in table.notes)


def test_categories_give_shares_ranks_give_numbers_and_a_fixed_attribute_stays_one_column():
    frame = tiny().assign(
        age=[30, 30, 30, 41, 41, 52, 52, 52],
        pain=["low", "medium", "high", "low", "low", "high", "high", "low"],
    )
    found = one_row_per_id(events_of(frame), ["kind", "age", "pain"]).frame
    assert found["kind (last)"].tolist() == ["x", "y", "x"]
    assert found["kind (share y)"].tolist() == pytest.approx([1 / 3, 1 / 2, 1 / 3])
    assert found["age"].tolist() == [30, 41, 52]
    assert found["pain (last)"].tolist() == [3, 1, 1]
    assert found["pain (trend)"].tolist() == pytest.approx([1, 0, -1])
    assert found.shape[1] == 2 + 2 + 1 + 3


def test_ids_with_one_row_stay_in_the_study():
    frame = uneven().query("t == 0 or id > 'p3'")
    events = events_of(frame)
    table = one_row_per_id(events, ["signal"])
    lone = int((frame.groupby("id").size() == 1).sum())
    assert lone > 20
    assert not table.frame.isna().any(axis=None)
    assert table.frame["one value only"].sum() == lone
    assert any(f"For {lone} ids with only one" in note for note in table.notes)


def test_a_value_that_never_changes_has_a_trend_of_exactly_zero():
    frame = tiny().assign(x=[0.1, 0.1, 0.1, 1, 2, 0.7, 0.7, 0.7], t=[1, 2, 4, 1, 3, 1, 3, 4])
    trends = one_row_per_id(events_of(frame), ["x"]).frame["x (trend)"]
    pd.testing.assert_series_equal(
        trends, pd.Series([0, 0.5, 0], name="x (trend)"), check_exact=True
    )


def test_a_late_range_is_about_the_ids_that_were_seen_then():
    frame = uneven(300)
    frame["sex"] = np.where(frame["t"] == 0, frame["id"].str.len() % 2, np.nan)
    events, late = events_of(frame), frame[frame["t"] >= 4]
    table = one_row_per_id(events, ["signal", "sex"], (4, 5))
    assert sorted(table.frame["id"]) == sorted(late["id"].unique())
    assert not table.frame.isna().any(axis=None)
    assert table.frame["sex"].tolist() == (table.frame["id"].astype(str).str.len() % 2).tolist()
    assert f"leaves out {300 - late['id'].nunique()} ids" in " ".join(table.notes)
    assert table.name.endswith("t 4 to 5")

    _, as_released = tables_like(table.kinds, events, (4, 5))
    assert len(as_released.frame) == 300
    assert as_released.frame["sex"].isna().all()


def test_a_range_in_which_one_outcome_is_never_seen_is_refused():
    frame = uneven()
    with pytest.raises(WorkbenchError, match="do not have both outcomes"):
        one_row_per_id(events_of(frame.query("t < 5 or label == 1")), ["signal"], (5, 5))
