"""Each kind of table that would give a wrong answer, its question, and where that leads."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.support.tables import noise
from workbench.cli import main
from workbench.selection.preparation.orders import order_of_words
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, reopen, study_json

ROWS = 160
COX = ["--family", "cox", "--status"]


def base(seed=0):
    return noise(ROWS, ["x", "z"], seed).round(3), np.random.default_rng(seed + 9)


def timed():
    frame, random = base()
    onset, end = random.exponential(300 * np.exp(-frame["x"])), random.uniform(50, 900, ROWS)
    return frame.assign(days=np.ceil(np.minimum(onset, end)), died=(onset < end).astype(int))


def worded():
    return timed().assign(died=lambda f: f["died"].map({1: "Progressed", 0: "Stable"}))


def survived():
    return timed().assign(survived=lambda f: 1 - f.pop("died"))


def late():
    return timed().assign(entry_day=lambda f: np.floor(f["days"] * np.linspace(0, 0.9, ROWS)))


def dated():
    frame, first = timed(), pd.date_range("2019-01-01", periods=ROWS, freq="3D")
    return frame.assign(
        seen=first, closed=first + pd.to_timedelta(frame.pop("days").to_numpy(), "D")
    )


def parted():
    frame = timed()
    return frame.assign(
        days=frame["days"].where(frame["died"] == 1),
        contact=frame["days"].where(frame["died"] == 0),
    )


def cut_short():
    frame, random = base()
    onset = np.ceil(random.exponential(40 * np.exp(-frame["x"])))
    return frame.assign(spell=np.minimum(onset, 30), hired=(onset <= 30).astype(int))


def marked():
    frame = timed()
    return frame.assign(
        days=frame["days"].astype(int).astype(str) + frame.pop("died").map({0: "+", 1: ""})
    )


def counted():
    cells = pd.MultiIndex.from_product(
        [["a", "b", "c"], ["f", "m"], ["no", "yes"]], names=["g", "s", "y"]
    )
    return cells.to_frame(index=False).assign(people=[40, 9, 31, 12, 22, 25, 18, 21, 7, 44, 11, 38])


def drawn():
    frame, random = base()
    seeds = random.integers(3, 12, ROWS)
    return frame.assign(
        planted=seeds, y=random.binomial(seeds, 1 / (1 + np.exp(-1.5 * frame["x"])))
    )


def exposed():
    frame, random = base()
    area = random.lognormal(1, 1, ROWS).round(2)
    return frame.assign(area=area, y=random.poisson(0.5 * area * np.exp(0.3 * frame["x"])))


def weighted():
    frame, random = base()
    return frame.assign(
        finalwt=random.uniform(100, 900, ROWS).round(1), y=frame["x"] + random.normal(size=ROWS)
    )


def skipping():
    frame, random = base()
    drinks = np.where(frame["z"] > 0, random.integers(1, 20, ROWS), 0)
    frame = frame.assign(
        drinker=np.where(drinks, "yes", "no"), y=0.2 * drinks + random.normal(size=ROWS)
    )
    return frame.assign(glasses=np.where(drinks, drinks, np.nan))


def rated():
    frame, random = base()
    levels = np.array(["Low", "Medium", "High"])[
        np.searchsorted([-1, 1], frame["x"] + random.logistic(size=ROWS))
    ]
    return frame.assign(y=np.where(np.arange(ROWS) % 8, levels, "Refused"))


def selected(capsys, path, *flags):
    assert main(["select", str(path), *flags, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("make", "flags", "words", "expected"),
    [
        (worded, ["days", *COX, "died"], "looks like 'Progressed'", {"event": "Progressed"}),
        (survived, ["days", *COX, "survived"], "looks like '0'", {"event": "0"}),
        (late, ["days", *COX, "died"], "'entry_day' is always before", {"kept": ["x", "z"]}),
        (dated, ["died"], "from 'seen' to 'closed'", {"family": "cox", "kept": ["x", "z"]}),
        (parted, ["days", *COX, "died"], "'contact' seems to hold", {"rows_used": ROWS}),
        (cut_short, ["spell"], "with 'hired' saying", {"family": "cox", "event": "1"}),
        (marked, ["days"], "with 'days event' saying", {"family": "cox", "rows_used": ROWS}),
        (counted, ["y"], "Does 'people' count", {"rows_used": 278}),
        (drawn, ["y"], "never above 'planted'", {"family": "logistic", "kept": ["x", "z"]}),
        (exposed, ["y"], "in proportion to 'area'", {"family": "poisson", "kept": ["x", "z"]}),
        (weighted, ["y"], "Is 'finalwt' a sampling weight", {"errors": "HC3"}),
        (skipping, ["y", "--impute", "5"], "'glasses' is blank wherever", {"complete_rows": None}),
        (
            rated,
            ["y", "--family", "ordinal", "--order", "Low,Medium,High,Refused"],
            "'Refused' as a rating",
            {"rows_used": 140},
        ),
    ],
    ids=lambda one: getattr(one, "__name__", ""),
)
def test_no_interval_is_reported_until_the_first_answer_is_taken(
    make, flags, words, expected, tmp_path, capsys
):
    make().to_csv(path := tmp_path / "t.csv", index=False)
    flags = ["--response", *flags]
    before = selected(capsys, path, *flags)
    (note,) = (note for note in before["notes"] if words in note)
    assert before["report"] == "none"
    answers = [
        shlex.split(part.split(". To ")[0].removesuffix(".")) for part in note.split(", use ")[1:]
    ]
    after = selected(capsys, path, *flags, *answers[0])
    assert {key: after[key] for key in expected} == expected
    assert after["report"] == "ordinary"
    assert not any(words in note for note in selected(capsys, path, *flags, *answers[-1])["notes"])


def keys(frame, response, **options):
    return [one.key for one in wb.Study.start(frame, response, **options).analysis.questions]


def test_the_status_that_shares_the_time_s_name_is_offered():
    frame = timed().rename(columns={"days": "dfs_days", "died": "dfs_status"})
    frame.insert(0, "adverse_event", np.arange(ROWS) % 2)
    (question,) = wb.Study.start(frame, "dfs_days").analysis.questions
    assert question.notice.answers[0].value["status"] == "dfs_status"


def test_a_later_end_point_is_not_recommended():
    frame = timed()
    frame["last_day"] = frame["days"] + frame["died"] * (np.arange(ROWS) % 50 + 1)
    assert (
        "last_day"
        not in wb.Study.start(frame, "days", family="cox", status="died").recommend().kept
    )


def test_imputed_copies_have_no_interval_to_report():
    frame = pd.concat(
        [weighted().drop(columns="finalwt").assign(_Imputation_=copy) for copy in (1, 2, 3)]
    )
    assert wb.Study.start(frame.reset_index(drop=True), "y").compare().to_dict()["report"] == "none"


def test_cells_beyond_a_limit_and_codes_are_not_offered_imputation():
    frame = weighted().drop(columns="finalwt")
    frame["level"] = np.exp(frame["z"]).round(2).astype(str).where(frame["z"] < 0.5, "OVER")
    frame["county"] = pd.Series(np.arange(ROWS) * 7 % 101).where(frame.index % 3 > 0)
    table = wb.read_table(frame.to_csv(index=False).encode(), name="t.csv")
    assert any("detection limit" in note for note in table.notes)
    assert keys(table, "y") == []
    assert keys(table, "y", impute=3) == ["limit: level"]


@pytest.mark.parametrize("seed", range(12))
def test_a_plain_table_meets_no_question(seed):
    frame, random = base(seed)
    frame = frame.assign(
        age=random.integers(20, 80, ROWS),
        weight=random.normal(75, 10, ROWS).round(1),
        children=random.poisson(1.5, ROWS),
        sex=random.choice(["f", "m"], ROWS),
        y=frame["x"] + random.normal(size=ROWS),
    )
    assert keys(frame, "y") == keys(frame, "age") == keys(frame, "sex") == []
    assert keys(frame, "children", family="poisson") == []


@pytest.mark.parametrize(
    "order",
    [
        ["30 min", "2 hours", "1 day", "1 week"],
        ["< 1 month", "1-6 months", "1 year", "more than 1 year"],
        ["250 mg", "0.5 g", "1 g"],
        ["1 - poor", "2 - fair", "3 - good"],
    ],
)
def test_a_rating_s_amounts_are_ordered_with_their_units(order):
    assert list(order_of_words(pd.Series(order, dtype="category"))) == order


def test_a_saved_study_keeps_its_order_and_is_offered_the_true_one():
    frame = rated().replace(
        {"Low": "9 days", "Medium": "3 weeks", "High": "1 year", "Refused": None}
    )
    source = Source("t.csv", frame.to_csv(index=False).encode())
    document = json.loads(study_json(wb.Study.start(source.read({}), "y", family="ordinal")))
    study = reopen(parse_study(json.dumps(document | {"version": 2})), source)
    assert study.outcome.observed.levels == ("1 year", "3 weeks", "9 days")
    (question,) = study.analysis.questions
    assert "9 days < 3 weeks < 1 year" in question.notice.finding
    assert question.notice.answers[0].option == "edition"


def test_labels_alone_give_no_order():
    frame = rated()
    names = ["Tram", "Bus", "Bike"]
    frame["y"] = pd.Categorical.from_codes(np.arange(ROWS) % 3, names, ordered=True)
    with pytest.raises(wb.WorkbenchError, match=r"no order.*family='multinomial'") as refusal:
        wb.Study.start(frame, "y")
    assert not any(answer.advised for answer in refusal.value.notice.answers)


def test_new_rows_in_another_unit_get_no_prediction():
    def table(unit):
        frame = weighted().assign(finalwt=lambda f: f["finalwt"].astype(str) + f" {unit}")
        return wb.read_table(frame.to_csv(index=False).encode(), name="t.csv")

    study = wb.Study.start(table("lb"), "y")
    assert study.predict(table("lbs"))["prediction"].notna().all()
    other = study.predict(table("kg"))
    assert other["prediction"].isna().all()
    assert "is in kg, and the model was fitted on lb" in other["note"].iloc[0]


def test_a_time_of_entry_is_known_by_its_values_whatever_its_name():
    frame = timed().assign(von=lambda f: np.random.default_rng(1).integers(0, 400, ROWS))
    cox = {"family": "cox", "status": "died"}
    assert keys(frame, "days", **cox) == []
    assert keys(frame.assign(days=frame["days"] + frame["von"]), "days", **cox) == ["entry: von"]


def test_events_that_pile_up_at_the_end_of_the_study_are_doubted():
    frame = cut_short().assign(code=lambda f: 1 - f.pop("hired"))
    frame.loc[frame["spell"] == 30, "code"] = 1
    with pytest.raises(wb.WorkbenchError, match=r"no event comes before.*event='0'"):
        wb.Study.start(frame, "spell", family="cox", status="code")
    frame.loc[:9, "code"] = 1
    (question,) = wb.Study.start(frame, "spell", family="cox", status="code").analysis.questions
    assert question.notice.answers[0].value == {"event": "0"}


@pytest.mark.parametrize(
    ("status", "is_doubted"),
    [("no_event", True), ("still_running", True), ("not_alive", False), ("arrest", False)],
)
def test_a_status_is_doubted_where_its_name_says_that_nothing_happened(status, is_doubted):
    found = keys(timed().rename(columns={"died": status}), "days", family="cox", status=status)
    assert found == [f"event: {status}"] * is_doubted


@pytest.mark.parametrize(
    ("time", "status", "is_offered"),
    [
        ("week", "arrest", True),
        ("days to discharge", "discharged", True),
        ("T", "E", True),
        ("days", "married", False),
        ("income", "arrest", False),
    ],
)
def test_a_time_is_offered_beside_what_may_have_ended_it(time, status, is_offered):
    frame = timed().rename(columns={"days": time, "died": status})
    assert ("family" in keys(frame, time)) == is_offered


def test_copies_are_known_by_their_values_and_repeated_measures_are_none():
    frame, random = weighted().drop(columns="finalwt"), np.random.default_rng(3)

    def stacked(name, share):
        redrawn = frame.index < share * ROWS
        parts = (
            frame.assign(round=copy, **{name: frame[name].mask(redrawn, random.normal(size=ROWS))})
            for copy in range(1, 5)
        )
        return pd.concat(parts, ignore_index=True)

    assert "copies: round" in keys(stacked("z", 0.3), "y")
    assert "copies: round" not in keys(stacked("y", 1.0), "y")


def test_a_plain_weight_is_asked_about_only_if_it_averages_one():
    frame = weighted().rename(columns={"finalwt": "weight"})
    assert keys(frame, "y") == []
    assert keys(frame.assign(weight=frame["weight"] / frame["weight"].mean()), "y") == [
        "weights: weight"
    ]
