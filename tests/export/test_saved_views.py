"""The arrangement of Radviz and the layout of the grid, in the study file and in the report."""

import json
from dataclasses import replace

import pytest

import workbench as wb
from charts.palette import SELECTION
from tests.support.tables import linear
from workbench.figures import grid, radviz
from workbench.figures.gallery import pictures
from workbench.figures.grid_choices import GridChoices, Upload
from workbench.figures.radviz_choices import Mode, RadvizChoices
from workbench.selection.review import subsets
from workbench.selection.review.scores import Importance, Interaction
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, reopen, study_json

SOURCE = Source("t.csv", linear().to_csv(index=False).encode())
SCORES = wb.read_table(b"feature,score\nc,9\nb,4\na,1\nsite,2\n", name="mine.csv")
MATRIX = wb.read_table(b"name,a,c\na,0,5\nc,5,0\n", name="pairs.csv")


@pytest.fixture(scope="module")
def study():
    study = wb.Study.start(SOURCE.read({}), "y").drop("twin")
    study = RadvizChoices(Mode.BY_HAND, ("c", "b", "a"), ("b",)).saved_in(study)
    own = Importance.OWN, Interaction.OWN, Upload.of(SCORES), Upload.of(MATRIX)
    return GridChoices(*own, second_subset=subsets.TOP, size=2).saved_in(study)


def reopened(study, damage=lambda views: None):
    document = json.loads(study_json(study))
    damage(document["views"])
    return reopen(parse_study(json.dumps(document)), SOURCE)


def anchors(figure):
    return list(figure.frames["anchors"]["label"])


def test_the_report_of_a_reopened_study_shows_the_saved_views(study):
    found = {picture.name: picture for picture in pictures(reopened(study).compare())}
    assert anchors(found["radviz"].figure) == ["c", "low b", "a", "site: west"]
    assert "by hand" in found["radviz"].caption
    frames = found["grid"].figure.frames
    assert list(frames["cells"].sort_values("rank")["feature"]) == ["c", "b", "site", "a", "twin"]
    assert "Top 2 by importance" in set(frames["texts"]["text"])
    assert all(word in found["grid"].caption for word in ("mine.csv", "pairs.csv", "'twin'"))


def test_the_views_follow_the_kept_features_and_the_candidates(study):
    changed = study.drop("c").restore("twin")
    shown = anchors(radviz.report_picture(changed)[0])
    assert (shown[:2], set(shown[2:])) == (["low b", "a"], {"twin", "site: west"})
    assert anchors(radviz.report_picture(changed.undo().undo())[0])[0] == "c"
    fewer = study.reconfigure(replace(study.options, ignore=("c",)))
    assert grid.report_picture(fewer)[0].frames["cells"].query("rank == 1")["feature"].item() == "b"


@pytest.mark.parametrize("wrong", [[["x"]], 1.5, True])
def test_each_damaged_entry_is_left_out_with_a_note(study, wrong):
    for name, picture in (("radviz", radviz.report_picture), ("grid", grid.report_picture)):
        assert "damaged" not in picture(study)[1]
        for view in (wrong, *({**study.views[name], key: wrong} for key in study.views[name])):
            assert "damaged" in picture(replace(study, views={name: view}))[1]


@pytest.mark.parametrize(
    "changes",
    [
        {"numbers": [[1], [2]]},
        {"numbers": [[1], [2], [None], [3]]},
        {"numbers": [[1], [2], [-5], [3]]},
        {"features": ["a", "b", "c", "unknown"]},
        {"features": ["a", "a", "b", "c"]},
    ],
)
def test_scores_that_do_not_fit_give_way_to_relevance(study, changes):
    damaged = reopened(study, lambda views: views["grid"]["scores"].update(changes))
    assert "ranked by relevance" in grid.report_picture(damaged)[1]


@pytest.mark.parametrize(
    ("first", "second", "orange"),
    [
        (subsets.CURRENT, subsets.TOP, subsets.CURRENT),
        (subsets.TOP, subsets.CURRENT, subsets.CURRENT),
        (subsets.TOP, subsets.BEST, None),
    ],
)
def test_orange_marks_the_selection_alone(study, first, second, orange):
    chosen = GridChoices(first_subset=first, second_subset=second, size=2)
    frames = grid.report_picture(chosen.saved_in(study))[0].frames
    # The key's swatch is the last mark of its colour, and stands level with the subset's name.
    heights = [
        marks[marks["colour"] == SELECTION]["y"].iloc[-1]
        for marks in (frames["lines"], frames["dots"])
        if SELECTION in set(marks.get("colour", ()))
    ]
    texts = frames["texts"]
    assert heights == list(texts[texts["text"] == orange]["y"])


def test_a_number_that_could_not_be_saved_again_is_refused(study):
    with pytest.raises(wb.WorkbenchError, match="damaged"):
        parse_study(study_json(study, indent=None).replace("[[9.0]", "[[9e999]"))
