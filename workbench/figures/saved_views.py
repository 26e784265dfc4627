"""Reading and writing `study.views`. A file may hold anything there, so each entry is checked."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from workbench.selection import StudyState

T = TypeVar("T")
S = TypeVar("S", bound=StudyState)
# Each takes a JSON value. It returns None for one that no longer applies, and raises one of
# `_UNREADABLE` for one that is damaged.
Readers = Mapping[str, Callable[[Any], Any]]
_UNREADABLE = (TypeError, ValueError, KeyError, OverflowError)


def read_view(study: StudyState, figure: str, readers: Readers) -> dict[str, Any]:
    """The entries that can be read, and under `damaged` whether any could not."""
    saved = study.views.get(figure, {})
    if not isinstance(saved, Mapping):
        return {"damaged": True}
    found: dict[str, Any] = {}
    for name, read in readers.items():
        try:
            if saved.get(name) is not None and (value := read(saved[name])) is not None:
                found[name] = value
        except _UNREADABLE:
            found["damaged"] = True
    return found


def with_view(study: S, figure: str, view: Mapping[str, Any]) -> S:
    return replace(study, views={**study.views, figure: view})


def exactly(kind: type[T], value: object) -> T:
    """Unlike `isinstance`, it does not take true for a whole number."""
    if type(value) is not kind:
        raise TypeError(value)
    return value


def texts(value: object) -> tuple[str, ...]:
    return tuple(exactly(str, item) for item in exactly(list, value))
