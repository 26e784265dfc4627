"""Keeping the rows that meet a condition, and leaving out single rows."""

from dataclasses import dataclass

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.text import Text
from workbench.messages.wording import counted, joined
from workbench.tables.changes.base import Change, Step, with_rows
from workbench.tables.formulas.evaluation import Evaluation
from workbench.tables.notes import rows_named
from workbench.tables.table import Table


@dataclass(frozen=True)
class Where(Change):
    tag, takes_rows = "where", True
    condition: str

    @property
    def title(self) -> str:
        return f"only the rows where {self.condition}"

    def _make(self, table: Table, strict: bool) -> tuple[Table, Step]:
        found = Evaluation(self.condition, table, strict)
        holds, condition = found.holds(), " ".join(self.condition.split())
        kept, total = np.flatnonzero(holds == 1), len(table.frame)
        if not len(kept):
            raise WorkbenchError(f"No row meets the condition {condition}, so none would be left.")
        remarks = []
        if blank := int(np.count_nonzero(np.isnan(holds))):
            causes = [
                f"{count:,} because of {why}" for why, count in found.blanks_by_cause().items()
            ]
            remarks.append(
                f"The condition has no value in {counted(blank, 'row')} of those left out"
                f"{', ' * bool(causes)}{joined(causes) or ', because of blanks'}."
            )
        return table if len(kept) == total else with_rows(table, kept), Step(
            self,
            Text(f"kept the {len(kept):,} of {counted(total, 'row')} where {condition}"),
            tuple(found.columns),
            remarks=tuple(remarks),
            chosen_by=tuple(name for name, by_value in found.columns.items() if by_value),
        )


@dataclass(frozen=True)
class LeaveOut(Change):
    """Rows that look wrong. The report gives the result with them too."""

    tag, takes_rows = "leave out", True
    # Their numbers in the file.
    rows: tuple[int, ...]
    reason: str
    # Where stacking has made several rows of each, a condition that picks among those.
    only: str = ""

    @property
    def _which(self) -> str:
        return f"{rows_named(sorted(self.rows))} of the file" + f", where {self.only}" * bool(
            self.only
        )

    @property
    def title(self) -> str:
        return f"without {self._which}" if self.rows else "without no row"

    def _make(self, table: Table, strict: bool) -> tuple[Table, Step]:
        if not (self.rows and self.reason.strip()):
            raise WorkbenchError("Leaving rows out needs the rows and a reason, for the report.")
        gone = np.isin(table.row_numbers, [row for row in self.rows if 0 < row < 2**62])
        if self.only:
            gone &= Evaluation(self.only, table, strict=False).holds() == 1
        if gone.all():
            raise WorkbenchError("No row would be left.")
        done = Text(f"left out {self._which} ({self.reason.strip().rstrip('.')})")
        return with_rows(table, np.flatnonzero(~gone)), Step(self, done)
