"""The answer to a question or a refusal that sets some of a study's options."""

import re

from workbench.messages.notices import Answer
from workbench.messages.wording import listed
from workbench.models.recoding import unused_name
from workbench.selection.preparation.cells import Cells
from workbench.tables.answers import offer, shell_word
from workbench.tables.changes import Derive, Recode, Where
from workbench.tables.formulas.syntax import spelt
from workbench.tables.formulas.writing import among
from workbench.tables.table import Table


def setting(label: str, purpose: str = "", **options: object) -> Answer:
    """An answer that sets these options of the study."""
    keyword = ", ".join(f"{name}={value!r}" for name, value in options.items())
    flags = []
    for name, value in options.items():
        if value is True:
            flags.append(f"--{name}")
            continue
        if name == "random" and isinstance(value, list):  # one flag takes them all
            flags.append(" ".join(["--random", *map(_word, value)]))
            continue
        several = [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else value
        for one in several if isinstance(several, list | tuple) else [several]:
            flags.append(f"--{name} {_word(one)}")
    return Answer(label, "options", options, " ".join(flags), keyword, purpose=purpose)


def _word(value: object) -> str:
    return f'"{value}"' if re.search(r"[^\w.=-]", str(value)) else str(value)


def changing(label: str, change: Derive | Where, **options: object) -> Answer:
    """An answer that changes the table, and then sets these options."""
    then = setting(label, "", **options)
    if isinstance(change, Derive):
        flag, call = (
            f"--derive {shell_word(change.title)}",
            f"derive({change.name!r}, {change.formula!r})",
        )
    else:
        flag, call = f"--where {shell_word(change.condition)}", f"where({change.condition!r})"
    keyword = " and ".join(filter(None, [call, then.keyword]))
    return Answer(
        label, "options", {**options, "change": change}, f"{flag} {then.flag}".strip(), keyword
    )


def without_levels(cells: Cells, name: str, levels: list[str]) -> list[Answer]:
    if not levels:
        return []
    condition = among(name, levels, cells.is_numeric(name), is_wanted=False)
    return [changing("Leave those rows out", Where(condition))]


def any_at_all(table: Table, name: str, label: str) -> Answer:
    """The yes/no model of whether a count is above zero."""
    new = unused_name(f"any {name}", list(table.kinds))
    return changing(label, Derive(new, f"{spelt(name)} > 0"), response=new, family="logistic")


def as_missing(table: Table, name: str, levels: list[str]) -> Answer:
    label = f"Treat {listed(levels)} as missing"
    if name in table.as_read.kinds and not any(name in step.makes for step in table.steps):
        return offer(label, "missing", {name: levels}, "treat that as missing")
    change = Recode(name, dict.fromkeys(levels))
    flag = f'--recode "{name}" ' + " ".join(f'"{level}="' for level in levels)
    return Answer(label, "changes", change, flag, f"recode({name!r}, {change.mapping!r})")
