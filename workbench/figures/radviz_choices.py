"""How the person wants the anchors of Radviz arranged. It is saved with the study."""

from dataclasses import dataclass
from enum import StrEnum

from workbench.figures.saved_views import S, read_view, texts, with_view
from workbench.selection import StudyState
from workbench.selection.rowset import Names


class Mode(StrEnum):
    ARRANGED = "arranged"
    PLAIN = "plain"
    MATRIX = "matrix"
    BY_HAND = "by hand"


@dataclass(frozen=True)
class RadvizChoices:
    mode: Mode = Mode.ARRANGED
    # By hand: the first anchors, and those of them that are flipped. Not all need still be kept.
    order: Names = ()
    flipped: Names = ()
    damaged: bool = False

    @classmethod
    def of(cls, study: StudyState) -> "RadvizChoices":
        return cls(**read_view(study, "radviz", {"mode": Mode, "order": texts, "flipped": texts}))

    def saved_in(self, study: S) -> S:
        view = {"mode": self.mode.value, "order": list(self.order), "flipped": list(self.flipped)}
        return with_view(study, "radviz", view)
