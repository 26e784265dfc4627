import numpy as np
import pytest

import workbench as wb
from tests.support.tables import linear, usual
from workbench.selection.preparation.guessing import guess_response
from workbench.ui.notices import advised_answer


def followed(time="rfstime", status="status"):
    frame = usual("cox")[0].rename(columns={"y": time})
    return frame.assign(**{status: frame.pop("died")})


def notices(frame, response):
    return [question.notice for question in wb.Study.start(frame, response).analysis.questions]


def guess(frame):
    return guess_response(wb.read_table(frame.to_csv(index=False).encode(), name="t.csv"))


def test_the_guess_passes_over_a_status_and_a_year():
    assert guess(followed()) == "rfstime"
    assert guess(followed(status="marital_status")) == "marital_status"
    assert guess(followed(time="overtime")) == "status"
    assert (
        guess(linear().rename(columns={"y": "mass"}).assign(year=np.arange(120) % 3 + 2007))
        == "mass"
    )


def test_a_status_taken_as_the_response_is_asked_about():
    (notice,) = notices(followed(), "status")
    assert notice.answers[0].value == {"response": "rfstime", "family": "cox", "status": "status"}
    assert not advised_answer([notice])
    assert not notices(followed().replace({"status": {0: "bad", 1: "good"}}), "status")


@pytest.mark.parametrize(
    ("status", "is_advised"),
    [("DEATH_EVENT", True), ("censored", True), ("marital status", False), ("cens", False)],
)
def test_only_a_clear_status_is_advised(status, is_advised):
    found = notices(followed(status=status), "rfstime")
    assert found
    assert bool(advised_answer(found)) == is_advised


def test_an_ambiguous_status_offers_each_value_as_the_event():
    (notice,) = notices(followed(status="cens"), "rfstime")
    assert [answer.value["event"] for answer in notice.answers[:2]] == ["1", "0"]


@pytest.mark.parametrize("values", [(1, 0), ("yes", "no"), ("censored", "dead")])
def test_a_column_called_censored_has_its_events_where_it_says_no(values):
    frame = followed()
    turned = frame.assign(status=np.array(values)[frame["status"]]).rename(
        columns={"status": "censored"}
    )
    found, expected = (
        wb.Study.start(one, "rfstime", family="cox", status=one.columns[-1]).compare().after.terms
        for one in (turned, frame)
    )
    assert [term.estimate for term in found] == pytest.approx([term.estimate for term in expected])
