"""The page without a browser: uploads, messages and the controls that need no clicks on charts."""

import sys

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from tests.sequences.examples import tiny, uneven
from tests.sequences.planted import planted


def script():
    from workbench.ui.sequences.page import render

    render()


def opened(frame=None):
    app = AppTest.from_function(script, default_timeout=120).run()
    if frame is not None:
        app.segmented_control(key="sequences_source").set_value("Your file").run()
        give(app, frame.to_csv(index=False).encode())
    return app


def give(app, data):
    app.file_uploader[0].set_value(("visits.csv", data, "text/csv")).run()
    assert not app.exception


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label.startswith(label))


def text(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def trained(app, button="Train the model"):
    labelled(app.button, button).click().run()
    if job := app.session_state["sequences_works"]["Your file"].job:
        job.wait(120)
    app.run()
    assert not app.exception
    return app


def test_it_opens_on_a_ranking_with_only_the_top_few_in_the_grid():
    app = opened()
    assert "**usage_hours**: Lower values go with churned = yes." in text(app.markdown)
    assert len(labelled(app.multiselect, "Attributes in the grid").value) == 3


def test_attributes_can_be_reordered_and_removed():
    app = opened()
    first, second, third = labelled(app.multiselect, "Attributes in the grid").value
    labelled(app.button, "Later").click().run()
    assert labelled(app.multiselect, "Attributes in the grid").value == [second, first, third]
    labelled(app.multiselect, "Attributes in the grid").set_value([]).run()
    assert "Choose at least one attribute" in text(app.info)
    assert labelled(app.button, "Use in the wizard").disabled


def test_an_intel_mac_is_not_told_to_install_what_it_cannot(monkeypatch):
    monkeypatch.setitem(sys.modules, "jax", None)
    monkeypatch.setattr("platform.system", lambda: "Darwin")
    monkeypatch.setattr("platform.machine", lambda: "x86_64")
    said = text(opened(uneven()).warning)
    assert "Intel processor" in said
    assert "your own model needs no training" in said
    assert "pip install" not in said


def test_without_jax_it_says_how_to_get_it_and_own_attention_still_works(monkeypatch):
    monkeypatch.setitem(sys.modules, "jax", None)
    app = opened(uneven().assign(weight=lambda frame: 1 + 9 * (frame["t"] == 0)))
    assert "pip install jax optax" in text(app.warning)
    labelled(app.selectbox, "Attention from your own").set_value("weight").run()
    assert not app.warning
    assert "**signal**: Higher values go with label = 1, above all at t 0." in text(app.markdown)
    assert "Attention gathers on t 0" in text(app.markdown)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (tiny().assign(label=[1, 1, 0, 1, 1, 0, 0, 0]), "changes within 1 id"),
        (tiny().assign(t=[1, 2, 3, 1, 1, 1, 2, 3]), "An id and time is repeated"),
        (tiny().assign(label=1), "single class"),
        (tiny(), "too few ids"),
        (tiny()[["id", "t"]], "at least four columns"),
    ],
)
def test_a_faulty_file_gets_its_message(frame, message):
    app = opened(frame)
    assert message in text([*app.error, *app.warning])


def test_a_weak_model_is_called_weak_and_survives_a_bad_file_and_a_change_of_roles(one_fold):
    frame = uneven()
    app = trained(opened(frame.assign(label=frame["id"].str[1:].astype(int) % 2)))
    assert "too weak to interpret" in text(app.warning)
    for panel in ("Moments", "Paths", "Epochs", "Model"):
        assert not app.segmented_control(key="sequences_panel").set_value(panel).run().exception

    labelled(app.selectbox, "Label").set_value("t").run()
    assert "two roles" in text(app.error)
    labelled(app.selectbox, "Label").set_value("label").run()
    give(app, b"")
    assert "visits.csv" in text(app.error)
    assert "held-out ids, the network" in text(app.markdown)


def test_training_again_takes_a_new_seed_and_shows_what_the_seeds_agree_on():
    app = opened(planted("level", 0, ids=120, size=2.5)[["id", "t", "label", "x1", "x3"]])
    labelled(app.number_input, "Most epochs").set_value(3)
    trained(app)
    assert "on 120 held-out ids" in text(app.markdown)
    assert "This is one seed" in text(app.caption)
    work = trained(app, "Train again").session_state["sequences_works"]["Your file"]
    assert list(work.rankings) == [0, 1]
    assert "Both seeds confirm 'x3', and nothing else." in text(app.caption)
    for panel in ("Moments", "Epochs", "Model", "Seeds"):
        assert not app.segmented_control(key="sequences_panel").set_value(panel).run().exception
    assert app.table[0].value["Confirmed by"].tolist() == ["2 of 2 seeds", "0 of 2 seeds"]

    labelled(app.multiselect, "Columns to leave out").set_value(["x1"]).run()
    trained(app)
    assert list(work.rankings) == [0]


def test_an_outcome_of_several_values_asks_for_the_event():
    frame = uneven()
    number = frame["id"].str[1:].astype(int)
    ends = np.array(["died", "home", "moved"])[number % 3]
    app = opened(frame.drop(columns="label").assign(status=ends, sex=number % 2))
    assert "'status' must have two values, but has 3" in text(app.error)
    labelled(app.selectbox, "Event").set_value("died").run()
    assert not app.error
    assert "33% have status = died" in text(app.caption)


def test_a_missing_code_is_one_click_away_and_corrected_roles_stay():
    frame = uneven()
    frame.loc[::10, "signal"] = -999
    app = opened(frame)
    labelled(app.multiselect, "Columns to leave out").set_value(["noise"]).run()
    labelled(app.button, "Treat -999 as missing").click().run()
    assert "Missing values in 'signal' and 'kind' are kept" in text(app.caption)


def test_a_code_for_missing_must_be_answered_before_it_is_averaged_for_the_wizard():
    random = np.random.default_rng(0)
    ids = np.repeat(np.arange(40), 3)
    frame = pd.DataFrame({"id": ids, "time": np.tile([1, 2, 3], 40), "label": ids % 2})
    frame["temperature"] = random.normal(37, 1, 120).round(1)
    frame.loc[[4, 50], "temperature"] = -999
    app = opened(frame)
    assert labelled(app.button, "Use in the wizard").disabled
    labelled(app.button, "Treat -999 as missing").click().run()
    assert not labelled(app.button, "Use in the wizard").disabled
    assert app.session_state["sequences_works"]["Your file"].table.frame["temperature"].min() > 30
