import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

from workbench.projector.contrast import Contrasts
from workbench.projector.vectors import make_vectors


def differences(chosen, identifiers=(), **columns):
    frame = pd.DataFrame(columns)
    vectors = make_vectors(np.ones((len(frame), 1)), frame, identifiers=frozenset(identifiers))
    return {one.column: one for one in Contrasts(vectors).of(np.array(chosen, dtype=int))}


@pytest.mark.parametrize("size", [1, 30])
def test_the_strength_of_a_number_is_cliffs_delta_despite_ties_and_blanks(size):
    values = np.random.default_rng(0).integers(0, 9, 200) - 3.0 * (np.arange(200) < size)
    values[5::7] = np.nan
    own, rest = (part[~np.isnan(part)] for part in (values[:size], values[size:]))
    delta = 2 * mannwhitneyu(own, rest).statistic / (len(own) * len(rest)) - 1
    assert differences(range(size), x=values)["x"].strength == pytest.approx(abs(delta))


def test_a_selection_is_described_by_medians_and_shares_the_strongest_first():
    found = differences(
        range(4),
        noise=[1, 2, 3, 4] * 5,
        site=["north"] * 3 + ["south"] * 13 + ["north"] * 4,
        dose=[101, 102, 103, 104, *range(16)],
    )
    assert [one.sentence for one in found.values()] == [
        "dose is higher, with a median of 102.5 against 7.5 for the rest.",
        "site is north in 75% of them, against 25% of the rest.",
        "",
    ]


def test_one_outlier_does_not_set_a_selection_apart():
    assert not differences(range(5), x=[1, 2, 3, 4, 1e9, *[1, 2, 3, 4, 5] * 9])["x"].sentence


def test_a_row_shows_every_value_but_only_the_unusual_ones_get_a_sentence():
    found = differences(
        [0],
        identifiers=["code"],
        code=np.arange(600),
        name=[f"row {number}" for number in range(600)],
        low=[0.123456789, -1, *range(1, 599)],
        rare=["yes"] * 12 + ["no"] * 588,
        month=[f"m{number}" for number in range(12)] * 50,
        gap=[np.nan, *range(599)],
    )
    assert {name: one.own for name, one in found.items()} == {
        "low": "0.12346",
        "rare": "yes",
        "month": "m0",
        "gap": "(blank)",
        "code": "0",
        "name": "row 0",
    }
    assert [one.sentence for one in found.values() if one.sentence] == [
        "low is 0.12346, lower than in over 99% of the others.",
        "rare is yes, as in 2% of the others.",
    ]


def test_a_column_that_is_blank_in_most_of_the_selection_is_not_judged():
    blanks = [None] * 3
    found = differences(range(4), x=[99, *blanks, *range(16)], y=["a", *blanks, *"bc" * 8])
    assert [one.sentence for one in found.values()] == ["", ""]


@pytest.mark.parametrize("chosen", [[], [0, 1, 2]])
def test_without_two_sides_nothing_is_compared(chosen):
    assert differences(chosen, x=[1, 2, 3]) == {}
