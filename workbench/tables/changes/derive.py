"""A new column from a formula."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.messages.text import Name, Text
from workbench.messages.wording import counted, joined
from workbench.tables.changes.base import Change, Step, new_name, with_columns
from workbench.tables.formulas.evaluation import Evaluation
from workbench.tables.table import Table


@dataclass(frozen=True)
class Derive(Change):
    tag = "derive"
    name: str
    formula: str

    @property
    def title(self) -> str:
        return f"{self.name} = {self.formula}"

    def _make(self, table: Table, strict: bool) -> tuple[Table, Step]:
        name, found = new_name(self.name, table.kinds), Evaluation(self.formula, table, strict)
        formula, reads = " ".join(self.formula.split()), tuple(found.columns)
        made = with_columns(table, {name: found.value.cells(len(table.frame))})
        made = replace(made, descriptions={**table.descriptions, name: f"= {formula}"})
        done = Text("computed ", Name(name), f" as {formula}")
        return made, Step(self, done, reads, {name: reads}, tuple(_blanks(found, len(table.frame))))


def _blanks(found: Evaluation, rows: int) -> Iterator[str]:
    if blank := int(np.count_nonzero(found.value.blank)) * (rows if found.value.is_constant else 1):
        causes = [f"{count:,} because of {why}" for why, count in found.blanks_by_cause().items()]
        yield f"It is blank in {counted(blank, 'row')}{', ' * bool(causes)}{joined(causes)}."
