"""A small cache that lives and dies with one study's data."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import TypeVar, cast

T = TypeVar("T")


class Memo:
    """Keeps the latest few results of each kind. A key's first item is its kind."""

    def __init__(self) -> None:
        self._shelves: dict[Hashable, OrderedDict[Hashable, object]] = {}
        self._lock = threading.Lock()

    def get(self, key: tuple[Hashable, ...], compute: Callable[[], T], most: int = 4) -> T:
        with self._lock:
            shelf = self._shelves.setdefault(key[0], OrderedDict())
            if key in shelf:
                shelf.move_to_end(key)
                return cast(T, shelf[key])
        result = compute()
        with self._lock:
            shelf[key] = result
            while len(shelf) > most:
                shelf.popitem(last=False)
        return result
