"""`report.html`: one offline, printable file."""

import base64
from collections.abc import Mapping, Sequence

from workbench.export.templating import render
from workbench.figures.gallery import Picture
from workbench.results.outline import Results


def report_html(results: Results, pictures: Sequence[Picture], svgs: Mapping[str, str]) -> str:
    # As images, the figures can neither run anything nor clash over their ids.
    images = {name: base64.b64encode(svg.encode()).decode() for name, svg in svgs.items()}
    return render(
        "report.html.jinja",
        title=results.title,
        sections=results.sections,
        pictures=pictures,
        images=images,
        fingerprint=results.study.analysis.fingerprint,
    )
