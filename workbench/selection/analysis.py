"""All that is computed from the table, shared by every version of one study."""

import secrets

import numpy as np

from workbench.models.least_squares import strength
from workbench.models.least_squares.strength import signed_strength
from workbench.models.recoding import Recoding
from workbench.runtime.caching import cached_property
from workbench.runtime.memory import room_for
from workbench.selection.options import Options
from workbench.selection.preparation.frequencies import repeated
from workbench.selection.preparation.prepared import (
    Prepared,
    prepare,
    prepare_confirmation,
    recoded_preparation,
)
from workbench.selection.preparation.question import Question
from workbench.selection.preparation.questions import (
    LABEL_OBJECTION,
    questions_about,
    still_open,
)
from workbench.selection.rowset import Names, RowSet, without
from workbench.tables import Table, fingerprint


class Analysis(RowSet):
    """The rows are read once, here. Later clicks work on the factor."""

    def __init__(self, table: Table, response: str, options: Options) -> None:
        table = repeated(table, options)
        self.table, self.options = table, options
        with room_for(8 * table.frame.size + 50 * len(table.frame), "The study"):
            self.prepared = prepare(table, response, options)
        super().__init__(self.prepared.design, options.seed)
        self.correlation = strength.correlation(self.qr)
        self.token = secrets.token_hex(8)

    @cached_property
    def fingerprint(self) -> str:
        """Of the table as it was read."""
        return fingerprint(self.table.as_read)

    @cached_property
    def questions(self) -> list[Question]:
        """Those that the data raise, and that the person has not dismissed."""
        found = questions_about(self.table, self.options, self.prepared, self.relevance)
        return [question for question in found if question.key not in self.options.dismissed]

    @property
    def likely_groups(self) -> str:
        """A column that seems to label groups, while the person has not said whether it does."""
        found = (
            q.feature
            for q in self.questions
            if q.key.startswith("groups") and not self.options.has_groups
        )
        return next(found, "")

    @property
    def open_design(self) -> str:
        """Why no interval can be reported until a question about the design is answered."""
        return next((question.blocks for question in self.questions if question.blocks), "")

    @property
    def unsuitable(self) -> dict[str, str]:
        return {
            q.feature: q.objection
            for q in self.questions
            if q.objection and q.feature in self.names
        }

    def unsuitable_beside(self, focus: str | None) -> dict[str, str]:
        """A label or a recoding predicts a variable of interest all too well to be a confounder."""
        if focus is None:
            return self.unsuitable
        others = without(self.names, [focus])
        strengths = signed_strength(self.qr, self.positions([focus]), self.positions(others))[0]
        recoding = f"repeats '{focus}' in part or whole, which would leave that no estimate"
        labels = (q.feature for q in self.questions if q.key.startswith("groups"))
        return (
            {name: LABEL_OBJECTION for name in labels if name in others}
            | {n: recoding for n, r in zip(others, strengths, strict=True) if abs(r) > 1 - 1e-9}
            | self.unsuitable
        )

    def has_same_values(self, other: "Analysis") -> bool:
        """Whether a rule would see no difference between the two."""
        return (
            self.family.name == other.family.name
            and self.options.roles == other.options.roles
            and self.unsuitable == other.unsuitable
            and self.design.labels == other.design.labels
            and np.array_equal(self.prepared.rows, other.prepared.rows)
            and np.allclose(self.relevance, other.relevance, rtol=0, atol=1e-12)
        )

    def under(self, recoding: Recoding) -> "Analysis":
        """With the scales and merged levels of some decisions."""
        if not recoding:
            return self
        return self.cache.get(("under", recoding), lambda: _Recoded(self, recoding), most=2)

    def confirmation(self, names: Names) -> tuple[RowSet, Prepared]:
        """The locked rows, for these features. Nothing reads them before the person asks."""

        def compute() -> tuple[RowSet, Prepared]:
            locked = prepare_confirmation(self.table, self.options, self.prepared, names)
            return RowSet(locked.design), locked

        return self.cache.get(("confirmation", names), compute, most=1)


class _Recoded(Analysis):
    def __init__(self, plain: Analysis, wanted: Recoding) -> None:
        self._plain, self.table, self.options = plain, plain.table, plain.options
        done = wanted.possible_in(plain.design)
        with room_for(8 * plain.row_count * (len(done.scales) + 6), "The study"):
            rows = plain.recoded(done)
        RowSet.__init__(self, rows.design, plain.seed, rows.qr, rows)
        if done:
            # The search for the scales has already worked on these very rows.
            self.cache = rows.cache
        self.prepared = recoded_preparation(plain.prepared, wanted, done, rows.design)
        self.correlation = strength.correlation(self.qr)
        self.token = f"{plain.token}{hash(done) % 2**32:08x}"

    @cached_property
    def fingerprint(self) -> str:
        return self._plain.fingerprint

    @cached_property
    def questions(self) -> list[Question]:
        return still_open(self._plain.questions, self.design, self.options)
