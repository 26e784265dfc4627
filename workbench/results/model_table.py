"""Table 2: each feature alone, the model with all features and the selected one, side by side."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from workbench.errors import WorkbenchError
from workbench.inference.comparison import Comparison
from workbench.inference.model import Coefficient, Model
from workbench.messages.wording import number, percent
from workbench.models.block_test import wald_p
from workbench.models.design import Design
from workbench.results.description_table import listed_features
from workbench.results.digits import DASH, minus, p_cell
from workbench.results.estimates import Shown, estimate_title, shows_adjusted, step_label
from workbench.results.footnotes import model_footnotes
from workbench.results.naming import Naming
from workbench.results.paper_table import Column, Line, PaperTable
from workbench.results.prose import Prose

ALONE, ALL = "Each feature alone", "All features"
SELECTED, CONFIRMED = "Selected model", "Confirmation rows"
_NUMBERS = ["feature", "level", "reference", "model", "estimate", "low", "high", "p"]


@dataclass(frozen=True, eq=False)
class _Block:
    """The columns under one heading."""

    title: str
    # The model that estimates each feature.
    models: Mapping[str, Model]
    # None where each feature has a model of its own.
    whole: Model | None = None
    is_adjusted: bool = False

    @property
    def absent(self) -> list[str]:
        """For a feature with no model here. Alone, that means that it could not be fitted."""
        return self.padded("" if self.whole else DASH)

    def padded(self, estimate: str = "", p: str = "", adjusted: str = "") -> list[str]:
        return [estimate, p, *[adjusted] * self.is_adjusted]


def _alone(comparison: Comparison, name: str) -> Model | None:
    try:
        return comparison.alone(name)
    except WorkbenchError:  # it does not converge
        return None


def model_table(comparison: Comparison) -> PaperTable:
    study, family = comparison.study, comparison.after.family
    features, unlisted = listed_features(study)
    blocks = _blocks(comparison, features)
    writer = _Writer(comparison, blocks)
    lines = [line for name in features for line in writer.feature(name)]
    lines += [*writer.interactions(), *writer.intercepts(), *writer.measures()]
    level = percent(comparison.reporting.level)
    titles = f"{estimate_title(family)} ({level} CI)", "p", f"Adjusted {level} CI"
    columns = (Column(title, block.title) for block in blocks for title in block.padded(*titles))
    has_gaps = any(DASH in line.cells[1:] for line in lines)
    return PaperTable(
        "Table 2",
        f"Models of {Prose(study).subject}, by {family.method}",
        (Column("Feature", is_text=True), *columns),
        tuple(lines),
        (*model_footnotes(comparison, has_gaps), *unlisted),
        pd.DataFrame(writer.records, columns=[*_NUMBERS, "adjusted_low", "adjusted_high"]),
    )


def _blocks(comparison: Comparison, features: Sequence[str]) -> list[_Block]:
    def of(title: str, model: Model, is_adjusted: bool = False) -> _Block:
        return _Block(title, dict.fromkeys(model.fit.design.by_name, model), model, is_adjusted)

    study = comparison.study
    singles = {name: model for name in features if (model := _alone(comparison, name))}
    blocks = [_Block(ALONE, singles)]
    if comparison.before and (study.dropped or study.shapes):
        blocks.append(of(ALL, comparison.before))
    title = SELECTED if study.is_selected or study.shapes else ALL
    blocks.append(of(title, comparison.after, shows_adjusted(comparison)))
    return blocks + ([of(CONFIRMED, comparison.confirmed)] if comparison.confirmed else [])


class _Writer:
    """Gives lines, and keeps the numbers behind them in `records`."""

    def __init__(self, comparison: Comparison, blocks: list[_Block]) -> None:
        self._study, self._family, self._blocks = comparison.study, comparison.after.family, blocks
        self._naming = Naming(self._study, quotes=False)
        self._intercepts = comparison.after.fit.intercepts
        self.records: list[dict[str, object]] = []

    def feature(self, name: str) -> Iterator[Line]:
        label = self._naming.modelled(name, unit=True) + step_label(self._study, name)
        levels = self._study.variable(name).levels
        if not levels:
            yield _line(label, [self._estimate(block, name, label) for block in self._blocks])
            return
        tests = [
            self._test(block, label, [name]) if levels[2:] else block.padded()
            for block in self._blocks
        ]
        yield _line(label, tests)
        references = [self._reference(block, name, levels[0]) for block in self._blocks]
        yield _line(levels[0], references, indented=True)
        for level in levels[1:]:
            cells = [self._estimate(block, name, label, level) for block in self._blocks]
            yield _line(level, cells, indented=True)

    def interactions(self) -> Iterator[Line]:
        for term in self._study.rowset.design.terms:
            if term.features[1:]:
                label = " × ".join(map(self._naming.modelled, term.features))
                yield _line(label, [self._test(b, label, [term.name]) for b in self._blocks])

    def intercepts(self) -> Iterator[Line]:
        """Beside ratios, an intercept would be read as one more ratio."""
        if self._family.ratio:
            return
        for place, name in enumerate(self._intercepts):
            label = name.strip("()")
            cells = [
                self._cells(b, label, b.whole.intercepts[place]) if b.whole else b.padded()
                for b in self._blocks
            ]
            yield _line(label, cells)

    def measures(self) -> Iterator[Line]:
        def texts(model: Model) -> dict[str, str]:
            labels = self._family.measure_labels.items()
            scores = {label: minus(number(model.measures[key], "z.3f")) for key, label in labels}
            # With weights or imputation, there is no one likelihood of the rows.
            has_aic = not (model.fit.design.outcome.weights or model.fit.between is not None)
            aic = {"AIC": minus(number(model.aic, ",.1f"))} if has_aic else {}
            return _counts(model.fit.design) | scores | aic

        rows = _counts(self._study.analysis.design)
        found = [texts(block.whole) if block.whole else rows for block in self._blocks]
        for label in found[-1]:
            cells = [
                b.padded(own.get(label, "")) for b, own in zip(self._blocks, found, strict=True)
            ]
            yield _line(label, cells, ruled=label == "Rows")

    def _reference(self, block: _Block, name: str, level: str) -> list[str]:
        if name not in block.models:
            return block.absent
        is_same = block.models[name].fit.design.variable(name).levels[0] == level
        return block.padded("Reference" if is_same else DASH)

    def _estimate(
        self, block: _Block, name: str, label: str, level: str | None = None
    ) -> list[str]:
        if (model := block.models.get(name)) is None:
            return block.absent
        terms = model.fit.design.terms
        if curve := [term.name for term in terms if term.is_shape and term.features == (name,)]:
            return self._test(block, label, [name, *curve], "Curve")
        reference = self._study.variable(name).levels[0] if level is not None else None
        # The confirmation rows may lack a level, or the reference.
        for term in model.terms:
            if (term.feature, term.level, term.reference) == (name, level, reference):
                return self._cells(block, label, term)
        return block.padded(DASH)

    def _cells(self, block: _Block, label: str, term: Coefficient) -> list[str]:
        shown = Shown.of(term, self._study)
        values = label, term.level, term.reference, block.title, shown.estimate, *shown.ci, term.p
        record: dict[str, object] = dict(zip(_NUMBERS, values, strict=True))
        if block.is_adjusted:
            record |= {"adjusted_low": shown.adjusted[0], "adjusted_high": shown.adjusted[1]}
        self.records.append(record)
        if math.isnan(term.estimate):
            return block.padded(DASH)
        adjusted = shown.digits.span(shown.adjusted) if term.feature else ""
        return block.padded(shown.text, p_cell(term.p), adjusted)

    def _test(self, block: _Block, label: str, terms: list[str], text: str = "") -> list[str]:
        """One p value for all the columns of these terms."""
        model = block.whole or block.models.get(terms[0])
        if model is None or terms[0] not in model.fit.design.position:
            return block.padded()
        p = wald_p(model.fit, terms)
        self.records.append({"feature": label, "model": block.title, "p": p})
        return block.padded(text, p_cell(p))


def _counts(design: Design) -> dict[str, str]:
    outcome, counts = design.outcome, {"Rows": design.rows}
    if outcome.status or outcome.event:
        counts["Events"] = int((outcome.status or outcome.observed).values.sum())
    if outcome.clusters:
        counts["Groups"] = outcome.group_count
    return {label: f"{count:,}" for label, count in counts.items()}


def _line(label: str, blocks: list[list[str]], indented: bool = False, ruled: bool = False) -> Line:
    return Line((label, *(cell for block in blocks for cell in block)), indented, ruled)
