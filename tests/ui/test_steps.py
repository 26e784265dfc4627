"""Every step on awkward tables, without a browser."""

import sys
from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest
from streamlit.runtime.scriptrunner.exec_code import modified_sys_path

import workbench as wb
from tests.support.pages import checked, keyed, page_of
from tests.support.server import ROOT
from tests.support.tables import FAMILIES, awkward, bent, linear, noise, usual
from workbench.runtime import memory
from workbench.selection import Options
from workbench.selection.review.scores import Importance, Interaction
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, study_json
from workbench.ui import capacity
from workbench.ui.drafts import Setup
from workbench.ui.launch import launch
from workbench.ui.navigation import STEPS
from workbench.ui.state import Opening, Visit


def opened(step, frame, change=lambda study: study, options=()):
    source = Source("t.csv", frame.to_csv(index=False).encode())
    study = wb.Study.start(source.read({}), frame.columns[-1], **dict(options))
    return page_of(step, source, change(study))


def study_of(app):
    return app.session_state["visit"].work.study


def button(app, label):
    return next(b for b in app.button if b.label.replace("\\", "").startswith(label))


def keep(*names):
    return lambda study: study.adopt(names, "", "grid")


TABLES = {
    "none left": (linear(), keep()),
    "one left": (linear(), keep("site")),
    "two left": (linear(), keep("a", "site")),
    "one feature": (linear()[["a", "y"]],),
    "three rows": (noise(3, "ay"),),
    "three rows, many features": (noise(3, "abcy"),),
    "awkward names": (awkward(),),
    "dependent": (linear().assign(b=lambda f: f["a"], c=lambda f: f["a"] + f["twin"]),),
    "exact fit": (linear().assign(y=lambda f: 2 * f["a"]),),
    "huge values": (linear().assign(a=lambda f: 2e14 + f["a"].round()),),
    "separated": (linear().assign(y=lambda f: np.where(f["a"] > 0, "yes", "no")),),
    "logistic": (linear().assign(y=lambda f: np.where(f["y"] > 0, "yes", "no")),),
    "recommended": (linear(), wb.Study.recommend),
    "thresholds": (linear(), wb.Study.apply_suggestions),
    **{name: (usual(name)[0], wb.Study.recommend, usual(name)[1]) for name in FAMILIES[3:]},
    "every design": (
        linear(200)
        .mask(noise(200, linear().columns) > [9, 1, 9, 9, 9, 9])
        .assign(g=np.arange(200) // 5, w=2.5)[["g", "w", *linear().columns]],
        lambda study: study.focus("a").recommend(),
        {"cluster": "g", "weights": "w", "impute": 3},
    ),
    "bent": (bent(),),
    "shaped": (bent(), lambda study: study.recommend(shapes=True).interact("b", "site")),
    "nothing found": (noise(40, "abcy"), wb.Study.recommend),
    "wide": (noise(20, [*(f"x{i}" for i in range(60)), "y"]),),
}
NEEDS = {
    **{("none left", step): "No features are left" for step in ("Pairs", "Radviz", "Model")},
    ("three rows, many features", "Model"): "Too many features",
    ("wide", "Model"): "Too many features",
    **{("nothing found", step): "No feature beats chance" for step in ("Pairs", "Radviz", "Model")},
}


@pytest.mark.parametrize("table", TABLES)
def test_each_step_draws_or_says_what_it_needs(table):
    for place in STEPS:
        app = opened(place.title, *TABLES[table])
        assert app.title[0].value.endswith("?")
        table_shown = any("column-table" in part.proto.body for part in app.get("html"))
        if NEEDS.get((table, place.title)):
            assert NEEDS[table, place.title] in " ".join(
                m.value for m in (*app.info, *app.warning, *app.error)
            )
        else:
            assert not app.error
            assert app.get("vega_lite_chart") or table_shown
        if place.title == "Radviz":
            for more in app.button_group(key="radviz_more").options:
                app.session_state["radviz_more"] = more
                checked(app)
    for tab in (
        "Coefficients",
        "Tests and contrasts",
        "Fit",
        "Predict",
        "Checks",
        "Stability",
        "For a paper",
        "All downloads",
    ):
        app.session_state["model_tab"] = tab
        checked(app)


def test_a_reason_goes_into_the_log_and_undo_takes_it_back():
    app = opened("Relevance", linear())
    app.text_input[0].input("meant for another feature")
    checked(keyed(app.selectbox, "view_feature").select("b"))
    assert not app.text_input[0].value
    app.text_input[0].input("cannot be set")
    checked(keyed(app.button, "toggle").click())
    assert study_of(app).dropped["b"].reason == "cannot be set"
    checked(button(app, "Undo").click())
    assert "b" in study_of(app).kept
    checked(button(app, "Redo").click())
    assert "b" not in study_of(app).kept


@pytest.mark.parametrize(
    ("answer", "kept"), [("Keep a", {"a"}), ("Keep twin", {"twin"}), ("Keep both", {"a", "twin"})]
)
def test_each_answer_closes_the_pair(answer, kept):
    app = checked(button(opened("Pairs", linear()), answer).click())
    assert set(study_of(app).kept) & {"a", "twin"} == kept
    assert [one.key for one in app.button if one.proto.type == "primary"] == ["next"]


def test_a_pin_holds_against_the_suggestion_and_against_a_drop():
    app = opened("Relevance", linear())
    checked(keyed(app.selectbox, "view_feature").select("c"))
    checked(keyed(app.checkbox, "pin").check())
    assert not any(one.key == "suggestion" for one in app.button)
    checked(keyed(app.button, "toggle").click())
    assert "Unpin it first" in app.session_state["visit"].problem
    assert study_of(app).pinned == ("c",)


def test_step_4_follows_an_own_drop_and_the_size_limit():
    app = opened("Grid", linear(), lambda study: study.recommend().drop("a"))
    checked(button(app, "Bring back 1 feature").click())
    assert study_of(app).kept == ["b", "twin", "site"]
    checked(keyed(app.number_input, "max_features").set_value(2))
    checked(button(app, "Drop 1").click())
    assert study_of(app).kept == ["b", "twin"]


def test_a_u_shape_is_mentioned_in_step_2_and_comes_back_in_step_5():
    assert "follows a curve" in opened("Relevance", bent()).info[0].value
    app = opened("Radviz", bent(), wb.Study.recommend)
    checked(keyed(app.button, "take_shapes").click())
    assert set(study_of(app).shapes) == {("c",), ("a", "b")}
    app.session_state["radviz_more"] = "Curves and interactions"
    checked(button(checked(app), "Remove curve").click())
    assert set(study_of(app).shapes) == {("a", "b")}


def test_a_failed_bend_check_offers_the_shapes():
    app = opened("Model", linear(400).assign(y=lambda f: f["y"] + f["a"] ** 2), wb.Study.recommend)
    app.session_state["model_tab"] = "Checks"
    checked(keyed(checked(app).button, "take_shapes").click())
    assert list(study_of(app).shapes) == [("a",)]


def test_one_click_takes_a_count_family_and_another_the_negative_binomial():
    app = checked(
        button(opened("Data", usual("negative_binomial")[0]), "Model it as a count").click()
    )
    app.session_state["step"] = 5
    checked(keyed(checked(app).button, "advice").click())
    assert study_of(app).analysis.family.name == "negative_binomial"


def test_a_response_of_several_outcomes_asks_for_the_event_or_the_order():
    app = checked(keyed(opened("Data", linear()).selectbox, "response").select("site"))
    checked(keyed(app.selectbox, "event").select("west"))
    assert study_of(app).analysis.design.response.levels == ("not west", "west")
    checked(keyed(app.selectbox, "response").select("y"))
    checked(keyed(app.selectbox, "response").select("site"))
    checked(keyed(app.selectbox, "family").select("ordinal"))
    for level in ("west", "east", "north"):
        checked(keyed(app.multiselect, "order").select(level))
    assert study_of(app).analysis.design.response.levels == ("west", "east", "north")


def test_step_1_sets_the_reference_and_merges_levels():
    app = checked(keyed(opened("Data", linear()).selectbox, "reference").select("west"))
    for level in ("east", "north"):
        checked(keyed(app.multiselect, "merged").select(level))
    assert study_of(app).analysis.design.variable("site").levels == ("west", "other")


def test_the_grid_saves_compares_and_adopts_subsets():
    app = opened("Grid", linear(), keep("b", "c"))
    app.text_input(key="subset_name").input("mine")
    checked(button(app, "Save").click())
    checked(keyed(app.selectbox, "view_second_subset").select("Best k by R²"))
    checked(button(app, "Adopt Best 2").click())
    assert (study_of(app).kept, study_of(app).subsets) == (["a", "b"], {"mine": ("b", "c")})
    for key, choices in (("view_importance", Importance), ("view_interaction", Interaction)):
        for choice in reversed(choices):
            checked(app.selectbox(key=key).select(choice))
            assert bool(app.error) == (choice.name == "OWN")
    checked(keyed(app.select_slider, "view_zoom").set_value(2))
    checked(button(app, "Undo").click())
    assert study_of(app).kept == ["b", "c"]


def test_options_keep_the_decisions_and_a_new_response_asks_first():
    app = opened("Data", linear(), lambda study: study.drop("c"))
    checked(keyed(app.multiselect, "option_ignore").select("b"))
    checked(keyed(app.selectbox, "kind_column").select("site"))
    checked(keyed(app.selectbox, "kind").select("text"))
    assert study_of(app).kept == ["a", "twin"]
    checked(keyed(app.selectbox, "response").select("a"))
    assert study_of(app).response == "y"
    checked(button(app, "Discard").click())
    assert (study_of(app).response, study_of(app).decisions) == ("a", ())


def test_one_click_treats_a_code_as_missing():
    frame = linear()
    frame.loc[::10, "a"] = -999
    app = checked(button(opened("Data", frame), "Treat -999").click())
    assert study_of(app).analysis.design.rows == 108


def test_a_reading_option_reads_the_file_again():
    app = opened("Data", linear())
    checked(next(box for box in app.number_input if box.label == "Last row").set_value(51))
    assert (len(study_of(app).table.frame), study_of(app).table.options) == (50, {"last_row": 51})


def test_rows_locked_after_they_were_explored_are_marked():
    app = opened("Data", linear())
    now = app.session_state["visit"]
    checked(keyed(app.selectbox, "option_holdout").select(0.3))
    assert not study_of(app).locked_late
    now.seen.record(hash(now.work.setup.source), study_of(app))
    checked(keyed(app.number_input, "option_seed").set_value(1))
    assert study_of(app).locked_late
    assert "not an independent check" in app.warning[0].value


def test_a_full_host_refuses_a_large_table_and_keeps_the_work():
    app, other = opened("Data", linear()), Visit(None)
    large = Source("large.csv", b"a,y\n" + b"1.5,2.5\n2.5,1.5\n" * 400_000)
    capacity.claim(other, "wizard", 2**30)
    app.session_state["visit"].request = Setup(large)
    checked(app)
    assert "too little memory" in app.session_state["visit"].problem
    assert study_of(app).table.name == "t.csv"
    del other
    app.session_state["visit"].request = Setup(large)
    assert study_of(checked(app)).table.name == "large.csv"


def test_both_ways_of_starting_share_their_settings():
    paths = (
        ROOT / ".streamlit" / "config.toml",
        ROOT / "workbench" / "ui" / "launch" / "config.toml",
    )
    assert paths[0].read_text() == paths[1].read_text()
    assert "gatherUsageStats = false" in paths[0].read_text()


def test_the_launcher_keeps_the_import_path_still_while_pages_run(monkeypatch):
    scripts = []
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setenv("WORKBENCH_MEMORY_MB", "1000000")
    monkeypatch.setattr("streamlit.App", lambda script, lifespan: scripts.append(script) or Mock())
    launch(None, open_browser=False)
    before = list(sys.path)
    with modified_sys_path(str(scripts[0])):
        assert sys.path == before


def test_work_that_the_host_has_no_room_for_gets_a_message_and_can_be_tried_again(monkeypatch):
    frame = linear()
    app = opened("Model", frame.assign(y=frame["y"] > frame["y"].median()))
    now = app.session_state["visit"]
    study = study_of(app).drop(study_of(app).kept[0])
    monkeypatch.setattr(memory, "SMALL", 0)
    monkeypatch.setenv("WORKBENCH_MEMORY_MB", "1")
    memory.switch_on()
    work, now.request = now.work, Setup(Source("other.csv", frame.to_csv(index=False).encode()))
    checked(app)
    assert "Reading this file needs about" in now.problem
    assert (now.work, now.draft) == (work, None)
    now.work = replace(work, study=study)
    assert "are free here" in checked(app).error[-1].value
    assert app.download_button[0].label == "Save my decisions"
    monkeypatch.setenv("WORKBENCH_MEMORY_MB", "1000000")
    assert not checked(app).error


def with_a_code_in_the_response():
    frame = linear().drop(columns="site").round(3)
    frame.loc[[3, 30, 60], "y"] = -9999
    return frame


def test_a_code_for_missing_is_asked_about_on_later_steps_and_its_drops_are_revisited():
    app = opened("Model", with_a_code_in_the_response(), lambda s: s.apply_suggestions(0.2, 1))
    assert "far outside its other values" in app.warning[0].value
    dropped = set(study_of(app).dropped)
    checked(button(app, "Treat -9999 as missing").click())
    clean = with_a_code_in_the_response().query("y != -9999").corr()["y"].abs()
    strong = {name for name in dropped if clean[name] >= 0.2}
    assert strong
    assert set(study_of(app).outdated) == strong
    assert "data changed after you dropped" in app.warning[0].value
    checked(app.button(key="outdated").click())
    assert set(study_of(app).dropped) == dropped - strong


def test_a_value_that_is_real_is_asked_about_once():
    app = opened("Pairs", with_a_code_in_the_response())
    checked(button(app, "It is real").click())
    assert not any("far outside" in warning.value for warning in app.warning)
    assert study_of(app).table.frame["y"].min() == -9999


def test_a_guessed_response_says_so_and_notes_name_no_flags():
    app = opened("Data", linear())
    text = "A title\n" + linear().rename(columns={"y": "height"}).to_csv(index=False)
    app.session_state["visit"].request = Setup(Source("titled.csv", text.encode()))
    assert "guess" in keyed(checked(app).selectbox, "response").label
    (notes,) = (m.value.replace("\\", "") for m in app.markdown if "Text above" in m.value)
    assert "set 'Header row'." in notes
    checked(keyed(app.selectbox, "response").select(linear().columns[0]))
    assert keyed(app.selectbox, "response").label == "Response"


def primaries(app):
    return [one for one in app.button if one.proto.type == "primary"]


def test_a_clear_question_has_the_primary_button_until_it_is_answered():
    frame = usual("cox")[0].rename(columns={"y": "days"})
    app = opened(
        "Data", frame.assign(subject=np.arange(300) // 5)[[*"ab", "subject", "died", "days"]]
    )
    for label in ("Model the time to the event", "Treat them as groups"):
        (primary,) = primaries(app)
        assert primary.label == label
        app = checked(primary.click())
    assert [one.key for one in primaries(app)] == ["next"]
    assert (study_of(app).options.family, study_of(app).options.cluster) == ("cox", "subject")


def test_one_click_turns_a_status_and_its_time_into_a_survival_study():
    app = opened("Data", usual("cox")[0].rename(columns={"y": "time"})[[*"ab", "time", "died"]])
    study = study_of(checked(button(app, "Model the time to the event").click()))
    assert (study.response, study.options.status, study.kept) == ("time", "died", ["a", "b"])


@pytest.mark.parametrize("family", ["poisson", "negative_binomial"])
def test_primary_buttons_in_step_1_reach_the_family_of_the_counts(family):
    app = opened("Data", usual(family)[0])
    for _ in range(2):
        (primary,) = primaries(app)
        app = app if primary.key == "next" else checked(primary.click())
    assert study_of(app).options.family == family
    assert [one.key for one in primaries(app)] == ["next"]


def test_a_pin_takes_the_reason_that_was_typed():
    app = opened("Relevance", linear())
    next(box for box in app.text_input if box.label == "Reason").set_value("the field asks for it")
    checked(next(box for box in app.checkbox if box.label.startswith("Must stay")).check())
    assert [one.reason for one in study_of(app).decisions] == ["the field asks for it"]


def test_a_saved_study_with_as_many_decisions_asks_before_it_replaces_the_work():
    app = opened("Data", linear(), lambda study: study.drop("a"))
    visit = app.session_state["visit"]
    saved = parse_study(study_json(study_of(app).undo().drop("b"), None))
    visit.request = Opening(saved)
    checked(app)
    assert list(study_of(app).dropped) == ["a"]
    assert "discards your 1 decision" in visit.draft.question


def test_an_answer_about_one_response_does_not_silence_the_next():
    options = Options(dismissed=("family", "groups: site"))
    assert options.for_another_response().dismissed == ("groups: site",)
    assert options.for_family("poisson").dismissed == options.dismissed


@pytest.mark.parametrize(
    "design",
    [
        {"random": ["g"], "slope": "a"},
        {"within": "g"},
        {"within": "g", "family": "poisson"},
        {"strata": "g"},
        {"time": "t"},
        {"planned": True, "randomised": "site", "adjust_for": ["a"]},
    ],
    ids=str,
)
def test_each_step_draws_under_each_design(design):
    frame = usual("poisson", 160)[0].assign(g=np.arange(160) // 8, t=np.arange(160))
    options = {"features": ["a", "b", "c", "site"], **design}

    def advised(study):
        study = study.pin("site").advise()
        return replace(study, reporting=replace(study.reporting, contrasts="site", by="a"))

    for place in STEPS:
        app = opened(place.title, frame[[*frame.columns.drop("y"), "y"]], advised, options)
        assert not app.error
    for tab in "Tests and contrasts", "Predict", "Checks", "Stability", "For a paper":
        app.session_state["model_tab"] = tab
        assert not checked(app).error
