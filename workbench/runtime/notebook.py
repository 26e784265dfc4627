"""Lets a notebook display a value whose own layer may not draw."""

from collections.abc import Callable

_renderers: list[Callable[[object], str]] = []


def display_with(render: Callable[[object], str]) -> None:
    """The package's `__init__` names the function that turns such a value into HTML."""
    _renderers[:] = [render]


class Displayed:
    def _repr_html_(self) -> str:
        return _renderers[0](self)
