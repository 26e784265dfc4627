"""Which column is the id, the time and the label, and how each attribute is to be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from workbench.errors import WorkbenchError
from workbench.tables import Table, find_column


class Alignment(StrEnum):
    """What makes two ids' events fall in the same time step."""

    CLOCK = "clock"
    FROM_FIRST = "from first"
    FROM_LAST = "from last"


@dataclass(frozen=True)
class Roles:
    """Whatever is None is decided from the data, and the decision is noted."""

    id: str
    time: str
    label: str
    attributes: tuple[str, ...] | None = None
    positive: str | None = None
    # A column of attention from the person's own model.
    attention: str | None = None
    alignment: Alignment | None = None
    # Attributes whose values are names, though they look like numbers or like a scale.
    unordered: tuple[str, ...] = ()
    # The levels of an ordinal attribute or of a time in words, lowest first.
    orders: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    skip_incomplete: bool = False

    @property
    def reserved(self) -> dict[str, str]:
        """The columns that cannot be attributes, by role."""
        named = {"id": self.id, "time": self.time, "label": self.label}
        return named if self.attention is None else {**named, "attention": self.attention}

    def check(self, table: Table) -> None:
        taken: dict[str, str] = {}
        wanted = [*self.reserved.items(), *(("attribute", name) for name in self.attributes or ())]
        for role, name in wanted:
            find_column(table.frame.columns, name)
            if name in taken:
                raise WorkbenchError(
                    f"'{name}' has two roles, {taken[name]} and {role}. Give it only one."
                )
            taken[name] = role
