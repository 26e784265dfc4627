"""The kinds of array that the models pass around."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Rows = Indices | slice
# Some rows of each variable, by its name: numbers, or codes of levels.
Values = Mapping[str, NDArray[Any]]
