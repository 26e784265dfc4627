"""Chunks: several features that the person holds in mind as one thing."""

from collections.abc import Sequence

from workbench.errors import WorkbenchError
from workbench.selection.decisions import Action, Decision, Step
from workbench.selection.study import Study


def name_chunk(study: Study, name: str, features: Sequence[str]) -> Study:
    if not name.strip() or len(features) < 2:
        raise WorkbenchError("A chunk needs a name and at least two features.")
    return _assign(study, name.strip(), features, "known as one thing")


def dissolve_chunk(study: Study, name: str) -> Study:
    return _assign(study, "", study.chunks[name], f"no longer part of '{name}'")


def _assign(study: Study, chunk: str, features: Sequence[str], reason: str) -> Study:
    return study.decide(
        Decision(f, Action.CHUNK, Step.SIZE, reason, subject=chunk) for f in features
    )
