"""Lets long work deep in the statistics tell whoever is waiting how far it has got."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[float], object]
_listener: ContextVar[Progress | None] = ContextVar("progress", default=None)


@contextmanager
def reported_to(listener: Progress) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_progress(share: float) -> None:
    if listener := _listener.get():
        listener(share)
