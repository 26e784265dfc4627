"""The shortcuts that searches share give what a fresh least squares fit would."""

import numpy as np
import pytest

import workbench as wb
from tests.support.tables import noise
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.span import Span
from workbench.models.recoding import Recoding
from workbench.models.search.landscape import Landscape
from workbench.models.shapes import shape_term
from workbench.models.transforms import LOG
from workbench.selection.advice.feature_search import chance_test


def mixed(rows=400, **options):
    """Numbers, an exact sum, and categories of 3 to 20 levels, of which one nests in another."""
    frame, random = noise(rows, ["a", "b", "c", "y"]), np.random.default_rng(1)
    codes = {f"k{count}": random.integers(count, size=rows) for count in (3, 4, 8, 20)}
    codes["half"] = codes["k8"] // 2
    frame = frame.assign(**{name: [f"l{code}" for code in own] for name, own in codes.items()})
    frame["y"] = np.exp(frame["y"] + frame["a"] + 0.2 * codes["k4"])
    frame = frame.assign(total=frame["a"] + frame["b"], c=np.exp(frame["c"]))
    weights = {"w": random.uniform(1, 4, rows)} if options else {}
    return wb.Study.start(frame.assign(**weights), "y", **options).analysis


def misfit(design, features):
    matrix = design.only([design.names[one] for one in features]).matrix()
    left = matrix[:, -1] - matrix[:, :-1] @ np.linalg.lstsq(matrix[:, :-1], matrix[:, -1], 1e-9)[0]
    return left @ left / (matrix[:, -1] @ matrix[:, -1])


@pytest.mark.parametrize("options", [{}, {"weights": "w"}], ids=str)
def test_a_span_gives_the_factor_of_other_scales_merged_levels_and_shapes(options):
    plain = mixed(**options).design
    merges = {"k20": ["l0", "l7", "l9"], "k4": ["l1", "l2"]}
    recoded = Recoding.of({"c": LOG, "y": LOG}, merges).of_design(plain)
    shaped = recoded.with_terms(shape_term(recoded, one) for one in [("c",), ("a", "k4")])
    span = Span(plain)
    for design in recoded, shaped, plain:
        found, expected = span.factor(design), DesignQR.of(design)
        assert found.unit.T @ found.unit == pytest.approx(
            expected.unit.T @ expected.unit, abs=1e-12
        )
        assert found.lengths == pytest.approx(expected.lengths)
        assert found.means == pytest.approx(expected.means)


@pytest.mark.parametrize("names", ["a", "a k4 k20", "b c k3 k8", "a b total", "k8 half"])
def test_every_neighbour_of_a_set_has_the_misfit_of_its_own_fit(names):
    rows = mixed()
    subset, landscape = tuple(sorted(rows.positions(names.split()).tolist())), Landscape(rows.qr)
    assert landscape.fit(subset)[0] == pytest.approx(misfit(rows.design, subset))
    is_dependent = landscape.fit(subset)[1] > 0
    assert is_dependent == ("total" in names or "half" in names)
    for new in set(range(len(rows.names))) - set(subset):
        added = landscape.near(subset, exchange=False)[0, new]
        assert added == pytest.approx(misfit(rows.design, [*subset, new]), abs=1e-6)
        # A search never stands on a dependent set, so its exchanges are not defined.
        for place, old in enumerate(() if is_dependent else subset):
            expected = misfit(rows.design, {*subset, new} - {old})
            assert landscape.near(subset, True)[place, new] == pytest.approx(expected, abs=1e-6)


def test_skipping_the_shuffles_never_changes_the_verdict_on_chance():
    verdicts = []
    for seed, effect in enumerate(np.linspace(0, 1.2, 40)):
        frame = noise(150, [*"abcdefgh", "y"], seed)
        frame["y"] = frame["y"] ** (1 + 2 * (seed % 2)) + effect * (1 + 3 * (seed % 2)) * frame["a"]
        test, everyone = chance_test(wb.Study.start(frame, "y").analysis), np.arange(8)
        passes, is_skipped = test.passes(everyone, 0.05), "_shuffled" not in vars(test)
        assert passes == (test.p_value(everyone) <= 0.05)
        verdicts.append((passes, is_skipped))
    assert set(verdicts) == {(False, False), (True, False), (True, True)}
