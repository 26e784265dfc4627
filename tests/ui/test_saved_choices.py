"""The controls of the grid and of step 5's picture, and what they leave in the study."""

import numpy as np
import pandas as pd

from tests.support.pages import keyed
from tests.support.tables import linear
from tests.ui.test_steps import checked, opened, study_of
from workbench.figures import grid, radviz
from workbench.figures.grid_choices import GridChoices
from workbench.figures.grid_layout import chosen_layout
from workbench.figures.radviz_choices import Mode
from workbench.selection.review.scores import Importance, Interaction
from workbench.ui.steps import grid_layout


def anchors(app):
    return list(radviz.report_picture(study_of(app))[0].frames["anchors"]["label"])


def words(app):
    return " ".join(part.value for part in (*app.markdown, *app.caption)).replace("\\", "")


def upload(app, label, text):
    box = next(box for box in app.file_uploader if box.label.startswith(label))
    return checked(box.set_value(("mine.csv", text.encode(), "text/csv")))


def test_by_hand_starts_from_the_picture_and_flips_an_anchor_in_its_place():
    app = opened("Radviz", linear().drop(columns="site"))
    arranged = anchors(app)
    checked(keyed(app.radio, "anchor_mode").set_value(Mode.BY_HAND))
    assert anchors(app) == arranged
    was_low = arranged[1].startswith("low ")
    arranged[1] = arranged[1].removeprefix("low ") if was_low else f"low {arranged[1]}"
    checked(keyed(app.multiselect, "anchors").select(arranged[1] + " (flipped)" * (not was_low)))
    assert anchors(app) == arranged
    checked(keyed(app.radio, "anchor_mode").set_value(Mode.PLAIN))
    assert sorted(anchors(app)) == ["a", "b", "c", "twin"]
    assert not study_of(app).decisions


def test_a_row_opens_by_its_number_in_the_file():
    frame = linear().round(2)
    frame.loc[0, "y"] = np.nan
    app = checked(keyed(opened("Radviz", frame).selectbox, "view_row").select(12))
    # The header is the file's first row.
    assert f"Row 12: 'y' is {frame['y'][10]:g}." in words(app)


def test_uploaded_scores_are_saved_and_a_file_that_does_not_fit_loses_nothing():
    app = opened("Grid", linear())
    checked(keyed(app.selectbox, "view_importance").select(Importance.OWN))
    upload(app, "Two columns", "feature,score\nc,9\nb,4\na,1\n")
    upload(app, "Two columns", "feature,score\nc,1\nnobody,4\na,8\n")
    assert "nobody" in app.session_state["visit"].problem
    assert chosen_layout(study_of(app)).cells["importance"].tolist() == [1, 4, 9, 0, 0]


def test_a_matrix_too_large_to_save_leaves_its_cells_in_the_study(monkeypatch):
    monkeypatch.setattr(grid_layout, "LARGEST_SAVED_MATRIX", 2)
    names = ["a", "b", "c", "twin", "site"]
    matrix = pd.DataFrame(np.eye(5)[::-1], pd.Index(names, name="name"), names)
    app = opened("Grid", linear())
    checked(keyed(app.selectbox, "view_interaction").select(Interaction.OWN))
    upload(app, "A square table", matrix.to_csv())
    assert "too large to save" in words(app)
    study = study_of(app)
    assert study.views["grid"]["matrix"] is None
    seen = chosen_layout(study, app.session_state["view"][1].large_matrix)
    pd.testing.assert_frame_equal(chosen_layout(study).cells, seen.cells)
    assert "the cells that the matrix 'mine.csv' gave" in grid.report_picture(study)[1]


def test_the_views_outlive_a_change_of_response():
    app = opened("Data", linear(), GridChoices(Importance.BOOSTING, first_subset="gone").saved_in)
    checked(keyed(app.selectbox, "response").select("a"))
    assert study_of(app).response == "a"
    assert GridChoices.of(study_of(app)) == GridChoices(Importance.BOOSTING)
