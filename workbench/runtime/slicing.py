"""Long work is done a slice at a time, so that its temporary arrays stay small."""

from collections.abc import Iterator


def slices(count: int, step: int) -> Iterator[slice]:
    """They cover range(count), each with `step` items or fewer, and with one at the least."""
    step = max(step, 1)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))
