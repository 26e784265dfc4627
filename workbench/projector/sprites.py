"""A sprite sheet: one picture that holds a thumbnail of each point, row by row."""

import io
import math
from dataclasses import dataclass

from workbench.errors import WorkbenchError
from workbench.projector.limits import SPRITE_PIXELS

# The view never draws a thumbnail larger than this, so more pixels would only cost memory.
_LARGEST_CELL = 64


@dataclass(frozen=True, eq=False)
class Sprites:
    png: bytes
    cell_width: int
    cell_height: int


def read_sprites(content: bytes, points: int, cell: tuple[int, int] | None = None) -> Sprites:
    """Without a `cell` size, the sheet is TensorBoard's: the smallest square grid that fits."""
    from PIL import Image

    try:
        sheet = Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF", "WEBP"))
        SPRITE_PIXELS.check(sheet.width * sheet.height, "pixels in its sprite sheet")
        width, height = _cell_size(sheet.size, points, cell)
        columns = sheet.width // width
        rows = math.ceil(points / columns)
        used = sheet.crop((0, 0, columns * width, rows * height)).convert("RGBA")
    except WorkbenchError:
        raise
    except Image.DecompressionBombError:
        raise WorkbenchError("The sprite sheet has far too many pixels to open.") from None
    except (OSError, ValueError, SyntaxError):
        raise WorkbenchError(
            "The sprite sheet is not a PNG, JPEG, GIF or WebP picture, or it is damaged."
        ) from None
    if (shrink := _LARGEST_CELL / max(width, height)) < 1:
        width, height = max(1, round(width * shrink)), max(1, round(height * shrink))
        used = used.resize((columns * width, rows * height), Image.Resampling.BOX)
    file = io.BytesIO()
    used.save(file, "PNG", compress_level=3)
    return Sprites(file.getvalue(), width, height)


def _cell_size(size: tuple[int, int], points: int, cell: tuple[int, int] | None) -> tuple[int, int]:
    sheet = f"The sprite sheet ({size[0]:,} × {size[1]:,} pixels)"
    if cell is None:
        side = math.isqrt(points - 1) + 1
        if size[0] % side or size[1] % side:
            raise WorkbenchError(
                f"{sheet} is not a grid of {side} × {side} thumbnails, as {points:,} points would "
                "need. Give the width and height of one thumbnail."
            )
        return size[0] // side, size[1] // side
    room = (size[0] // cell[0]) * (size[1] // cell[1])
    if room < points:
        raise WorkbenchError(
            f"{sheet} holds {room:,} thumbnails of {cell[0]} × {cell[1]}, "
            f"but there are {points:,} points."
        )
    return cell
