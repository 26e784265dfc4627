"""Which letters this computer cannot draw. The only sure test is to draw them."""

import io
import re
from functools import lru_cache

from workbench.export.renderer import png_of

_CELL, _ACROSS = 24, 40
# Unicode leaves it unassigned, so it is drawn as whatever stands for a missing letter.
_NO_LETTER = "\u0378"
_TEXT = re.compile(r">([^<]+)</(?:text|tspan)>")


def missing_letters(svg: str) -> str:
    """Those in a figure's text that a PNG would show as boxes."""
    used = dict.fromkeys("".join(_TEXT.findall(svg)))
    # The renderer carries a font of its own, which has the Latin letters.
    doubtful = "".join(letter for letter in used if letter > "\u017f" and letter.isprintable())
    return _undrawable(doubtful) if doubtful else ""


@lru_cache(maxsize=64)
def _undrawable(letters: str) -> str:
    from PIL import Image

    corners = [(_CELL * (i % _ACROSS), _CELL * (i // _ACROSS)) for i in range(len(letters) + 1)]
    texts = "".join(
        f'<text x="{x + 4}" y="{y + 17}">{letter}</text>'
        for (x, y), letter in zip(corners, _NO_LETTER + letters, strict=True)
    )
    sheet = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_CELL * _ACROSS}" font-size="14" '
        f'height="{corners[-1][1] + _CELL}" font-family="sans-serif">{texts}</svg>'
    )
    image = Image.open(io.BytesIO(png_of(sheet)))
    box, *cells = (image.crop((x, y, x + _CELL, y + _CELL)).tobytes() for x, y in corners)
    return "".join(letter for letter, cell in zip(letters, cells, strict=True) if cell == box)
