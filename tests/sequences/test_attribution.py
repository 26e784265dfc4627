"""Heat, variance and edges of `tiny()`, with the arithmetic beside each figure."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.sequences.examples import events_of, own_attention, tiny, uneven
from workbench import WorkbenchError
from workbench.sequences.attention import Attention
from workbench.sequences.attribution import attribution_table
from workbench.sequences.heat import Show, matrix_grid
from workbench.sequences.paths import trace_paths
from workbench.sequences.ranking import Verdict, rank_attributes, with_verdicts
from workbench.sequences.slices import Cut, rescaled

X, Y = 0, 1
WHOLE = Cut()


def matrix(row, column, show, cut=WHOLE):
    """Attribute 0 is kind and 1 is count. Keys are (row level, column level)."""
    cells = matrix_grid(own_attention(tiny()).slice(cut), ["kind", "count"], show)
    cells = cells[(cells["row"] == row) & (cells["column"] == column)]
    return cells.set_index(["row_level", "column_level"])["value"].to_dict()


def edges(cut, *names):
    paths = trace_paths(own_attention(tiny()).slice(cut), *names)
    lane = (paths.lanes["primary"] + paths.lanes["secondary"]).tolist()
    return {
        (e.step + 1, lane[e.lane], e.to_step + 1, lane[e.to_lane]): (e.positive, e.negative)
        for e in paths.edges.itertuples()
    }


def test_heat_is_summed_attention_over_the_size_of_the_class():
    # Positive, 2 ids: (0, x) (0.5 + 0.4 + 0.2) / 2; (0, y) 0.8 / 2; (1, y) 0.1 / 2.
    assert matrix(1, 0, Show.POSITIVE) == approx({(0, X): 55, (0, Y): 40, (1, Y): 5})
    # Negative, 1 id: (0, x) 0.6 + 0.3; (1, y) 0.1. Its sign says which class it is.
    assert matrix(1, 0, Show.NEGATIVE) == approx({(0, X): -90, (0, Y): 0, (1, Y): -10})
    assert matrix(1, 0, Show.DIFFERENCE) == approx({(0, X): 55 - 90, (0, Y): 40, (1, Y): 5 - 10})
    assert matrix(1, 0, Show.BOTH) == approx({(0, X): (55 + 90) / 2, (0, Y): 20, (1, Y): 7.5})


def test_the_diagonal_shows_single_attributes():
    assert matrix(0, 0, Show.DIFFERENCE) == approx({(X, X): 55 - 90, (Y, Y): 45 - 10})


def test_variance_over_time_lies_above_the_diagonal_in_the_mirrored_cell():
    # (x, 0) by step is 35, 0, 20 for the positive class and 0, 60, 30 for the negative.
    positive = (35**2 + 0**2 + 20**2) / 3 - (55 / 3) ** 2
    negative = (30**2 + 30**2 + 0**2) / 3
    both = (17.5**2 + 30**2 + 25**2) / 3 - (72.5 / 3) ** 2
    assert matrix(0, 1, Show.POSITIVE)[X, 0] == approx(positive)
    assert matrix(0, 1, Show.NEGATIVE)[X, 0] == approx(-negative)
    assert matrix(0, 1, Show.DIFFERENCE)[X, 0] == approx(positive - negative)
    assert matrix(0, 1, Show.BOTH)[X, 0] == approx(both)
    # (y, 0) is 0, 40, 0.
    assert matrix(0, 1, Show.POSITIVE)[Y, 0] == approx(40**2 / 3 - (40 / 3) ** 2)


def test_a_time_range_limits_heat_and_variance():
    late = Cut(steps=(1, 2))
    assert matrix(1, 0, Show.POSITIVE, late)[0, X] == approx(20)
    # 0 and 20 lie 10 from their mean.
    assert matrix(0, 1, Show.POSITIVE, late)[X, 0] == approx(100)


def test_an_attention_range_keeps_events_by_their_multiple_of_an_even_share():
    # Even or better: A1 (0.5 x 3), A3 (0.4 x 3), B2 (0.8 x 2) and C2 (0.6 x 3).
    high = Cut(attention=(0.5, 1))
    assert matrix(1, 0, Show.DIFFERENCE, high) == approx({(0, X): 45 - 60, (0, Y): 40})


def test_even_attention_is_one_half_at_every_length():
    lengths = np.arange(1, 121)
    assert set(rescaled(1 / lengths, lengths)) == {0.5}


def test_edges_join_consecutive_events():
    assert edges(WHOLE, "kind") == {
        (1, "x", 2, "y"): (100, 0),  # A and B
        (2, "y", 3, "x"): (50, 0),  # A
        (1, "y", 2, "x"): (0, 100),
        (2, "x", 3, "x"): (0, 100),
    }


def test_an_edge_skips_events_that_do_not_survive():
    # A keeps steps 1 and 3. B and C keep one event each: a node, but no edge.
    high = Cut(attention=(0.5, 1))
    assert edges(high, "kind") == {(1, "x", 3, "x"): (50, 0)}
    nodes = trace_paths(own_attention(tiny()).slice(high), "kind").nodes
    assert nodes.to_numpy().tolist() == [
        [0, X, 0, 50],
        [1, X, 100, 0],
        [1, Y, 0, 50],
        [2, X, 0, 50],
    ]


def test_a_pair_nests_the_secondary_levels_within_the_primary():
    assert edges(WHOLE, "kind", "count")[1, "x0", 2, "y1"] == (50, 0)
    assert edges(WHOLE, "count", "kind")[1, "0x", 2, "1y"] == (50, 0)


def test_copying_one_class_changes_no_heat():
    frame = tiny()
    copies = [frame[frame["id"] == "C"].assign(id=f"C{n}") for n in range(5)]
    grids = [
        matrix_grid(own_attention(table).slice(WHOLE), ["kind", "count"], Show.DIFFERENCE)
        for table in (frame, pd.concat([frame, *copies]))
    ]
    pd.testing.assert_frame_equal(*grids)


def test_row_order_and_the_scale_of_the_weights_change_nothing():
    shuffled = tiny().sample(frac=1, random_state=1).assign(weight=lambda f: f["weight"] * 7)
    tables = [attribution_table(own_attention(frame), WHOLE) for frame in (tiny(), shuffled)]
    pd.testing.assert_frame_equal(*tables)


def test_the_table_holds_each_level_and_its_attribute_s_gap():
    table = attribution_table(own_attention(tiny()), WHOLE).set_index(["attribute", "level"])
    found = table.loc[("kind", "y"), ["heat_positive", "heat_negative", "heat_difference", "gap"]]
    # The gap is (|55 - 90| + |45 - 10|) / 2.
    assert found.tolist() == approx([45, 10, 35, 35])
    assert table.loc[("count", "1"), "gap"] == approx(5)


def test_an_empty_slice_has_no_heat_and_no_standout():
    view = own_attention(tiny()).slice(Cut(attention=(0.95, 1)))
    assert matrix_grid(view, ["kind", "count"], Show.BOTH).empty
    assert trace_paths(view, "kind", "count").edges.empty
    assert not rank_attributes(view)["stands_out"].any()


def test_noise_seldom_stands_out_and_many_levels_do_not_rank_above_a_real_effect():
    false_alarms = 0
    for seed in range(40):
        frame = uneven(200, seed).drop(columns="signal")
        false_alarms += ranked(frame)["stands_out"].any()
    # 2 are expected, and 7 or more have a chance under 0.4%.
    assert false_alarms < 7

    frame = uneven(200)
    random = np.random.default_rng(0)
    frame["site"] = frame["id"].map({id: f"s{random.integers(12)}" for id in frame["id"].unique()})
    frame["flag"] = (random.random(len(frame)) < 0.3 + 0.15 * frame["label"]).astype(int)
    ranking = ranked(frame.drop(columns="signal"))
    assert ranking.loc["site", "gap"] > ranking.loc["flag", "gap"]
    assert ranking.index[0] == "flag"


def ranked(frame):
    return rank_attributes(Attention.untrained(events_of(frame)).slice(WHOLE))


def test_verdicts_name_both_kinds_of_disagreement():
    table = pd.DataFrame(
        {
            "stands_out": [True, True, False, False],
            "loss_rise": [0.2, 0.05, 0.1, 0.001],
            "needed": [True, False, True, False],
        }
    )
    assert with_verdicts(table)["confirmed"].tolist() == [True, False, False, False]
    assert with_verdicts(table)["verdict"].tolist() == [
        Verdict.BOTH,
        Verdict.DIFFERENCE_ONLY,
        Verdict.LOSS_ONLY,
        Verdict.NEITHER,
    ]


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 1, 1, -1, 1, 1, 1, 1], "negative in 1 row .the first is row 4"),
        ([1, None, 1, 1, 1, 1, 1, 2], "missing in 1 row"),
        ([1, 1, 1, 0, 0, 1, 1, 1], "zero in every row of 1 id: 'B'"),
        (list("aabbaabb"), "must hold numbers"),
    ],
)
def test_a_faulty_attention_column_is_refused(weights, message):
    with pytest.raises(WorkbenchError, match=message):
        own_attention(tiny().assign(weight=weights))


def test_a_slice_with_more_of_one_class_makes_no_attribute_stand_out():
    frame = uneven(600).drop(columns="signal")
    # The positive ids put most of their attention on the first step, whatever its values.
    frame["weight"] = 1 + 20 * frame["label"] * (frame["t"] == 0)
    assert not rank_attributes(own_attention(frame).slice(Cut(steps=(0, 0))))["stands_out"].any()
