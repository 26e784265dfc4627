import numpy as np
import pandas as pd
import pytest

from workbench.projector.lookup import look_up
from workbench.projector.metadata import are_names
from workbench.projector.search import Match, matches
from workbench.projector.vectors import make_vectors

NAMES = ["woman", "many", "old man", "Man", "man", "mañana", "twin", "twin"]
WORDS = make_vectors(np.eye(8), pd.DataFrame({"name": NAMES, "kind": ["noun"] * 7 + ["verb"]}))


def found(query, match=Match.CONTAINS):
    return look_up(WORDS, "name", query, match)


def test_the_exact_label_is_named_and_the_closest_matches_come_first():
    assert found("man").named == 4
    assert [NAMES[point] for point in found("man").points] == [
        "man",
        "old man",
        "Man",
        "many",
        "woman",
    ]
    assert found("MANY").named == 1
    assert found("wom").named == 0


@pytest.mark.parametrize("query", ["twin", "ma", "MAN"])
def test_several_equally_good_matches_name_no_point(query):
    assert found(query).named is None
    assert len(found(query).points) > 1


@pytest.mark.parametrize(
    ("query", "column", "point"), [("7", "point", 6), ("Point 7", "point", 6), ("verb", "kind", 7)]
)
def test_numbers_and_other_columns_are_tried_next(query, column, point):
    assert (found(query).column, found(query).named) == (column, point)


def test_a_miss_offers_what_is_spelt_alike():
    assert found("wonan").miss == "Nothing in the column 'name' contains 'wonan'."
    assert found("wonan").points.tolist() == [0]
    assert found("zzz").points.tolist() == []


@pytest.mark.parametrize(
    ("cells", "query", "expected"),
    [
        (NAMES, "man", [4]),
        (["many", "woman", "old man", "MAN-made", "manó"], "man", [2, 3]),
        (["ctrl_1", "ctrl2", "c++ (new)"], "ctrl", [0]),
        (["c++ (new)", "c"], "c++", [0]),
        ([1.5, 15, 1], "1", [2]),
        ([1.5, 15], "1", []),
    ],
)
def test_a_word_is_never_a_part_of_another(cells, query, expected):
    assert matches(pd.Series(cells), query, Match.WORD).tolist() == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [(NAMES, True), (["P01", "P02", "P03"], False), ([1, 2, 3], False), (["a", "b"] * 9, False)],
)
def test_only_names_are_drawn_unasked(cells, expected):
    assert are_names(pd.Series(cells)) == expected
