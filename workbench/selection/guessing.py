"""A first guess at the response, which the person then confirms or changes."""

from workbench.tables import Kind, Table

_USUAL_NAMES = ("y", "response", "target", "outcome", "label")


def guess_response(table: Table) -> str:
    """A column with one of the usual names; otherwise the last one that can be a response."""
    usable = [name for name, kind in table.kinds.items() if kind in (Kind.NUMBER, Kind.YES_NO)]
    named = [name for name in usable if name.casefold() in _USUAL_NAMES]
    varying = (name for name in [*named, *reversed(usable)] if table.frame[name].nunique() > 1)
    return next(varying, list(table.kinds)[-1])
