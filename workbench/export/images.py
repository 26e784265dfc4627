"""A figure as SVG and PNG, drawn without a browser or a network."""

import json
import re
from typing import TYPE_CHECKING

from charts.figure import Figure
from workbench.errors import WorkbenchError
from workbench.export.fonts import missing_letters
from workbench.export.renderer import png_of, svg_of
from workbench.messages.wording import joined
from workbench.runtime.caching import cached_property

if TYPE_CHECKING:
    from workbench.figures.gallery import Picture

# XML allows no control characters, and a column's name may hold one.
_CONTROL = re.compile(r"\\\\|\\u00[01][0-9a-f]|\\ufff[ef]|\\[bf]")
_FAINT_LINE = re.compile(
    r'stroke-opacity="(0\.[0-4]\d*)" stroke-width="(0\.[5-9]\d*)"(?= opacity="1")'
)
# Without an outline this looks the same as `fill-opacity`, which needs no layer for each dot.
_FAINT_DOT = re.compile(r'( fill="[^"]*" stroke-width="[^"]*" )(?=opacity="0[.\d]*"/>)')


def to_svg(figure: Figure) -> str:
    spec = json.dumps({"background": "white", **figure.standalone()})
    spec = _CONTROL.sub(lambda found: found[0] if found[0] == "\\\\" else " ", spec)
    svg = svg_of(spec)
    # Vega numbers ids across the whole process, but the same study must give the same file.
    for index, name in enumerate(re.findall(r'<\w+ id="(\w+)"', svg)):
        svg = svg.replace(f'id="{name}"', f'id="part{index}"').replace(
            f"url(#{name})", f"url(#part{index})"
        )
    return svg


def to_png(svg: str) -> bytes:
    if letters := missing_letters(svg):
        raise WorkbenchError(no_font_message(letters))
    return _rasterised(svg)


def no_font_message(letters: str) -> str:
    return (
        "There is no PNG, because the computer that draws it has no font for "
        f"{joined(list(letters))}. Use the SVG, which takes its fonts from the computer that "
        "shows it."
    )


def _rasterised(svg: str) -> bytes:
    return png_of(_FAINT_DOT.sub(r"\1fill-", _FAINT_LINE.sub(_as_hairline, svg)), scale=2)


def _as_hairline(line: re.Match[str]) -> str:
    """The same ink in an unsmoothed line one pixel wide, which is drawn four times as fast."""
    ink = 2 * float(line[1]) * float(line[2])
    return f'stroke-opacity="{ink:.3f}" stroke-width="0.5" shape-rendering="crispEdges"'


class Drawing:
    """A picture's files, each drawn once however many downloads hold it."""

    def __init__(self, picture: "Picture") -> None:
        self.picture = picture

    @cached_property
    def svg(self) -> str:
        return to_svg(self.picture.figure)

    @cached_property
    def missing_letters(self) -> str:
        return missing_letters(self.svg)

    def finish(self) -> bytes | None:
        """Draws both files. There is no PNG to keep where letters are missing."""
        return None if self.missing_letters else self.png_as_it_comes

    @cached_property
    def png_as_it_comes(self) -> bytes:
        """With a box for each of the `missing_letters`."""
        return _rasterised(self.svg)
