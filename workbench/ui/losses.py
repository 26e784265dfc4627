"""What a person has put in, and how much of it a draft would discard."""

from collections import Counter
from collections.abc import Iterable, Mapping

from sample_data.catalogue import SAMPLES
from workbench.messages.wording import counted, joined
from workbench.selection import Options
from workbench.storage.study_file import SavedStudy
from workbench.study import Study
from workbench.ui.answers import reading_answers, study_answers
from workbench.ui.drafts import Draft, Setup

_MOST_NAMED = 3


def discarded(old: Draft, new: Draft, shelved: Iterable[Setup] = ()) -> str:
    """A sentence, or nothing if all of `old` lives on in `new`."""
    before, after = old.study, new.study
    assert before is not None
    assert after is not None
    is_same_data = old.setup.source == new.setup.source or (
        new.opened is not None and before.analysis.fingerprint == after.analysis.fingerprint
    )
    is_same_study = is_same_data and (old.sheet, before.response) == (new.sheet, after.response)
    lost = _pieces(before) - (_pieces(after) if is_same_study else Counter())
    lost += _names(before) - (_names(after) if is_same_data else Counter())
    parts = [counted(count, noun) for noun, count in Counter(n for n, _ in lost.elements()).items()]
    if before.groups and before.groups not in (after.groups, old.setup.source.groups()):
        parts.append("types of features")
    # A change of a setting is asked for. Other data, or a saved study, replaces them all unseen.
    if not is_same_data or (new.opened and new.opened is not old):
        setups = [old.setup, *([] if is_same_data else shelved)]
        kept = _settings(new.setup) if is_same_data else []
        gone = [text for setup in setups for text in _settings(setup) if text not in kept]
        if gone := list(dict.fromkeys(gone)):
            named = "; ".join(gone[:_MOST_NAMED]) + "; and others" * (len(gone) > _MOST_NAMED)
            parts.append(f"{counted(len(gone), 'setting')} ({named})")
    if not parts:
        return ""
    return f"This discards your {joined(parts)} about '{before.response}' in '{before.table.name}'."


def holds_work(saved: SavedStudy) -> bool:
    settings = *reading_answers(saved.data.reading), *study_answers(saved.options)
    return bool(settings or saved.changes or saved.groups or _pieces(saved) or _names(saved))


def _pieces(study: Study | SavedStudy) -> Counter[tuple[str, object]]:
    """Each under its noun. A decision's evidence is left out, since it changes with the data."""
    return Counter(
        [("decision", (d.feature, d.action, d.subject, d.reason)) for d in study.decisions]
        + [("saved subset", pair) for pair in study.subsets.items()]
        + [("confirmed model", study.look and study.look.kept)] * (study.look is not None)
    )


def _names(study: Study | SavedStudy) -> Counter[tuple[str, object]]:
    return Counter(("display name", pair) for pair in study.display_names.items())


def _settings(setup: Setup) -> list[str]:
    """Without those that came with the data."""
    source = setup.source
    usual = Options(**SAMPLES[source.sample].options) if source.sample else Options()
    reading: Mapping[str, object] = {} if source.preselected else setup.reading
    own = {one.text for one in study_answers(usual)}
    return (
        [change.title for change in setup.changes]
        + [one.text for one in reading_answers(reading)]
        + [one.text for one in study_answers(setup.options) if one.text not in own]
    )
