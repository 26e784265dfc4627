"""`report.html`: one offline, printable file."""

import base64
from collections.abc import Mapping, Sequence

from workbench.export import summary
from workbench.export.templating import render
from workbench.figures.gallery import Picture
from workbench.selection.comparison import Comparison


def report_html(
    comparison: Comparison, pictures: Sequence[Picture], svgs: Mapping[str, str]
) -> str:
    # As images, the figures can neither run anything nor clash over their ids.
    images = {name: base64.b64encode(svg.encode()).decode() for name, svg in svgs.items()}
    return render(
        "report.html.jinja",
        title=summary.title(comparison),
        sections=summary.sections(comparison),
        pictures=pictures,
        images=images,
        fingerprint=comparison.study.analysis.fingerprint,
    )
