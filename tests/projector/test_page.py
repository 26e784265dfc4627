"""The page against studies of awkward shapes, without a browser."""

import json

import numpy as np
import pandas as pd
import pytest
from sklearn.neighbors import NearestNeighbors
from streamlit.testing.v1 import AppTest

from workbench.projector.bookmarks import Appearance, BookmarkSet, Camera, Marks
from workbench.projector.identity import Identity
from workbench.projector.layout import Method
from workbench.projector.neighbours import Metric
from workbench.study import Study
from workbench.ui.projector import bookmark_views, compared, comparison, sources
from workbench.ui.projector.sources import OF_THE_STUDY, Source

COST = "What the selection cost"
FEATURES = ["**b**", "label", "row", "C [units]"]


def script():
    import streamlit as st

    from workbench.ui.projector import fields
    from workbench.ui.projector.page import render

    fields.put(**st.session_state.pop("wanted", {}))
    render()


def synthetic(rows=80, **options):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(rows, 4)), columns=FEATURES)
    frame["y"] = frame["label"] + rng.normal(size=rows)
    return Study.start(frame, response="y", **options)


@pytest.fixture
def open_page(monkeypatch):
    def open_page(study, app=None, tab="Explore", **widgets):
        for module in bookmark_views, compared, comparison, sources:
            monkeypatch.setattr(module, "current_study", lambda: study)
        app = app or AppTest.from_function(script, default_timeout=120)
        app.session_state["wanted"] = widgets
        app.session_state["projector_tab"] = tab
        app.session_state["projector_variance"] = True
        assert not app.run().exception
        return app

    return open_page


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def listed(app, name):
    sent = [json.loads(component.proto.json) for component in app.get("bidi_component")]
    (table,) = (data for data in sent if data["name"] == name)
    return pd.DataFrame(table["rows"], table["points"], table["headers"])


def exploration(app):
    return app.session_state["projector_visit"].opened.exploration


def test_confirmation_rows_vanish_as_soon_as_they_are_locked(open_page):
    app = open_page(synthetic())
    assert len(exploration(app).vectors) == 80
    locked = synthetic(holdout=0.25)
    visible = locked.visible_rows().index.tolist()
    assert len(visible) == 60
    for source in Source.ALL_FEATURES, Source.KEPT_FEATURES:
        vectors = exploration(open_page(locked, app, source=source)).vectors
        assert vectors.metadata[vectors.id_column].tolist() == visible
    assert exploration(open_page(locked, app, source=Source.FEATURES)).vectors.values.shape == (
        4,
        60,
    )
    shown = open_page(locked, app, tab=COST).session_state["projector_visit"].compared
    assert [len(side.vectors) for side in shown.comparison.sides] == [60, 60]


def test_the_headline_is_the_mean_overlap_of_neighbours(open_page):
    study = synthetic().drop("row")
    rows = study.table.frame
    before, after = (
        NearestNeighbors(n_neighbors=10).fit(rows[names] / rows[names].std()).kneighbors()[1]
        for names in (FEATURES, study.kept)
    )
    share = np.mean([len(set(a) & set(b)) / 10 for a, b in zip(before, after, strict=True)])
    app = open_page(study, tab=COST)
    assert f"With 3 of 4 features, a row keeps on average **{share:.1%}**" in app.markdown[0].value
    labelled(app.text_input, "Search").set_value(str(study.visible_rows().index[5]))
    ranks = listed(open_page(study, app, tab=COST), "Ranks")
    assert ranks.index.tolist() == before[5].tolist()
    assert set(ranks.index[ranks["on kept"].astype(int) <= 10]) == set(before[5]) & set(after[5])


def errors(app):
    return [error.value.replace("\\", "") for error in app.error]


def assert_drawn(open_page, study, app, method):
    if job := exploration(app).job:
        assert job.wait(60)
        open_page(study, app)
    assert errors(app) == []
    assert exploration(app).layout.recipe.method is method
    assert "projector_view" in [json.loads(c.proto.json)["name"] for c in app.get("bidi_component")]


@pytest.mark.parametrize("source", OF_THE_STUDY)
@pytest.mark.parametrize("kept", [4, 1])
def test_every_view_of_a_healthy_study_draws(open_page, source, kept):
    study = synthetic()
    for name in study.features[kept:]:
        study = study.drop(name)
    app = open_page(study)
    open_page(study, app, source=source)
    for method in Method:
        open_page(study, app, method=method)
        if (source, method) == (Source.FEATURES, Method.SUGGESTED):
            assert errors(app) == [
                "Too few points: suggesting a direction needs 20, and there are 4."
            ]
        else:
            assert_drawn(open_page, study, app, method)
    assert errors(open_page(study, app, tab=COST)) == []


def test_three_rows_draw_or_say_how_many_are_needed(open_page):
    study = synthetic(3)
    app = open_page(study)
    needs = {Method.TSNE: "t-SNE needs 4", Method.SUGGESTED: "suggesting a direction needs 20"}
    for method in Method:
        open_page(study, app, method=method)
        if method in needs:
            assert errors(app) == [f"Too few points: {needs[method]}, and there are 3."]
        else:
            assert_drawn(open_page, study, app, method)
    assert errors(open_page(study, app, tab=COST)) == []


def test_with_every_feature_dropped_only_the_views_of_kept_features_refuse(open_page):
    study = synthetic()
    for name in study.features:
        study = study.drop(name)
    app = open_page(study)
    assert_drawn(open_page, study, app, Method.PCA)
    refusal = ["Every feature is dropped, so nothing places the rows. Restore one."]
    assert errors(open_page(study, app, source=Source.KEPT_FEATURES)) == refusal
    assert errors(open_page(study, app, tab=COST)) == refusal


def test_a_region_can_be_selected_from_the_keyboard(open_page):
    app = open_page(synthetic())
    labelled(app.text_input, "Search").set_value(str(synthetic().visible_rows().index[3])).run()
    app.slider[0].set_value(30).run()
    labelled(app.button, "Select around the point").click().run()
    drawn = exploration(app).layout.coordinates
    inside = np.linalg.norm(drawn - drawn[3], axis=1) <= 0.3 * np.ptp(drawn, axis=0).max()
    assert exploration(app).selection.tolist() == np.flatnonzero(inside).tolist()


def test_a_row_shows_its_values_and_what_sets_it_apart(open_page):
    study = synthetic()
    rows = study.visible_rows()
    highest = rows["**b**"].idxmax()
    app = open_page(study)
    labelled(app.text_input, "Search").set_value(str(highest)).run()
    values = listed(app, "Values").set_index("column")
    assert values.index[0] == "**b**"
    assert values["value"].to_dict() == rows.loc[highest].map("{:.5g}".format).to_dict()
    assert any(r"\*\*b\*\* is" in m.value and "than in all of" in m.value for m in app.markdown)


def test_tsne_starts_in_2d_whatever_came_before(open_page):
    study = synthetic(12)
    app = open_page(study, open_page(study), dimensions=3)
    assert exploration(app).layout.recipe.dimensions == 3
    assert_drawn(open_page, study, open_page(study, app, method=Method.TSNE), Method.TSNE)
    assert exploration(app).layout.recipe.dimensions == 2


def test_a_side_by_side_bookmark_compares_the_features_that_it_was_made_with(open_page):
    then = synthetic().drop("row")
    app = open_page(then, tab=COST)
    headline, visit = app.markdown[0].value, app.session_state["projector_visit"]
    look = Appearance(None, "y", Marks.DOTS, Metric.EUCLIDEAN, 10)
    made = visit.compared.comparison.bookmark("a", Camera(0, 0, 2, 0, 0), look, tuple(then.kept))
    visit.bookmarks.add(BookmarkSet(visit.compared.identity, "rows", (made,)))

    now = then.drop("**b**")
    labelled(open_page(now, app).button, "Show").click().run()
    assert app.session_state["projector_tab"] == COST
    assert "made with other kept features" in app.markdown[0].value
    assert app.markdown[1].value == headline
    labelled(app.button, "Compare those kept now").click()
    assert "With 2 of 4 features" in open_page(now, app, tab=COST).markdown[0].value


@pytest.mark.parametrize(
    ("source", "shape", "checks"),
    [
        (
            Source.ALL_FEATURES,
            (30, 3),
            [
                -0.07572621665,
                0.06297060109,
                0.00716136231,
                -0.0028012364,
                2.40162983953,
                0.05247027237,
            ],
        ),
        (
            Source.FEATURES,
            (2, 30),
            [
                0.62355335714,
                0.04833408432,
                -0.10135359248,
                -0.02739742739,
                1.03522232227,
                0.01358060948,
            ],
        ),
    ],
)
def test_a_study_gives_the_points_that_version_1_bookmarked(open_page, source, shape, checks):
    """The checks were written by version 1: never regenerate them."""
    n = np.arange(30)
    frame = pd.DataFrame({"dose": np.sin(n), "site": list("bacabb") * 5, "y": np.cos(n) + n / 9})
    open_page(Study.start(frame, "y"))
    assert sources.load(source).identity.matches(Identity("", *shape, checks))
