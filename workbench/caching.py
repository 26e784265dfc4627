"""`functools.cached_property` as it is from Python 3.12 on."""

import functools
from contextlib import nullcontext
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):
        """In 3.11 all instances share a lock, so one visitor's slow result holds up the others."""

        def __init__(self, func):
            super().__init__(func)
            self.lock = nullcontext()
