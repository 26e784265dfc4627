"""Renders the templates. HTML is escaped automatically; the scripts get only literals."""

from functools import cache
from typing import TYPE_CHECKING

from workbench.export.plain_text import printable, unbroken

if TYPE_CHECKING:
    from jinja2 import Environment


@cache
def _environment() -> "Environment":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("workbench.export"),
        autoescape=jinja2.select_autoescape(["html.jinja"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"printable": printable, "unbroken": unbroken}
    return environment


def render(template: str, /, **values: object) -> str:
    return _environment().get_template(template).render(**values)
