from itertools import combinations

import numpy as np
import pytest

from charts import palette
from charts.palette import EVENT, GROUPS, MUTED, NEGATIVE, NON_EVENT, POSITIVE, SELECTION

HUES = [
    colour
    for name, colour in vars(palette).items()
    if name.isupper() and str(colour).startswith("#") and colour != MUTED
]
# Machado, Oliveira and Fernandes (2009), on linear RGB.
VISIONS = {
    "usual": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
# Ottosson's Oklab, in which about 0.02 can just be told apart.
CONES = np.array([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]])
OKLAB = np.array([[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]])


def linear(colour):
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)


def closest(colours, vision):
    seen = [OKLAB @ np.cbrt(CONES @ np.clip(VISIONS[vision] @ linear(c), 0, 1)) for c in colours]
    return min(np.linalg.norm(a - b) for a, b in combinations(seen, 2))


def test_no_two_meanings_look_alike():
    assert closest([*HUES, *GROUPS, MUTED], "usual") > 0.1


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize(
    "together", [(EVENT, NON_EVENT), (POSITIVE, NEGATIVE, MUTED), (SELECTION, MUTED), GROUPS]
)
def test_colours_that_share_a_figure_differ_for_colour_blind_readers(together, vision):
    assert closest(together, vision) > 0.09


@pytest.mark.parametrize("page", ["#ffffff", "#171614"])
def test_every_colour_shows_on_a_light_and_a_dark_page(page):
    def contrast(colour):
        low, high = sorted(linear(c) @ [0.2126, 0.7152, 0.0722] + 0.05 for c in (colour, page))
        return high / low

    assert min(map(contrast, HUES)) > 2.5
    assert min(map(contrast, GROUPS)) > 2
