"""Every figure of a finished study, with its caption."""

from collections.abc import Iterator
from dataclasses import dataclass

from charts.figure import Figure
from workbench.figures import features, grid, pairs, radviz, sizes, survival
from workbench.figures.checks import check_figures, stability_figure
from workbench.figures.coefficients import coefficient_figure
from workbench.figures.effects import effects_figure
from workbench.figures.flow import flow_figure
from workbench.figures.levels import level_figures
from workbench.figures.performance import performance_figures
from workbench.inference import checks
from workbench.inference.comparison import Comparison
from workbench.inference.effects import effects_of
from workbench.inference.levels import compared_features
from workbench.inference.performance import performance
from workbench.inference.stability import Bootstrap
from workbench.results.sentences.held_out import bootstrap_caption
from workbench.results.tables.levels import why_not_compared
from workbench.selection import StudyState
from workbench.selection.settings import WIDE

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
    figure, caption = coefficient_figure(comparison)
    return Picture("coefficients", "answer", figure, f"The estimates of each model. {caption}")


def for_a_paper(comparison: Comparison) -> list[Picture]:
    study, found = comparison.study, [main_picture(comparison)]
    if study.is_shrunken and (held_out := performance(study)):
        drawn = performance_figures(study, held_out)
        found[:0] = [Picture(name, "answer", *parts) for name, parts in drawn.items()]
    if effects_of(comparison):
        found.append(Picture("effects", "answer", *effects_figure(comparison)))
    feature, by = compared_features(comparison.study)
    if feature and not why_not_compared(comparison, feature):
        drawn = level_figures(comparison, feature, None if by == feature else by)
        found += [Picture(name, "results", *parts) for name, parts in drawn.items()]
    if curves := survival.survival_figure(comparison):
        found.append(Picture("survival", "answer", curves, survival.CAPTION))
    return [*found, Picture("flow", "methods", *flow_figure(comparison))]


def pictures(comparison: Comparison) -> list[Picture]:
    return [*for_a_paper(comparison), *supporting(comparison)]


def supporting(comparison: Comparison) -> Iterator[Picture]:
    """One at a time, so that each can be drawn while the next is made."""
    study = comparison.study
    if study.kept_names:
        for name, figure, caption in _of_the_selection(study):
            yield Picture(name, "log", figure, caption)
        # Last, so that the others are being drawn during their slow import and their resampling.
        yield from _of_the_checks(study)


def _of_the_checks(study: StudyState) -> Iterator[Picture]:
    if diagnosis := checks.diagnose(study):
        figures, sampled = check_figures(study, diagnosis), features.sample_note(study)
        for check in diagnosis.checks:
            if check.key in figures:
                caption = f"{check.title}. {sampled}"
                yield Picture(f"check-{check.key}", "checks", figures[check.key], caption)
    bootstrap = Bootstrap(study)
    if bootstrap.is_quick:
        figure = stability_figure(study, bootstrap.keep_rates())
        yield Picture("stability", "checks", figure, bootstrap_caption(bootstrap))


def _of_the_selection(study: StudyState) -> Iterator[tuple[str, Figure, str]]:
    is_wide = features.is_wide(study)
    strongest = f"The {features.BARS_WHEN_WIDE} strongest features" if is_wide else "Each feature"
    yield "relevance", features.relevance_figure(study), f"{strongest} against the response."
    shown = pairs.window(study, 0, None)[1]
    part = f" The first {WIDE} are drawn." if len(shown) < len(study.kept_names) else ""
    yield "pairs", pairs.matrix_figure(study, shown), f"Correlations among the kept features.{part}"
    yield "grid", *grid.report_picture(study)
    yield "radviz", *radviz.report_picture(study)
    caption = "The selection beside the best subset of each size."
    yield "best-subsets", sizes.best_subsets_figure(study), caption
