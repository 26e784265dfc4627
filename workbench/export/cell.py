"""A study or its results as the output of a notebook's cell: a table and the main figure."""

from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.export.html import image_address, table_html
from workbench.export.images import to_svg
from workbench.export.templating import render
from workbench.figures.gallery import main_picture
from workbench.inference.comparison import Comparison
from workbench.results.findings import model_notes, nothing_found
from workbench.results.naming import Naming
from workbench.results.tables.models import model_table
from workbench.study import Study


def html(value: Study | Comparison) -> str:
    study = value if isinstance(value, Study) else value.study
    try:
        comparison = value.compare() if isinstance(value, Study) else value
    except WorkbenchError as problem:
        return render("cell.html.jinja", heading=repr(study), notes=[str(problem)], picture=None)
    picture = main_picture(comparison)
    return render(
        "cell.html.jinja",
        heading=repr(study),
        notes=[*filter(None, [nothing_found(study)]), *map(str, model_notes(comparison))],
        table=table_html(replace(model_table(comparison).named(Naming(study)), name="Table 2")),
        picture=picture,
        image=image_address(to_svg(picture.figure)),
    )
