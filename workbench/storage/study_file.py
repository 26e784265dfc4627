"""`study.json`: every decision and setting, and a fingerprint of the data. See docs/formats.md."""

import json
import math
import types
import typing
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass, replace
from enum import Enum
from typing import Any

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer
from workbench.models.transforms import TRANSFORMS
from workbench.selection import Action, Decision, Options, Reporting, RuleSettings, StudyState
from workbench.selection.decisions import FirstConfirmation
from workbench.selection.rules import rule_of
from workbench.storage import migrations
from workbench.storage.source import Source
from workbench.study import Study
from workbench.tables import READING_OPTIONS, Table, find_column, fingerprint
from workbench.tables.changes import CHANGES, Change, Join, changed

FORMAT = "feature-workbench-study"
VERSION = 3
# Where the zip of all downloads keeps the study and, on request, its data.
STUDY_FILE, DATA_FOLDER, JOINED_FOLDER = "study.json", "data/", "joined/"


class JoinedFileNeeded(WorkbenchError):
    """The study's own table is right, but one that it joined has not been given."""


@dataclass(frozen=True)
class SavedData:
    name: str
    sample: str | None
    fingerprint: str
    rows: int
    reading: Mapping[str, Any]
    # What was detected, so that a release that detects differently can still read the same table.
    detected: Mapping[str, Any]
    kinds: Mapping[str, str]


@dataclass(frozen=True)
class SavedStudy:
    data: SavedData
    changes: tuple[Change, ...]
    response: str
    options: Options
    rules: RuleSettings
    reporting: Reporting
    decisions: tuple[Decision, ...]
    undone: tuple[tuple[Decision, ...], ...]
    look: FirstConfirmation | None
    locked_late: bool
    explored: bool
    preselected: bool
    subsets: Mapping[str, tuple[str, ...]]
    groups: Mapping[str, str]
    display_names: Mapping[str, str]
    views: Mapping[str, Any]

    def to_json(self, indent: int | None) -> str:
        document = {"format": FORMAT, "version": VERSION, **vars(self)}
        return json.dumps(document, indent=indent, allow_nan=False, default=_plain)


# The fields that a Study and its file share by name.
_WORK = [
    f.name for f in fields(SavedStudy) if f.name not in ("data", "changes", "response", "options")
]


def study_json(study: StudyState, sample: str | None = None, indent: int | None = 1) -> str:
    table = study.table.as_read
    data = SavedData(
        table.name,
        sample,
        study.analysis.fingerprint,
        len(table.frame),
        table.options,
        table.settings,
        table.kinds,
    )
    work = {name: getattr(study, name) for name in _WORK}
    return SavedStudy(data, study.table.changes, study.response, study.options, **work).to_json(
        indent
    )


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Change):
        return {"change": value.tag} | {
            f.name: getattr(value, f.name) for f in fields(value) if f.compare
        }
    return vars(value) if is_dataclass(value) else value.item()


def parse_study(text: bytes | str) -> SavedStudy:
    try:
        document = json.loads(text, parse_constant=_finite, parse_float=_finite)
    except (ValueError, RecursionError):
        raise WorkbenchError(
            "This is not a study file, or it is damaged: it is not JSON."
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise WorkbenchError("This is not a study file. Choose a study.json that this app saved.")
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise WorkbenchError(
            f"This study file has format version {version}, from a newer Feature Workbench. This "
            f"one reads up to version {VERSION}: upgrade to open it."
        )
    if type(version) is not int or version < 1:
        raise _damaged("version")
    try:
        migrations.migrate(document, version)
    except KeyError as absent:
        raise _damaged(absent.args[0]) from None
    except TypeError:
        raise _damaged("study") from None
    try:
        saved: SavedStudy = _decode(SavedStudy, document, "study")
    except RecursionError:
        raise _damaged("changes") from None
    if set(saved.data.reading) - {option.name for option in READING_OPTIONS}:
        raise _damaged("reading")
    for decision in (*saved.decisions, *(one for batch in saved.undone for one in batch)):
        # What columns the changes make is known once there are data.
        if decision.feature not in saved.data.kinds and not saved.changes:
            raise _damaged("feature")
        if decision.action is Action.SCALE and decision.subject not in TRANSFORMS:
            raise _damaged("subject")
        try:
            rule_of(decision)
        except (KeyError, TypeError, WorkbenchError):
            raise _damaged("rule") from None
    return saved


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _damaged(where: str) -> WorkbenchError:
    return WorkbenchError(f"The study file is damaged: its entry '{where}' is missing or wrong.")


def _decode(kind: Any, value: Any, where: str) -> Any:
    """JSON as the annotated type, or a message that names the entry that does not fit."""
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if kind is Any:
        return value
    if origin is types.UnionType:
        for part in parts[:-1]:
            try:
                return _decode(part, value, where)
            except WorkbenchError:
                continue
        return _decode(parts[-1], value, where)
    if origin is tuple and isinstance(value, list):
        return tuple(_decode(parts[0], item, where) for item in value)
    if origin is Mapping and isinstance(value, dict):
        return {key: _decode(parts[1], item, where) for key, item in value.items()}
    if kind is Change:
        kind = CHANGES.get(str(value.get("change"))) if isinstance(value, dict) else None
        if kind is None:
            raise _damaged(where)
    if origin is None and is_dataclass(kind) and isinstance(value, dict):
        kept = (f for f in fields(kind) if f.compare)
        found = {f.name: _decode(f.type, value.get(f.name, ...), f.name) for f in kept}
        return kind(**found)  # type: ignore[operator]
    if isinstance(kind, type) and issubclass(kind, Enum) and value in [item.value for item in kind]:
        return kind(value)
    if type(value) is kind or (kind is float and type(value) is int):
        return value
    raise _damaged(where)


def reopen(saved: SavedStudy, source: Source) -> Study:
    """The saved study on the same data. Other data is refused."""
    table = _same_table(saved.data, source)
    table = changed(table, _with_joined_tables(saved.changes, source))
    decisions = (*saved.decisions, *(one for batch in saved.undone for one in batch))
    if any(decision.feature not in table.kinds for decision in decisions):
        raise _damaged("feature")
    event = migrations.event_as_saved(
        table, find_column(table.kinds, saved.response), saved.options.event
    )
    study = Study.under(table, saved.response, replace(saved.options, event=event))
    work = {name: getattr(saved, name) for name in _WORK}
    return migrations.with_known_sizes(replace(study, **work))


def _with_joined_tables(changes: Sequence[Change], source: Source) -> list[Change]:
    return [_found(one, source) if isinstance(one, Join) else one for one in changes]


def _found(join: Join, source: Source) -> Join:
    """The other table is known by its values, whatever its file is called now."""
    for file in (*source.beside, source):
        with suppress(WorkbenchError):
            other = file.read(join.reading)
            if fingerprint(other) == join.fingerprint:
                break
    else:
        raise JoinedFileNeeded(
            f"This study joined {join.what} to its table, so it needs that too, unchanged.",
            Answer("Give it", "join", flag="--join FILE"),
        )
    other = changed(other, _with_joined_tables(join.changes, source))
    return replace(join, other=other, file=None if file is source else file.data)


def _same_table(data: SavedData, source: Source) -> Table:
    try:
        table = source.read(data.reading)
        retyped = {n: kind for n, kind in data.kinds.items() if table.kinds.get(n, kind) != kind}
        if retyped:
            table = source.read(
                {**data.reading, "kinds": {**data.reading.get("kinds", {}), **retyped}}
            )
    except WorkbenchError as problem:
        difference = f"it cannot be read with the study's options. {problem}"
    else:
        if fingerprint(table) == data.fingerprint:
            return table
        if odd := set(table.kinds) ^ set(data.kinds):
            difference = f"only one of them has the column '{min(odd)}'."
        elif len(table.frame) != data.rows:
            difference = f"it has {len(table.frame):,} rows instead of {data.rows:,}."
        else:
            difference = "it has the same shape, but some values differ."
    raise WorkbenchError(
        f"'{source.name}' is different data from the '{data.name}' that this study was made "
        f"with: {difference}"
    )
