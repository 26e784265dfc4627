"""Asking step 1 for another setup."""

from dataclasses import replace
from typing import Any

from workbench.messages.notices import Answer
from workbench.selection import Options
from workbench.tables import answered
from workbench.tables.answers import for_sheet
from workbench.tables.changes import Change
from workbench.ui import state
from workbench.ui.drafts import Setup
from workbench.ui.widgets import bound, bound_number


def request(**changes: Any) -> None:
    """Ask for the setup on show, with these changes."""
    now = state.visit()
    now.request = replace((now.draft or now.work).setup, **changes)


def add_changes(*changes: Change, at: int | None = None, **more: Any) -> None:
    """After the others, or in place of the one `at` that position."""
    now = state.visit()
    setup = (now.draft or now.work).setup
    study = (now.draft or now.work).study
    if study and study.has_seen_response:
        now.seen.record(hash(setup.source), study)
    seen = tuple(now.seen.responses(hash(setup.source)))
    all_ = list(setup.changes)
    all_[slice(len(all_), None) if at is None else slice(at, at + 1)] = (
        replace(change, seen=seen) for change in changes
    )
    request(changes=tuple(all_), **more)


def another_response(name: str) -> Options:
    """The options on show, with what was said about this response if it has been the response."""
    now = state.visit()
    shown = now.draft or now.work
    earlier = _left_behind().get((shown.sheet, name))
    return shown.setup.options.with_response_of(earlier.options if earlier else Options())


def read_as(reading: dict[str, Any]) -> None:
    """Each sheet has its own answers, which are there again when the person returns to it."""
    now = state.visit()
    shown, sheet = now.draft or now.work, reading.get("sheet")
    if sheet == shown.setup.reading.get("sheet") or (sheet and sheet == shown.sheet):
        return request(reading=reading)
    for (read, _), setup in reversed(_left_behind().items()):
        if sheet in (read, setup.reading.get("sheet")):
            now.request = setup
            return None
    options = replace(shown.setup.options, dismissed=())
    return request(reading=for_sheet(reading, sheet), options=options, changes=())


def _left_behind() -> dict[tuple[str | None, str | None], Setup]:
    now = state.visit()
    if now.draft and now.draft.setup.source != now.work.setup.source:
        return {}
    key = now.work.sheet, now.work.setup.response
    return {other: now.shelf[other] for other in now.shelf if other != key} | {key: now.work.setup}


def answer(chosen: Answer) -> None:
    """Of a notice about the file, or about the study."""
    now = state.visit()
    setup = (now.draft or now.work).setup
    if isinstance(chosen.value, dict) and chosen.option == "options":
        others, more = dict(chosen.value), dict[str, Any]()
        options, change = setup.options, others.pop("change", None)
        if response := others.pop("response", None):
            options, more = another_response(response), {"response": response, "guessed": False}
        changes = change if isinstance(change, tuple) else (change,) * bool(change)
        options = options.answered(replace(chosen, value=others))
        request(options=options, changes=(*setup.changes, *changes), **more)
    elif isinstance(chosen.value, Change):
        add_changes(chosen.value)
    elif chosen.option in vars(setup.options):
        request(options=setup.options.answered(chosen))
    else:
        request(reading=answered(setup.reading, chosen))


def option(options: Options, name: str) -> dict[str, Any]:
    """Arguments for the widget that sets this option."""

    def change(value: Any) -> None:
        changed = replace(options, **{name: tuple(value) if isinstance(value, list) else value})  # type: ignore[arg-type]
        include = tuple(column for column in changed.include if column not in changed.ignore)
        request(options=replace(changed, include=include))

    value = getattr(options, name)
    if name == "seed":
        return bound_number("option_seed", value, change)
    return bound(f"option_{name}", list(value) if isinstance(value, tuple) else value, change)
