"""A study or its results as the output of a notebook's cell: a table and the main figure."""

from workbench.errors import WorkbenchError
from workbench.export.images import to_svg
from workbench.export.report import image_address, table_html
from workbench.export.templating import render
from workbench.figures.gallery import main_picture
from workbench.inference.comparison import Comparison
from workbench.results.findings import model_notes, nothing_found
from workbench.results.model_table import model_table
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
        notes=[*filter(None, [nothing_found(study)]), *model_notes(comparison)],
        table=table_html(model_table(comparison)),
        picture=picture,
        image=image_address(to_svg(picture.figure)),
    )
