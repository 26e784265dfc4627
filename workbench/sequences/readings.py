"""What the heat says, in a plain sentence. Nothing here claims a cause."""

import numpy as np

from workbench.sequences.arrays import Floats
from workbench.sequences.attention import Slice
from workbench.sequences.heat import step_heat
from workbench.sequences.labels import Classes
from workbench.sequences.levels import Levels
from workbench.sequences.values import quoted

# A step is a focus when it gets this many times what even attention would give it.
_FOCUS = 1.25


def read_levels(levels: Levels, lean: Floats, classes: Classes) -> str:
    """`lean` is, for each level, how much more of the positive class's attention it has."""
    outcome = classes.title(True)
    clear = np.abs(lean) >= 0.25 * lean.max()
    up, down = np.flatnonzero(clear & (lean > 0)), np.flatnonzero(clear & (lean < 0))
    down = down if len(down) else np.flatnonzero(lean < 0)
    if levels.ordered > 2 and max(up.max(), down.max()) < levels.ordered:
        if up.min() > down.max():
            return f"Higher values go with {outcome}."
        if up.max() < down.min():
            return f"Lower values go with {outcome}."
        return (
            f"No steady trend. {quoted([levels.labels[lean.argmax()]])} goes most with {outcome}."
        )
    strongest = [levels.labels[level] for level in sorted(up, key=lambda level: -lean[level])]
    return f"{quoted(strongest, 3)} {'goes' if len(up) == 1 else 'go'} with {outcome}."


def even_step_heat(view: Slice) -> Floats:
    """What each step would get, averaged over the classes, if every moment counted equally."""
    events = view.events
    weight = np.zeros(len(events.ids))
    sizes = view.class_sizes[events.positive[view.ids].astype(int)]
    weight[view.ids] = 0.5 / sizes / events.lengths[view.ids]
    even = np.bincount(events.step, weight[events.sequence], events.step_count)
    return even[view.first_step : view.last_step + 1].astype(float)


def read_moments(view: Slice) -> str:
    heat, even = step_heat(view).mean(axis=0), even_step_heat(view)
    focus = np.flatnonzero(heat > _FOCUS * even)
    if not len(focus):
        return "No time step gets much more than an even share of the attention."
    runs = np.split(focus + view.first_step, np.flatnonzero(np.diff(focus) > 1) + 1)
    spans = [view.events.timeline.span(run[0], run[-1]) for run in runs]
    where = " and ".join(spans) if len(spans) <= 3 else f"{len(focus)} scattered time steps"
    return (
        f"Attention gathers on {where}: {heat[focus].sum():.0%} of it, "
        f"against {even[focus].sum():.0%} if it were even."
    )
