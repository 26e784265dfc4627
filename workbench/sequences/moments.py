"""Where in time the attention lies."""

from dataclasses import dataclass

import numpy as np

from workbench.sequences.arrays import Floats, Ints
from workbench.sequences.slices import Slice
from workbench.sequences.timeline import counted_back

# A moment is a focus when it gets this many times what even attention would give it.
_FOCUS = 1.25
# The last visit is named alone when it has this much of all the attention beyond an even share.
_MOSTLY = 2 / 3


@dataclass(frozen=True, eq=False)
class Moments:
    labels: tuple[str, ...]
    # Class (negative, positive) by moment.
    heat: Floats
    # What each moment would get, averaged over the classes, if all counted equally.
    even: Floats

    @property
    def excess(self) -> Floats:
        """The attention beyond an even share, at each moment that is a focus."""
        heat = self.heat.mean(axis=0)
        return np.where(heat > _FOCUS * self.even, heat - self.even, 0)


def moments(view: Slice, from_last: bool = False) -> Moments:
    """By time step, or by the number of rows before each id's last."""
    events, labels = view.events, view.step_labels
    place = events.step - view.first_step
    inside = (place >= 0) & (place < len(labels)) & np.isin(events.sequence, view.ids)
    if from_last:
        place, labels = counted_back(events.sequence)
    side = events.positive[events.sequence].astype(np.intp)

    def by_class(index: Ints, shares: Floats) -> Floats:
        sums = np.bincount(side[index] * len(labels) + place[index], shares, 2 * len(labels))
        return sums.reshape(2, -1) / view.class_sizes[:, np.newaxis]

    even = by_class(np.flatnonzero(inside), 1 / events.lengths[events.sequence[inside]])
    return Moments(labels, by_class(view.index, view.share), even.mean(axis=0))


def last_visits_in_focus(view: Slice) -> int:
    """How many of each id's last rows hold the attention; 0 if time steps describe it better."""
    by_step, back = moments(view).excess.sum(), moments(view, from_last=True).excess[::-1]
    if back[0] > 0 and back[0] >= _MOSTLY * max(by_step, back.sum()):
        return 1
    count = int(np.argmin(back > 0))
    return count if back[:count].sum() > 1.1 * by_step else 0


def read_moments(view: Slice) -> str:
    count = last_visits_in_focus(view)
    found = moments(view, from_last=count > 0)
    focus = np.flatnonzero(found.excess)[-count:]
    if not len(focus):
        return "No time step gets much more than an even share of the attention."
    if count:
        where = f"the last {'visit' if count == 1 else f'{count} visits'} of each id"
    else:
        runs = np.split(focus + view.first_step, np.flatnonzero(np.diff(focus) > 1) + 1)
        spans = [view.events.timeline.span(run[0], run[-1]) for run in runs]
        where = " and ".join(spans) if len(spans) <= 3 else f"{len(focus)} scattered time steps"
    return (
        f"Attention gathers on {where}: {found.heat.mean(axis=0)[focus].sum():.0%} of it, "
        f"against {found.even[focus].sum():.0%} if it were even."
    )
