"""The flow of rows and features from the table to the selected model."""

from charts.figure import Figure
from charts.flow import Box, flow_chart
from workbench.inference.comparison import Comparison
from workbench.messages.wording import counted
from workbench.results.flow import flow_stages


def flow_figure(comparison: Comparison) -> tuple[Figure, str]:
    """The figure and its caption."""
    steps = [
        (
            Box(stage.left, stage.reasons) if stage.left else None,
            Box(
                f"{counted(stage.rows, 'row')}, {counted(stage.features, 'feature')}",
                [stage.title] if stage.title else [],
            ),
        )
        for stage in flow_stages(comparison)
    ]
    caption = "The rows and features at the start, what left and why, and what remained."
    return flow_chart(steps), caption
