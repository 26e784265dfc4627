"""What one visitor's vectors may cost. The defaults fit a small shared host."""

from workbench.runtime.limits import Limit

POINTS = Limit("WORKBENCH_PROJECTOR_MAX_POINTS", 100_000)
VALUES = Limit("WORKBENCH_PROJECTOR_MAX_VALUES", 10_000_000)
SPRITE_PIXELS = Limit("WORKBENCH_PROJECTOR_MAX_SPRITE_PIXELS", 4096 * 4096)
BOOKMARKS = Limit("WORKBENCH_PROJECTOR_MAX_BOOKMARKS", 20)
# Above these two, a seeded sample stands for the rest.
TSNE_POINTS = Limit("WORKBENCH_PROJECTOR_TSNE_POINTS", 10_000)
COMPARED_ROWS = Limit("WORKBENCH_PROJECTOR_COMPARED_ROWS", 10_000)
# For all visitors together. Further runs wait their turn.
TSNE_RUNS = Limit("WORKBENCH_PROJECTOR_TSNE_RUNS", 2)
# A run that nobody has asked about for this long has lost its visitor.
UNWATCHED_SECONDS = Limit("WORKBENCH_PROJECTOR_UNWATCHED_SECONDS", 30)


def check_size(points: int, dimensions: int) -> None:
    POINTS.check(points, "points")
    VALUES.check(points * dimensions, "values (points × dimensions)")
