"""Where a study's data came from: a sample, or the bytes of a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from sample_data.catalogue import SAMPLES
from workbench.errors import WorkbenchError
from workbench.messages.notices import Notice
from workbench.messages.wording import listed
from workbench.tables import Table, as_table, read_table
from workbench.tables.options import FRAME_OPTIONS
from workbench.tables.sources import load


@dataclass(frozen=True)
class Source:
    """A sample has a name and no bytes."""

    name: str
    data: bytes | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()
    # Made by another page, from features that it picked by looking at the response.
    preselected: bool = False
    # Other files that came with it, among which a saved study finds those that it joined.
    beside: tuple["Source", ...] = field(default=(), compare=False)

    @classmethod
    def of_sample(cls, name: str) -> "Source":
        key = name.strip().lower().replace("_", "-").replace(" ", "-")
        if key not in SAMPLES:
            raise WorkbenchError(
                f"There is no sample '{name}'. Choose from {listed(list(SAMPLES))}."
            )
        return cls(key)

    @classmethod
    def of_file(cls, path: Path) -> "Source":
        return cls(path.name, load(path))

    @property
    def sample(self) -> str | None:
        return self.name if self.data is None else None

    def groups(self) -> Mapping[str, str]:
        return SAMPLES[self.name].groups() if self.sample else {}

    def read(self, options: Mapping[str, Any]) -> Table:
        if self.data is not None:
            table = read_table(self.data, name=self.name, **options)
            return table.with_notices(*map(Notice, self.notes))
        if unusable := [name for name in options if name not in FRAME_OPTIONS]:
            raise WorkbenchError(f"A sample is not a file, so {listed(unusable)} cannot apply.")
        sample = SAMPLES[self.name]
        table = as_table(sample.load(), self.name, **options)
        return replace(table, options=dict(options)).with_notices(Notice(f"Data: {sample.credit}"))
