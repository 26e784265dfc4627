"""Every figure of a finished study, with its caption."""

from dataclasses import dataclass

from charts.figure import Figure
from workbench.figures import features, grid, model, pairs, radviz, sizes, survival
from workbench.figures.effects import effects_figure
from workbench.figures.flow import flow_figure
from workbench.results.held_out import bootstrap_caption
from workbench.selection import checks
from workbench.selection.comparison import Comparison
from workbench.selection.settings import WIDE
from workbench.selection.stability import Bootstrap

_NONE_KEPT = "The strongest correlations with the response are no larger than chance gives."


@dataclass(frozen=True, eq=False)
class Picture:
    name: str
    # The key of the report's section that shows it.
    section: str
    figure: Figure
    caption: str


def main_picture(comparison: Comparison) -> Picture:
    if not comparison.study.kept_names:
        return Picture(
            "relevance", "answer", features.relevance_figure(comparison.study), _NONE_KEPT
        )
    figure, caption = model.coefficient_figure(comparison)
    return Picture("coefficients", "answer", figure, f"The estimates of each model. {caption}")


def for_a_paper(comparison: Comparison) -> list[Picture]:
    found = [main_picture(comparison)]
    if comparison.study.kept_names:
        found.append(Picture("effects", "answer", *effects_figure(comparison)))
    if curves := survival.survival_figure(comparison):
        found.append(Picture("survival", "answer", curves, survival.CAPTION))
    return [*found, Picture("flow", "methods", *flow_figure(comparison))]


def pictures(comparison: Comparison) -> list[Picture]:
    return for_a_paper(comparison) + supporting(comparison)


def supporting(comparison: Comparison) -> list[Picture]:
    """The checks, and the figures of the selection."""
    study = comparison.study
    if not study.kept_names:
        return []
    sampled, found = features.sample_note(study), []
    if diagnosis := checks.diagnose(study):
        figures = model.check_figures(study, diagnosis)
        found += [
            Picture(f"check-{check.key}", "checks", figures[check.key], f"{check.title}. {sampled}")
            for check in diagnosis.checks
            if check.key in figures
        ]
    bootstrap = Bootstrap(study)
    if bootstrap.is_quick:
        figure = model.stability_figure(study, bootstrap.keep_rates())
        found.append(Picture("stability", "checks", figure, bootstrap_caption(bootstrap)))

    strongest = (
        f"The {features.BARS_WHEN_WIDE} strongest features"
        if features.is_wide(study)
        else "Each feature"
    )
    shown = pairs.window(study, 0, None)[1]
    part = f" The first {WIDE} are drawn." if len(shown) < len(study.kept_names) else ""
    selection = {
        "relevance": (features.relevance_figure(study), f"{strongest} against the response."),
        "pairs": (
            pairs.matrix_figure(study, shown),
            f"Correlations among the kept features.{part}",
        ),
        "grid": grid.report_picture(study),
        "best-subsets": (
            sizes.best_subsets_figure(study),
            "The selection beside the best subset of each size.",
        ),
        "radviz": radviz.report_picture(study),
    }
    return found + [Picture(name, "log", *picture) for name, picture in selection.items()]
