"""Chunks: several features that the person holds in mind as one thing."""

from collections.abc import Sequence

from workbench.errors import WorkbenchError
from workbench.selection.decisions import Action, Decision, Step
from workbench.selection.state import StudyState


def naming_a_chunk(name: str, features: Sequence[str]) -> list[Decision]:
    if not name.strip() or len(features) < 2:
        raise WorkbenchError("A chunk needs a name and at least two features.")
    return _assigning(name.strip(), features, "known as one thing")


def dissolving_a_chunk(study: StudyState, name: str) -> list[Decision]:
    return _assigning("", study.chunks[name], f"no longer part of '{name}'")


def _assigning(chunk: str, features: Sequence[str], reason: str) -> list[Decision]:
    return [Decision(name, Action.CHUNK, Step.SIZE, reason, subject=chunk) for name in features]
