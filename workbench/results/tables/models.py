"""Table 2: each feature alone, the model with all features and the selected one, side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import pandas as pd

from workbench.inference.coefficient_estimates import estimate_of, joint_p, step_of
from workbench.inference.comparison import ALL, CONFIRMED, Comparison
from workbench.inference.estimate import Estimate
from workbench.inference.model import Coefficient, Model, counts_of
from workbench.messages.text import Text, Words
from workbench.messages.wording import percent
from workbench.models.block_test import wald_p
from workbench.results.digits import DASH, estimate_cell, measure_cell, p_cell
from workbench.results.document import Column, Line, Table
from workbench.results.naming import Naming, per_step
from workbench.results.tables.description import listed_features
from workbench.results.tables.footnotes import model_footnotes

ALONE, SELECTED = "Each feature alone", "Selected model"
_LABELS = ["feature", "level", "reference", "model"]
NUMBERS = ["estimate", "low", "high", "p", "adjusted_low", "adjusted_high"]
NUMBERS += ["reported_low", "reported_high", "reported_p"]


@dataclass(frozen=True, eq=False)
class _Panel:
    """The columns under one heading."""

    title: str
    # The model that estimates each feature.
    models: Mapping[str, Model]
    # None where each feature has a model of its own.
    whole: Model | None = None

    @property
    def absent(self) -> list[Words]:
        """For a feature with no model here. Alone, that means that it could not be fitted."""
        return self.padded("" if self.whole else DASH)

    def padded(self, estimate: Words = "", p: str = "") -> list[Words]:
        return [estimate, p]


def estimate_title(comparison: Comparison) -> str:
    scale = comparison.study.family.coefficient_scale
    return f"{scale.title} ({percent(comparison.reporting.level)} CI)"


def numbers_of(term: Coefficient, one: Estimate) -> dict[str, object]:
    """For a table's frame. Its cells show the last three."""
    values = one.value, *one.ordinary, term.p, *one.adjusted, *one.reported, one.p
    return dict(zip(NUMBERS, values, strict=True))


def model_table(comparison: Comparison) -> Table:
    study = comparison.study
    features, unlisted = listed_features(study)
    panels = _panels(comparison, features)
    writer = _Writer(comparison, panels)
    lines = []
    for block in comparison.after.fit.blocks:
        lines += writer.heading(block.name)
        lines += [line for name in features for line in writer.feature(name)]
    lines += [*writer.block(), *writer.interactions(), *writer.intercepts(), *writer.measures()]
    titles = estimate_title(comparison), "p"
    bare = study.family.coefficient_scale.title, ""
    columns = (
        Column(title, panel.title)
        for panel in panels
        for title in (bare if panel.whole and panel.whole.fit.shrinkage else titles)
    )
    has_gaps = any(DASH in line.cells[1:] for line in lines)
    return Table(
        Text(
            "Models of ",
            study.family.subject(study.outcome),
            ", by ",
            study.family.fitted_by(study.outcome),
        ),
        (Column("Feature", is_text=True), *columns),
        lines,
        (*model_footnotes(comparison, has_gaps), *unlisted),
        pd.DataFrame(
            writer.records,
            columns=[
                *_LABELS,
                *NUMBERS,
                *["outcome"] * any(b.name for b in comparison.after.fit.blocks),
            ],
        ),
    )


def _panels(comparison: Comparison, features: Sequence[str]) -> list[_Panel]:
    def of(title: str, model: Model) -> _Panel:
        return _Panel(title, dict.fromkeys(model.fit.design.by_name, model), model)

    study = comparison.study
    singles = {name: model for name in features if (model := comparison.alone(name))}
    panels = [_Panel(ALONE, singles)]
    if study.is_as_planned:
        return [
            *panels,
            of("Planned model", comparison.after),
            *[of(CONFIRMED, one) for one in filter(None, [comparison.confirmed])],
        ]
    if comparison.before and (study.dropped or study.shapes or study.is_shrunken):
        panels.append(of(ALL, comparison.before))
    title = SELECTED if study.is_selected or study.shapes or study.is_shrunken else ALL
    panels.append(of(title, comparison.after))
    return panels + ([of(CONFIRMED, comparison.confirmed)] if comparison.confirmed else [])


class _Writer:
    """Gives lines, and keeps the numbers behind them in `records`."""

    def __init__(self, comparison: Comparison, panels: list[_Panel]) -> None:
        self._comparison, self._study, self._panels = comparison, comparison.study, panels
        self._naming = Naming(self._study)
        self._outcome = ""
        self.records: list[dict[str, object]] = []

    def heading(self, outcome: str) -> list[Line]:
        """Starts the lines of one block of coefficients."""
        self._outcome = outcome
        label = f"{outcome} against {self._study.outcome.observed.levels[0]}" if outcome else ""
        return [_line(label, [p.padded() for p in self._panels], ruled=True)] * bool(outcome)

    def feature(self, name: str) -> Iterator[Line]:
        label = self._naming.modelled(name, unit=True) + per_step(step_of(self._study, name))
        levels, panels = self._study.variable(name).levels, self._panels
        if not levels:
            yield _line(label, [self._estimate(panel, name, label) for panel in panels])
            return
        # Beside an interaction, this test is at one level of the other. A plan has a better one.
        is_apart = self._study.options.planned and any(
            name in s and s[1:] for s in self._study.shapes
        )
        tested = [p for p in panels if levels[2:] and not (is_apart and p.whole)]
        yield _line(
            label, [self._test(p, label, [name]) if p in tested else p.padded() for p in panels]
        )
        yield _line(levels[0], [self._reference(p, name, levels[0]) for p in panels], indented=True)
        for level in levels[1:]:
            cells = [self._estimate(panel, name, label, level) for panel in panels]
            yield _line(level, cells, indented=True)

    def block(self) -> Iterator[Line]:
        comparison = self._comparison
        for term in comparison.block_terms(comparison.after):
            label, cells = self._naming.plain(term.feature), []
            for panel in self._panels:
                model = (
                    panel.whole if panel.whole in (comparison.after, comparison.confirmed) else None
                )
                own = comparison.block_terms(model) if model else []
                cells.append(
                    self._cells(panel, label, model, own[0]) if model and own else panel.padded()
                )
            yield _line(label, cells)

    def interactions(self) -> Iterator[Line]:
        for term in self._comparison.after.fit.design.terms:
            if term.features[1:]:
                label = " × ".join(map(self._naming.modelled, term.features))
                yield _line(label, [self._test(p, label, [term.name]) for p in self._panels])

    def intercepts(self) -> Iterator[Line]:
        for place, term in enumerate(self._comparison.after.shown_intercepts):
            label = term.term.strip("()")
            cells = [
                self._cells(p, label, p.whole, p.whole.intercepts[place]) if p.whole else p.padded()
                for p in self._panels
            ]
            yield _line(label, cells)

    def measures(self) -> Iterator[Line]:
        counts = counts_of(self._comparison.after.fit.design)
        found = [
            {
                one.label: measure_cell(one)
                for one in (p.whole.shown_measures if p.whole else counts)
            }
            for p in self._panels
        ]
        for place, label in enumerate(dict.fromkeys(chain(*reversed(found)))):
            cells = [
                p.padded(own.get(label, "")) for p, own in zip(self._panels, found, strict=True)
            ]
            yield _line(label, cells, ruled=not place)

    def _reference(self, panel: _Panel, name: str, level: str) -> list[Words]:
        if name not in panel.models:
            return panel.absent
        is_same = panel.models[name].fit.design.variable(name).levels[0] == level
        return panel.padded("Reference" if is_same else DASH)

    def _estimate(
        self, panel: _Panel, name: str, label: str, level: str | None = None
    ) -> list[Words]:
        if (model := panel.models.get(name)) is None:
            return panel.absent
        terms = model.fit.design.terms
        if curve := [term.name for term in terms if term.is_shape and term.features == (name,)]:
            return self._test(panel, label, [name, *curve], "Curve")
        reference = self._study.variable(name).levels[0] if level is not None else None
        # The confirmation rows may lack a level, or the reference.
        for term in model.terms:
            if (term.block, term.feature, term.level, term.reference) == (
                self._outcome,
                name,
                level,
                reference,
            ):
                return self._cells(panel, label, model, term)
        return panel.padded(DASH)

    def _cells(self, panel: _Panel, label: str, model: Model, term: Coefficient) -> list[Words]:
        one = estimate_of(self._comparison, model, term)
        labels = zip(_LABELS, (label, term.level, term.reference, panel.title), strict=True)
        self.records.append(dict(labels) | numbers_of(term, one) | {"outcome": term.block})
        if not one.is_known:
            return panel.padded(DASH)
        return panel.padded(estimate_cell(one), p_cell(one.p) * (not one.is_shrunken))

    def _test(self, panel: _Panel, label: str, terms: list[str], text: str = "") -> list[Words]:
        """One p value for all the columns of these terms."""
        model = panel.whole or panel.models.get(terms[0])
        if model is None or terms[0] not in model.fit.design.position:
            return panel.padded()
        ordinary, p = wald_p(model.fit, terms), joint_p(self._comparison, model, terms)
        self.records.append(
            {"feature": label, "model": panel.title, "p": ordinary, "reported_p": p}
        )
        return panel.padded(text, p_cell(p) * (not model.fit.shrinkage))


def _line(
    label: str, panels: list[list[Words]], indented: bool = False, ruled: bool = False
) -> Line:
    return Line((label, *(cell for panel in panels for cell in panel)), indented, ruled)
