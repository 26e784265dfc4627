"""What a study that was saved under an earlier edition of the reader is told."""

from workbench.messages.notices import Answer, Notice, Urgency
from workbench.messages.wording import counted, joined, listed
from workbench.tables.options import EDITION
from workbench.tables.table import Table

READ_ANEW = Answer(
    "Use the better reading", "edition", EDITION, flag="workbench select on the file"
)


def better_reading(then: Table, now: Table) -> list[Notice]:
    """A notice of how the present reading differs, if it does."""
    if then.kinds == now.kinds and then.frame.equals(now.frame):
        return []
    return [
        Notice(
            "This study was saved by an earlier release, so its data were read as they were then. "
            f"The present release reads them better: {joined(_differences(then, now))}.",
            (READ_ANEW,),
            Urgency.WARNING,
        )
    ]


def _differences(then: Table, now: Table) -> list[str]:
    found = []
    if len(now.frame) != len(then.frame):
        found.append(f"it finds {counted(len(now.frame), 'row')} instead of {len(then.frame):,}")
    if added := [name for name in now.kinds if name not in then.kinds]:
        found.append(f"it finds {listed(added, 3)} among the columns")
    shared = [name for name in now.kinds if name in then.kinds]
    if rekinded := [name for name in shared if now.kinds[name] is not then.kinds[name]]:
        changes = [f"'{n}' ({now.kinds[n]} instead of {then.kinds[n]})" for n in rekinded]
        found.append(f"it gives another kind to {joined(changes, 3)}")
    if found:
        return found
    if changed := [name for name in shared if not now.frame[name].equals(then.frame[name])]:
        return [f"the values or their order differ in {listed(changed, 3)}"]
    return [f"it leaves out {listed([name for name in then.kinds if name not in now.kinds], 3)}"]
