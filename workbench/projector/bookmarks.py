"""A bookmark is a named view: everything needed to show it again without computing anything."""

from dataclasses import dataclass
from enum import StrEnum

from workbench.projector.arrays import Points
from workbench.projector.identity import Identity
from workbench.projector.layout import Layout
from workbench.projector.neighbours import Metric

LONGEST_NAME = 80
MOST_NEIGHBOURS = 1000
MOST_COMPARED_NEIGHBOURS = 100


class Marks(StrEnum):
    DOTS = "dots"
    LABELS = "labels"
    IMAGES = "images"


@dataclass(frozen=True)
class Camera:
    """Angles are in radians, and the pan in half-widths of the cloud of points."""

    yaw: float
    pitch: float
    zoom: float
    pan_x: float
    pan_y: float


@dataclass(frozen=True)
class Appearance:
    colour_by: str | None
    label_by: str
    marks: Marks
    metric: Metric
    neighbours: int


@dataclass(frozen=True, eq=False)
class Beside:
    """The right-hand picture of the side-by-side view: the same rows, on these features."""

    features: tuple[str, ...]
    layout: Layout


@dataclass(frozen=True, eq=False)
class Bookmark:
    name: str
    layout: Layout
    camera: Camera
    appearance: Appearance
    # The isolated points, or all of them. The layout may hold only a sample of these.
    shown: Points
    selection: Points
    # The point whose neighbours are listed.
    focus: int | None
    # Side by side, every position counts among the rows compared, which may be a sample.
    beside: Beside | None = None


@dataclass(frozen=True, eq=False)
class BookmarkSet:
    identity: Identity
    # Which of the page's sources the data came from, so that it can be opened again.
    source: str
    bookmarks: tuple[Bookmark, ...]
