"""Every figure of a finished study, as SVG and PNG."""

import json
import re
from dataclasses import dataclass

from charts.figure import Figure
from workbench.export.figures import features, grid, model, pairs, radviz
from workbench.selection import checks, stability, subsets
from workbench.selection.comparison import Comparison
from workbench.selection.settings import WIDE

# XML allows no control characters, and a column's name may hold one.
_CONTROL = re.compile(r"\\\\|\\u00[01][0-9a-f]|\\[bf]")


@dataclass(frozen=True, eq=False)
class Picture:
    name: str
    # The key of the report's section that shows it.
    section: str
    figure: Figure
    caption: str


def to_svg(figure: Figure) -> str:
    import vl_convert

    spec = json.dumps({"background": "white", **figure.standalone()})
    spec = _CONTROL.sub(lambda found: found[0] if found[0] == "\\\\" else " ", spec)
    svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    # Vega numbers ids across the whole process, but the same study must give the same file.
    for index, name in enumerate(re.findall(r'<\w+ id="(\w+)"', svg)):
        svg = svg.replace(f'id="{name}"', f'id="part{index}"').replace(
            f"url(#{name})", f"url(#part{index})"
        )
    return svg


def to_png(svg: str) -> bytes:
    import vl_convert

    return vl_convert.svg_to_png(svg, scale=2)


def pictures(comparison: Comparison) -> list[Picture]:
    study = comparison.study
    analysis, sampled = study.analysis, features.sample_note(study)
    found = [Picture("coefficients", "coefficients", *model.coefficient_figure(comparison))]
    if diagnosis := checks.diagnose(study):
        figures = model.check_figures(study, diagnosis)
        found += [
            Picture(f"check-{check.key}", "checks", figures[check.key], f"{check.title}. {sampled}")
            for check in diagnosis.checks
        ]
    if (shares := stability.known_survival(analysis, study.rules)) is not None:
        caption = stability.describe(analysis, study.rules)
        found.append(
            Picture("stability", "validation", model.survival_figure(study, shares), caption)
        )

    strongest = (
        f"The {features.BARS_WHEN_WIDE} strongest features"
        if features.is_wide(study)
        else "Each feature"
    )
    shown = pairs.window(study, 0, None)[1]
    part = f" The first {WIDE} are drawn." if len(shown) < len(study.kept_names) else ""
    layout, kept = grid.default_layout(analysis), {subsets.CURRENT: study.kept_names}
    selection = {
        "relevance": (features.relevance_figure(study), f"{strongest} against the response."),
        "pairs": (
            pairs.matrix_figure(study, shown),
            f"Correlations among the kept features.{part}",
        ),
        "grid": (
            grid.grid_figure(study, layout, kept, grid.GridView()),
            "All candidates, ranked by relevance. Correlated ones lie close together.",
        ),
        "best-subsets": (
            radviz.size_figure(study),
            "The selection beside the best subset of each size.",
        ),
    }
    if len(study.kept_names) > 1:
        springs = radviz.Springs.of(study)
        order = radviz.best_order(study, springs)
        selection["radviz"] = (
            radviz.radviz_figure(study, springs, order),
            f"Radviz of {len(order)} kept features in their best found order; the plane's R² is "
            f"{springs.plane(order).r2:.2f}. {sampled}",
        )
    return found + [Picture(name, "log", *picture) for name, picture in selection.items()]
