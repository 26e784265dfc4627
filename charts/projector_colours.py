"""The colour and shape of each point in the Projector, and the legend that explains them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from charts.palette import EVENT, GROUPS, MUTED, NON_EVENT

# Two more than the shared palette, so that ten classes each get a colour.
_GROUPS = (*GROUPS, "#a8326e", "#5f8f99")
_SHAPES = 5
_SQUARE = 1
# Viridis without its very ends, which vanish on a dark or a white page.
_VIRIDIS = ("#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#dfe318")
_STEPS = 64


@dataclass(frozen=True, eq=False)
class Colouring:
    """Each point's code picks its entry of `palette` and of `shapes`."""

    codes: NDArray[np.intp]
    palette: list[str]
    shapes: list[int]
    entries: list[tuple[int, str]] = field(default_factory=list)
    ramp: dict[str, object] | None = None


def plain(count: int) -> Colouring:
    return Colouring(np.zeros(count, np.intp), [MUTED], [0])


def groups(codes: NDArray[np.intp], names: Sequence[str], most: int) -> Colouring:
    """The `most` largest groups get a colour and a shape. The rest, and blanks (-1), are grey."""
    counts = np.bincount(codes[codes >= 0], minlength=len(names))
    largest = np.sort(np.argsort(-counts, kind="stable")[:most])
    other, blank = len(largest), len(largest) + 1
    recoded = np.append(np.full(len(names), other), blank)
    recoded[largest] = np.arange(other)
    entries = [(code, names[level]) for code, level in enumerate(largest)]
    if len(names) > other:
        entries.append((other, f"({len(names) - other:,} others)"))
    if (codes < 0).any():
        entries.append((blank, "(blank)"))
    palette = [_GROUPS[code % len(_GROUPS)] for code in range(other)]
    # When the colours start over the shapes shift by one, so that no pair comes twice.
    shapes = [(code + code // len(_GROUPS)) % _SHAPES for code in range(other)]
    return Colouring(recoded[codes], [*palette, MUTED, MUTED], [*shapes, 0, _SQUARE], entries)


def outcomes(codes: NDArray[np.intp], names: Sequence[str], event: str) -> Colouring:
    """A yes/no response, in the colours and shapes that it has on the other pages."""
    palette = [EVENT if name == event else NON_EVENT for name in names]
    shapes = [0 if name == event else _SQUARE for name in names]
    named = groups(codes, names, len(names))
    return replace(named, palette=[*palette, MUTED, MUTED], shapes=[*shapes, 0, _SQUARE + 1])


def ordered(codes: NDArray[np.intp], names: Sequence[str]) -> Colouring:
    """A few values of a number, such as grades: a shape each, and colours in their order."""
    named = groups(codes, names, len(names))
    return replace(named, palette=[*_shades(len(names)), MUTED, MUTED])


def ramp(values: NDArray[Any], low: float, high: float, form: str = "{:.6g}") -> Colouring:
    blank = np.isnan(values)
    steps = np.round((values - low) / ((high - low) or 1) * (_STEPS - 1))
    return Colouring(
        np.where(blank, _STEPS, steps).astype(np.intp),
        [*_shades(_STEPS), MUTED],
        [0] * _STEPS + [_SQUARE],
        [(_STEPS, "(blank)")] if blank.any() else [],
        {"colours": _VIRIDIS, "low": form.format(low), "high": form.format(high)},
    )


def _shades(count: int) -> list[str]:
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in _VIRIDIS])
    along = np.linspace(0, len(stops) - 1, count)
    mixed = np.column_stack([np.interp(along, range(len(stops)), channel) for channel in stops.T])
    return [f"#{colour.tobytes().hex()}" for colour in mixed.round().astype(np.uint8)]
