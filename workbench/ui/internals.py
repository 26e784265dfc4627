"""The parts of Streamlit and Starlette that they do not promise to keep.

Each use of one is guarded, so that a version without it behaves as it would without this program.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

_reported: set[str] = set()


@contextmanager
def or_stock_behaviour(consequence: str) -> Iterator[None]:
    """Leaves the block if an internal has gone or changed, and tells the host's log once."""
    try:
        yield
    except (ImportError, AttributeError, TypeError) as problem:
        if consequence not in _reported:
            _reported.add(consequence)
            logging.getLogger(__name__).warning(
                "With this version of Streamlit or Starlette, %s (%s).", consequence, problem
            )
