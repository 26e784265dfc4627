import pytest

from charts.labels import shorten, text_width, wrap

RAIN = "Cumulative growing season rainfall"


def test_a_name_wraps_before_it_is_cut():
    assert wrap(RAIN, 300, 12) == RAIN
    assert wrap(RAIN, 120, 12) == "Cumulative growing\nseason rainfall"
    assert wrap("mean_air_temperature", 80, 12) == "mean_air_\ntemperature"


def test_a_cut_falls_between_words_and_keeps_the_end():
    assert shorten(RAIN, 20) == "Cumulative…rainfall"
    assert shorten("Soil organic carbon in topsoil 0-30 cm", 22) == "Soil organic…0-30 cm"
    assert shorten("abcdefghijklmnopqrstuvwxyz", 10) == "abcdef…xyz"


@pytest.mark.parametrize("name", [RAIN, "W" * 300, "土壌有機炭素" * 9, "a\nb " * 40, "_" * 90, ""])
@pytest.mark.parametrize("lines", [1, 2, 3])
def test_any_name_fits_its_room(name, lines):
    fitted = wrap(name, 70, 11, lines)
    assert text_width(fitted, 11) <= 70
    assert fitted.count("\n") < lines
    assert len(shorten(name, 12)) <= 12
