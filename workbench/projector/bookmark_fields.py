"""Checked access to the JSON of a bookmark file, which may have been edited or cut short."""

import base64
import math
from enum import StrEnum
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Points

Choice = TypeVar("Choice", bound=StrEnum)
_LONGEST_TEXT = 2000


def packed(values: NDArray[Any], dtype: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, dtype).tobytes()).decode()


class Field:
    """One value of the file, which knows its own name for the message."""

    def __init__(self, value: object, name: str) -> None:
        self.value, self.name = value, name

    def __getitem__(self, key: str) -> "Field":
        if not isinstance(self.value, dict):
            raise self.damaged()
        return Field(self.value.get(key), key)

    def damaged(self) -> WorkbenchError:
        return WorkbenchError(f"The bookmark file is damaged: '{self.name}' is missing or wrong.")

    def items(self, fewest: int, most: float) -> list["Field"]:
        if not isinstance(self.value, list) or not fewest <= len(self.value) <= most:
            raise self.damaged()
        return [Field(item, self.name) for item in self.value]

    def text(self) -> str:
        if not isinstance(self.value, str) or len(self.value) > _LONGEST_TEXT:
            raise self.damaged()
        # JSON can spell half of a character, which could not be sent on to the browser.
        if any("\ud800" <= letter <= "\udfff" for letter in self.value):
            raise self.damaged()
        return self.value

    def choice(self, among: type[Choice]) -> Choice:
        if self.text() not in tuple(among):
            raise self.damaged()
        return among(self.text())

    def whole(self, low: int, high: float = math.inf) -> int:
        if type(self.value) is not int or not low <= self.value <= high:
            raise self.damaged()
        return self.value

    def number(self, low: float = -1e9, high: float = 1e9) -> float:
        if not isinstance(self.value, int | float) or not low <= self.value <= high:
            raise self.damaged()
        return float(self.value)

    def array(self, dtype: str) -> NDArray[Any]:
        if not isinstance(self.value, str):
            raise self.damaged()
        try:
            return np.frombuffer(base64.b64decode(self.value, validate=True), dtype)
        except ValueError:
            raise self.damaged() from None

    def points(self, count: int) -> Points:
        """Rising positions among `count` points; null stands for all of them."""
        if self.value is None:
            return np.arange(count)
        points = self.array("<u4").astype(np.intp)
        if np.any(np.diff(points) <= 0) or np.any(points >= count):
            raise self.damaged()
        return points
