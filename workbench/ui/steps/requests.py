"""Asking step 1 for another setup."""

from dataclasses import replace
from typing import Any

from workbench.messages.notices import Answer
from workbench.selection import Options
from workbench.tables import answered
from workbench.ui import state
from workbench.ui.widgets import bound


def request(**changes: Any) -> None:
    """Ask for the setup on show, with these changes."""
    now = state.visit()
    now.request = replace((now.draft or now.work).setup, **changes)


def answer(chosen: Answer) -> None:
    """Of a notice about the file, or about the study."""
    now = state.visit()
    setup = (now.draft or now.work).setup
    if isinstance(chosen.value, dict) and chosen.option == "options" and "response" in chosen.value:
        others = dict(chosen.value)
        response = others.pop("response")
        options = setup.options.for_another_response().answered(replace(chosen, value=others))
        request(response=response, guessed=False, options=options)
    elif chosen.option in ("options", *vars(setup.options)):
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
    return bound(f"option_{name}", list(value) if isinstance(value, tuple) else value, change)
