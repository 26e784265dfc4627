"""Caches that live and die with the object that holds them."""

import functools
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from typing import TYPE_CHECKING, TypeVar, cast

T = TypeVar("T")

if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):
        """In 3.11 all instances share a lock, so one visitor's slow result holds up the others."""

        def __init__(self, func):
            super().__init__(func)
            self.lock = nullcontext()


class ResultCache:
    """Keeps the latest few results of each kind. A key's first item is its kind."""

    def __init__(self) -> None:
        self._by_kind: dict[Hashable, OrderedDict[Hashable, object]] = {}
        self._lock = threading.Lock()

    def peek(self, key: tuple[Hashable, ...]) -> object:
        """None where it has not been computed."""
        with self._lock:
            return self._by_kind.get(key[0], OrderedDict()).get(key)

    def clear(self) -> list[object]:
        """Returns what it held."""
        with self._lock:
            held, self._by_kind = self._by_kind, {}
        return [result for latest in held.values() for result in latest.values()]

    def get(self, key: tuple[Hashable, ...], compute: Callable[[], T], most: int = 4) -> T:
        with self._lock:
            latest = self._by_kind.setdefault(key[0], OrderedDict())
            if key in latest:
                latest.move_to_end(key)
                return cast(T, latest[key])
        result = compute()
        with self._lock:
            latest[key] = result
            while len(latest) > most:
                latest.popitem(last=False)
        return result
