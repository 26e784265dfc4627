"""What the sentences say of level, trend, blanks and moments. None of this needs training."""

import numpy as np
import pandas as pd
import pytest

from tests.sequences.examples import events_of, own_attention
from tests.sequences.planted import planted
from workbench.sequences.attention import Attention
from workbench.sequences.cautions import blanks_caution
from workbench.sequences.contrasts import differences
from workbench.sequences.moments import read_moments
from workbench.sequences.ranking import rank_attributes
from workbench.sequences.slices import Cut

ID, T = np.divmod(np.arange(400 * 9), 9)
EVENT = ID % 2
NOISE = np.random.default_rng(0).normal(size=len(ID))
DRIFT = 0.2 * (T - 4)


def ranked(frame):
    return rank_attributes(Attention.untrained(events_of(frame)).slice(Cut()))


def table(x):
    return pd.DataFrame({"id": ID, "t": T, "label": EVENT, "x": x})


@pytest.mark.parametrize(
    ("x", "reading"),
    [
        (NOISE + EVENT, "Higher values go with label = 1."),
        (NOISE - EVENT + DRIFT, "Lower values go with label = 1."),
        (np.exp(NOISE[ID] + EVENT) + T / 4, "Higher values go with label = 1."),
        (NOISE + EVENT * DRIFT, "Rising values go with label = 1."),
        (NOISE - EVENT * DRIFT, "Falling values go with label = 1."),
        (NOISE + EVENT * 0.2 * T, "Higher and rising values go with label = 1."),
        (NOISE + EVENT * (2 - DRIFT), "Higher but falling values go with label = 1."),
        (NOISE + (2 + EVENT) * DRIFT, "Faster rising values go with label = 1."),
        (NOISE - (2 - EVENT) * DRIFT, "More slowly falling values go with label = 1."),
        (NOISE - (1 - EVENT) * DRIFT, "Steady rather than falling values go with label = 1."),
        (NOISE + 2 * EVENT * (T < 2), "Higher values go with label = 1, above all at t 0 to 1."),
        (NOISE - 2 * EVENT * (T == 8), "Lower values go with label = 1, above all at t 8."),
        (NOISE * (1 + EVENT), "Values at both extremes go with label = 1."),
        (np.where(NOISE + EVENT > 1, "ill", "well"), "'ill' goes with label = 1."),
        (
            np.where(NOISE + EVENT * DRIFT > 0, "ill", "well"),
            "A rising share of 'ill' goes with label = 1.",
        ),
        (
            np.where(NOISE + 2 * EVENT * (T == 0) > 1, "ill", "well"),
            "'ill' goes with label = 1, above all at t 0.",
        ),
        (NOISE, "No clear difference."),
    ],
)
def test_level_is_told_from_trend(x, reading):
    assert ranked(table(x)).loc["x", "reading"] == reading


def test_attention_on_the_start_of_a_rise_does_not_make_it_a_low_level():
    frame = table(NOISE + EVENT * DRIFT).assign(weight=1 + 50 * (T == 0))
    reading = rank_attributes(own_attention(frame).slice(Cut())).loc["x", "reading"]
    assert reading == "Rising values go with label = 1."


def test_level_and_trend_match_pandas_and_polyfit():
    frame = table((NOISE + EVENT * (0.3 + DRIFT) > 0).astype(int))
    found = differences(Attention.untrained(events_of(frame)).slice(Cut()), "x")
    by_id = frame.groupby(["label", "id"])["x"]
    slopes = by_id.apply(lambda x: np.polyfit(range(9), x, 1)[0])
    assert found.level.means[:, 1] == pytest.approx(by_id.mean().groupby("label").mean().to_numpy())
    assert found.trend.means[:, 1] == pytest.approx(slopes.groupby("label").mean().to_numpy())


def test_an_attribute_that_is_fixed_within_ids_has_no_trend():
    frame = table(NOISE[ID] + EVENT).sample(frac=0.7, random_state=0)
    assert not differences(Attention.untrained(events_of(frame)).slice(Cut()), "x").trend.z.any()


def test_blanks_that_go_with_the_outcome_are_named_and_do_not_make_values_stand_out():
    rankings = [ranked(planted("blanks", seed)[["id", "t", "label", "x3"]]) for seed in range(20)]
    found = pd.concat(rankings)
    # 1 is expected, and 5 or more have a chance of 0.3%.
    assert found["stands_out"].sum() < 5
    assert found["reading"].str.endswith("Being missing goes with label = 1.").all()


def test_values_that_matter_are_read_apart_from_their_blanks():
    frame = table(np.where((T % 3 == 1) & (EVENT == 0), np.nan, NOISE + EVENT))
    assert ranked(frame).loc["x", "reading"] == (
        "Higher values go with label = 1. Being missing goes with label = 0."
    )
    assert "blank in 0% of the rows of an average id with label = 1, against 33%" in (
        blanks_caution(events_of(frame))
    )
    assert blanks_caution(events_of(table(np.where(NOISE[::-1] > 1, np.nan, NOISE)))) is None


@pytest.mark.parametrize(
    ("focus", "where"),
    [
        ("left == 0", "the last visit of each id"),
        ("left < 2", "the last 2 visits of each id"),
        ("t == 1", "t 1:"),
        ("2 <= t <= 3", "t 2 to 3:"),
    ],
)
def test_attention_is_placed_by_time_or_from_the_last_visit(focus, where):
    frame = planted("noise", 0)
    left = frame.groupby("id")["t"].transform("max") - frame["t"]
    frame["weight"] = 1 + 9 * frame.assign(left=left).eval(focus)
    assert f"Attention gathers on {where}" in read_moments(own_attention(frame).slice(Cut()))


def test_the_last_visit_s_share_is_counted_over_ids():
    frame = table(NOISE).assign(weight=1 + 7 * (T == 8))
    assert read_moments(own_attention(frame).slice(Cut())) == (
        "Attention gathers on the last visit of each id: 50% of it, against 11% if it were even."
    )
