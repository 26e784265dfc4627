"""A figure as SVG and PNG, drawn without a browser or a network."""

import json
import re

from charts.figure import Figure
from workbench.limits import MEGABYTE
from workbench.memory import room_for

_ROOM = 120 * MEGABYTE, "Drawing a figure"

# XML allows no control characters, and a column's name may hold one.
_CONTROL = re.compile(r"\\\\|\\u00[01][0-9a-f]|\\[bf]")


def to_svg(figure: Figure) -> str:
    import vl_convert

    spec = json.dumps({"background": "white", **figure.standalone()})
    spec = _CONTROL.sub(lambda found: found[0] if found[0] == "\\\\" else " ", spec)
    with room_for(*_ROOM):
        svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    # Vega numbers ids across the whole process, but the same study must give the same file.
    for index, name in enumerate(re.findall(r'<\w+ id="(\w+)"', svg)):
        svg = svg.replace(f'id="{name}"', f'id="part{index}"').replace(
            f"url(#{name})", f"url(#part{index})"
        )
    return svg


def to_png(svg: str) -> bytes:
    import vl_convert

    with room_for(*_ROOM):
        return vl_convert.svg_to_png(svg, scale=2)
