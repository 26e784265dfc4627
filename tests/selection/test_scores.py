import numpy as np
import pytest

import workbench as wb
from tests.support.tables import noise
from workbench.selection.review import own_scores, scores
from workbench.selection.review.scores import Importance

NAMES = ("a", "b", "c")


def table(text):
    return wb.read_table(text.encode(), name="own.csv")


@pytest.mark.parametrize("measure", [Importance.MUTUAL_INFORMATION, Importance.BOOSTING])
def test_other_measures_see_a_curve_that_relevance_misses(measure):
    frame = noise(600, "abcy")
    frame["y"] = np.cos(2 * frame["b"]) + 0.15 * frame["a"] + 0.1 * frame["y"]
    analysis = wb.Study.start(frame, "y").analysis
    assert analysis.relevance.argmax() == 0
    assert scores.importance_scores(analysis, measure)[0].argmax() == 1


def test_co_occurrence():
    analysis = wb.Study.start(noise(9, "abcy"), "y").analysis
    matrix = scores.co_occurrence(analysis, [("a", "b"), ("a", "b", "c")])
    assert (matrix[0, 1], matrix[0, 2]) == (1, 0.5)


def test_own_files_are_matched_by_name():
    values, notes = own_scores.own_scores(
        table("feature,score\nc,0.5\nA,2.5\nid,9\n"), NAMES, (*NAMES, "id")
    )
    assert list(values) == [2.5, 0, 0.5]
    assert "no score for 'b'" in notes[0]
    matrix, _ = own_scores.own_matrix(table("name,c,a\na,0.3,1\nc,1,0.3\n"), NAMES, NAMES)
    assert matrix.tolist() == [[1, 0, 0.3], [0, 0, 0], [0.3, 0, 1]]
    assert own_scores.own_groups(table("feature,group\na,soil\nb,air\n"), NAMES) == {
        "a": "soil",
        "b": "air",
    }


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (own_scores.own_scores, "feature,score\na,-1.5\nb,2\n", "0 or more"),
        (own_scores.own_scores, "feature,score\na,1.5\na,2\n", "more than once"),
        (own_scores.own_scores, "feature,score\nzzz,1.5\na,2\n", "no column 'zzz'"),
        (own_scores.own_scores, "feature,x,z\na,1.5,2\nb,2,3\n", "two columns"),
        (own_scores.own_matrix, "name,a,b\na,1,0.2\nb,0.3,1\n", "not symmetric"),
        (own_scores.own_matrix, "name,a,b\na,1,0.2\nc,0.3,1\n", "same features"),
    ],
)
def test_a_bad_file_names_its_fault(read, text, message):
    with pytest.raises(wb.WorkbenchError, match=message):
        read(table(text), NAMES, NAMES)
