import numpy as np
import pandas as pd
import pytest

from tests.sequences.examples import events_of, tiny, uneven
from workbench import WorkbenchError
from workbench.sequences.attributes import Scale
from workbench.sequences.cautions import length_caution
from workbench.sequences.guessing import guess_roles
from workbench.sequences.levels import cut_all
from workbench.sequences.roles import Alignment, Roles
from workbench.sequences.split import split_ids
from workbench.tables import as_table, read_table


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"label": [1, 1, 0, 1, 1, 0, 0, 0]}, "'label' changes within 1 id: 'A'"),
        ({"t": [1, 2, 3, 1, 1, 1, 2, 3]}, "repeated: id 'B' has t '1' in rows 4 and 5"),
        ({"label": 1}, "single class"),
        ({"label": [1, 1, 1, 2, 2, 0, 0, 0]}, "must have two values, but has 3"),
        ({"id": range(8)}, "only one row"),
        ({"id": [*"AAABBCC", None]}, "1 row with no id"),
        ({"t": [1, 2, 3, 1, None, 1, 2, 3]}, "1 row with no time in 't' .the first is row 5"),
        ({"label": [1, 1, 1, None, None, 0, 0, 0]}, "2 rows with no label"),
        ({"t": ["pre", "mid", "post", "pre", "mid", "pre", "mid", "post"]}, "order is not clear"),
        ({"kind": "x", "count": 0, "weight": 1}, "no attribute"),
    ],
)
def test_a_faulty_table_gets_a_message_that_names_the_cause(change, message):
    with pytest.raises(WorkbenchError, match=message):
        events_of(tiny().assign(**change))


def test_a_column_has_one_role():
    with pytest.raises(WorkbenchError, match="'t' has two roles, time and attention"):
        events_of(tiny(), attention="t")


@pytest.mark.parametrize("limit", ["ROWS", "ATTRIBUTES", "CELLS", "STEPS"])
def test_each_limit_names_its_variable(monkeypatch, limit):
    monkeypatch.setenv(f"WORKBENCH_SEQUENCE_MAX_{limit}", "2")
    with pytest.raises(WorkbenchError, match=f"more than 2 .*WORKBENCH_SEQUENCE_MAX_{limit}"):
        events_of(tiny())


def test_too_few_ids_cannot_be_split():
    with pytest.raises(WorkbenchError, match=r"too few ids.*2 with label = 1 and 1 with label = 0"):
        split_ids(events_of(tiny()), seed=0)


def test_incomplete_rows_are_left_out_only_on_request_and_with_a_note():
    events = events_of(tiny().assign(t=[1, 2, 3, 1, None, 1, 2, 3]), skip_incomplete=True)
    assert events.lengths.tolist() == [3, 1, 3]
    assert "Left out: 1 row with no time" in events.notes[0]


def test_a_label_given_once_serves_the_whole_id():
    events = events_of(tiny().assign(label=[None, None, 1, None, 1, None, None, 0]))
    assert events.positive.tolist() == [True, True, False]
    assert "5 rows with no label" in events.notes[0]


@pytest.mark.parametrize(
    ("event", "other"), [("Asthma", "No asthma"), ("case", "control"), ("yes", "no"), ("b", "a")]
)
@pytest.mark.parametrize("rows", [5, 3])
def test_the_event_is_the_wizard_s_however_common_it_is(event, other, rows):
    events = events_of(tiny().assign(label=[event] * rows + [other] * (8 - rows)))
    assert events.classes.positive == event
    assert events.positive.tolist() == [True, rows == 5, False]


def test_the_event_can_be_named():
    named = events_of(tiny().assign(label=["left"] * 5 + ["loyal"] * 3), positive="left")
    assert named.positive.tolist() == [True, True, False]
    assert named.classes.title(False) == "label = loyal"


def test_a_label_of_several_values_is_made_yes_no_by_naming_the_event():
    frame = tiny().assign(label=["home"] * 3 + ["died", None] + ["moved"] * 3)
    events = events_of(frame, positive="died")
    assert events.positive.tolist() == [False, True, False]
    assert events.classes.title(False) == "label ≠ died"
    assert "'home' and 'moved' together are the other class" in events.notes[0]
    with pytest.raises(WorkbenchError, match="no value 'dead'"):
        events_of(frame, positive="dead")


@pytest.mark.parametrize(
    ("times", "order"),
    [
        (list(pd.to_datetime(["2023-12-30", "2024-01-02", "2024-02-01"])), None),
        (["week 2", "week 9", "week 10"], None),
        (["Feb", "Mar", "Apr"], None),
        (["2023 Q4", "2024 Q1", "2024 Q2"], None),
        ([-1.5, 0, 2], None),
        (["pre", "mid", "post"], ("pre", "mid", "post")),
    ],
)
def test_times_are_put_in_order(times, order):
    frame = tiny().assign(t=lambda f: [times[t - 1] for t in f["t"]])[::-1]
    events = events_of(frame, orders={"t": order} if order else {})
    assert events.step.tolist() == [0, 1, 2, 0, 1, 0, 1, 2]
    assert events.row.tolist() == [7, 6, 5, 4, 3, 2, 1, 0]


def test_dates_that_ids_do_not_share_are_lined_up_by_their_order():
    frame = uneven()
    days = np.arange(len(frame))
    events = events_of(frame.assign(t=pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D")))
    assert events.in_row_order(events.step).tolist() == frame["t"].tolist()
    assert "do not share their times" in events.notes[0]


def test_ids_can_be_lined_up_at_their_end():
    events = events_of(tiny(), alignment=Alignment.FROM_LAST)
    assert events.step.tolist() == [0, 1, 2, 1, 2, 0, 1, 2]
    assert events.timeline.labels == ("last−2", "last−1", "last")


def test_scales_are_guessed_and_can_be_corrected():
    frame = tiny().assign(pain=["severe", "mild", "moderate", "mild"] * 2)
    guessed = events_of(frame).attributes
    assert guessed["pain"].categories == ("mild", "moderate", "severe")
    assert [guessed[name].scale for name in ("count", "pain", "kind")] == list(Scale)
    told = events_of(frame, unordered=("count",), orders={"kind": ("y", "x")}).attributes
    assert (told["count"].scale, told["kind"].scale) == (Scale.CATEGORICAL, Scale.ORDINAL)
    assert told["kind"].values[:2].tolist() == [1, 0]


def test_roles_are_guessed_without_help_from_names_or_order(sample):
    frame = sample.sample(frac=1, random_state=0).iloc[:, ::-1]
    hidden = {name: f"c{place}" for place, name in enumerate(frame)}
    guess = guess_roles(as_table(frame.rename(columns=hidden)))
    assert guess == Roles(hidden["customer"], hidden["month"], hidden["churned"])


def test_roles_of_the_credit_file(reference_data):
    table = read_table(reference_data / "sequences" / "credit_default.csv")
    assert guess_roles(table) == Roles("id", "step", "default")


def test_the_split_is_by_id_nine_to_one_with_the_classes_in_proportion():
    events = events_of(uneven(1000))
    split = split_ids(events, seed=3)[0]
    parts = np.concatenate([split.fitting, split.stopping, split.held_out])
    assert sorted(parts) == list(range(1000))
    assert len(split.held_out) == 100
    assert events.positive[split.held_out].sum() == round(events.positive.sum() / 10)


def test_a_length_that_gives_the_label_away_is_pointed_out():
    frame = uneven(300)
    assert length_caution(events_of(frame)) is None
    cut_short = frame[(frame["label"] == 0) | (frame["t"] < 2)]
    assert "label = 1 have fewer rows" in length_caution(events_of(cut_short))


def levels_of(values):
    size = len(values)
    ids = np.arange(size) // 2
    frame = pd.DataFrame({"id": ids, "t": np.arange(size) % 2, "x": values, "label": ids % 2})
    return cut_all(events_of(frame))["x"]


def test_small_counts_keep_their_values_and_missing_is_a_level():
    levels = levels_of([0, 5, 2, None, 2, 0])
    assert levels.labels == ("0", "2", "5", "(missing)")
    assert levels.codes.tolist() == [0, 2, 1, 3, 1, 0]


def test_numbers_get_nine_even_levels_whose_labels_are_true():
    values = np.random.default_rng(0).lognormal(size=1800)
    levels = levels_of(values)
    assert len(levels.labels) == 9
    assert np.bincount(levels.codes).min() > 150
    for code, label in enumerate(levels.labels[1:-1], start=1):
        low, high = map(float, label.split("–"))
        assert np.array_equal(levels.codes == code, (values >= low) & (values < high))


def test_a_heap_of_zeros_takes_one_level():
    levels = levels_of([0] * 900 + list(range(1, 101)))
    assert (levels.labels[0], len(levels.labels)) == ("0", 9)


def test_large_numbers_that_differ_by_units_keep_distinct_labels():
    assert len(set(levels_of(2e14 + np.arange(200.0) % 50).labels)) == 9


def test_rare_categories_are_pooled_for_the_figures():
    levels = levels_of([f"k{n}" for n in range(20)] * 3 + [f"k{n}" for n in range(11)] * 2)
    assert levels.labels == (*(f"k{n}" for n in range(11)), "(other)")


@pytest.mark.parametrize(
    "change", [{"label": [1, 1, 0, 1, 1, 0, 0, 0]}, {"t": [1, 2, 3, 1, 1, 1, 2, 3]}, {"label": 1}]
)
def test_a_fault_does_not_push_the_guess_to_other_columns(change):
    assert guess_roles(as_table(tiny().assign(**change))) == Roles("id", "t", "label")
