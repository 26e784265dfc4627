"""The ranked attributes: how clearly the classes differ, beside the loss when each is shuffled."""

import altair as alt
import numpy as np
import pandas as pd

from charts.canvas import Label, at_spans, canvas, from_field, label_frame, label_layer
from charts.figure import Figure, cached_spec, source
from charts.palette import INK, MUTED

_ROW, _HEAD, _FOOT, _NAMES = 16, 34, 20, 125


def ranking_figure(ranking: pd.DataFrame) -> Figure:
    """`ranking` is indexed by name and has rank, evidence, bar, stands_out, reading and disagrees.

    With a model it also has loss_rise, loss_rise_low, loss_rise_high, needed and confirmed.
    """
    y = _HEAD + _ROW * (np.arange(len(ranking)) + 0.5)
    bottom = _HEAD + _ROW * len(ranking)
    checked = "loss_rise" in ranking
    width = 0.44 if checked else 0.96
    labels = [
        Label(0, at, f"{rank}. {name}", "left", dx=-_NAMES, size=12, bold=bold, pixels=_NAMES - 6)
        for at, rank, name, bold in zip(
            y,
            ranking["rank"],
            ranking.index,
            ranking["confirmed" if checked else "stands_out"],
            strict=True,
        )
    ]
    labels += [
        Label(0.485, at, "≠", size=15, bold=True) for at in y[ranking["disagrees"].to_numpy()]
    ]

    def heading(left: float, title: str, unit: str, ends: dict[float, str]) -> list[Label]:
        return [
            Label(left, 9, title, "left", size=12, bold=True, share=width + 0.02),
            Label(left, 24, unit, "left", size=11, share=width + 0.02),
            *(Label(x, bottom + 9, text) for x, text in ends.items()),
        ]

    evidence, bar = ranking["evidence"].clip(lower=0), ranking["bar"].iloc[0]
    most = max(evidence.max(), 2 * bar)
    limit = width * bar / most
    labels += heading(0, "Classes differ", "in standard errors", {0: "0", width: f"{most:.2g}"})
    labels.append(Label(limit, bottom + 9, "chance", "left", dx=-8))
    shared = {"y": y, "name": ranking.index, "reading": ranking["reading"]}
    details = [f"{value:.1f} standard errors; chance reaches {bar:.1f}" for value in evidence]
    differing = {"x": 0.0, "x2": width * evidence / most, "strong": ranking["stands_out"]}
    bars = [pd.DataFrame({**shared, **differing, "detail": details})]
    rules = [pd.DataFrame({"x": limit, "x2": limit, "y": _HEAD, "y2": [bottom + 2], "dash": 3})]
    if checked:
        losses = ranking[["loss_rise", "loss_rise_low", "loss_rise_high"]].to_numpy()
        low, high = min(losses.min(), 0), max(losses.max(), 1e-9)
        at = 0.53 + width * (losses - low) / (high - low)
        zero = 0.53 - width * low / (high - low)
        details = [f"loss rises by {a:.4f} (95%: {b:.4f} to {c:.4f})" for a, b, c in losses]
        rises = {"x": zero, "x2": at[:, 0], "strong": ranking["needed"], "detail": details}
        bars.append(pd.DataFrame({**shared, **rises}))
        rules.append(pd.DataFrame({"x": at[:, 1], "x2": at[:, 2], "y": y, "y2": y, "dash": 0}))
        ends = {zero: "0", 0.53 + width: f"{high:.2g}"} if zero < 0.9 else {zero: "0"}
        labels += heading(0.53, "Harm if shuffled", "held-out loss (95%)", ends)
    frames = {
        "bars": pd.concat(bars, ignore_index=True),
        "rules": pd.concat(rules, ignore_index=True),
        "labels": label_frame(labels),
    }
    description = f"Attributes in rank order: {', '.join(ranking.index)}."
    return Figure(_spec(bottom + _FOOT), frames, description)


@cached_spec
def _spec(height: int) -> alt.LayerChart:
    bars = source("bars").transform_calculate(
        y2="datum.y + 5", y="datum.y - 5", shade="datum.strong ? 0.95 : 0.35"
    )
    tooltip = [
        alt.Tooltip("name:N", title="Attribute"),
        alt.Tooltip("reading:N", title="Reading"),
        alt.Tooltip("detail:N", title="Value"),
    ]
    box = at_spans(fluid=True)
    return canvas(
        bars.mark_rect(fill=MUTED, opacity=from_field("shade")).encode(**box, tooltip=tooltip),
        source("rules")
        .mark_rule(
            color=INK, strokeWidth=1.2, strokeDash=alt.ExprRef("[3, datum.dash]"), aria=False
        )
        .encode(**box),
        label_layer(),
        height=height,
        left=_NAMES,
        right=10,
    )
