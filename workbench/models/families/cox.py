"""Cox regression for a censored time: hazard = baseline(t) · exp(Xb), with Efron's ties."""

from collections.abc import Callable
from dataclasses import replace
from types import MappingProxyType

import numpy as np
import pandas as pd

from workbench.messages import references
from workbench.messages.text import Cited, Level, Name, Text, listing
from workbench.messages.wording import counted, number, p_text
from workbench.models.arrays import Floats, Indices
from workbench.models.concordance import concordance
from workbench.models.design import Design
from workbench.models.diagnostics import (
    Check,
    CheckPlot,
    Diagnosis,
    bend_check,
    binned,
    fitted_rows,
    too_few_to_check,
)
from workbench.models.effect_scales import ratio
from workbench.models.families.base import Family, Score
from workbench.models.families.maximum import few_events_notes, unbounded_notes
from workbench.models.families.newton import Likelihood, information
from workbench.models.families.readout import EffectPlot, Readout, RowMarks
from workbench.models.families.row_predictions import ratio_columns
from workbench.models.fit import Fit
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.outcome import Outcome
from workbench.models.sampling.score_test import robust_score_p
from workbench.models.survival_curves import FollowUp, hazards_of, median_time
from workbench.models.targets import Rate
from workbench.models.transforms import LOG
from workbench.models.variables import Variable
from workbench.runtime.slicing import slices

# The least correlation of a term's residuals with time that counts as a change.
_NOTICEABLE = 0.05
_CELLS_AT_ONCE = 100_000


def _status(outcome: Outcome) -> Variable:
    """1 where the event happened at the row's time."""
    return outcome.roles["status"]


def entries_of(outcome: Outcome) -> Floats | None:
    return outcome.roles["entry"].values if "entry" in outcome.roles else None


def _time(value: float) -> str:
    return "not reached" if np.isnan(value) else number(value, ",.0f" if value >= 1000 else ".3g")


class Partial(Likelihood):
    """The l-th of d tied events sees the risk set less l / d of the tied rows' own risk."""

    intercepts = ()
    is_diagonal = False

    def __init__(
        self,
        outcome: Outcome,
        clock: Callable[[Floats], Floats] = np.asarray,
        also: Floats | None = None,
    ) -> None:
        """`clock` moves the rows' times. Each time in `also` is a stage too."""
        super().__init__(outcome)
        times, entries = clock(outcome.observed.values), entries_of(outcome)
        self.is_event = _status(outcome).values == 1
        self._event_times = np.union1d(times[self.is_event], times[:0] if also is None else also)
        # A row is at risk at the first `stage` event times.
        self._stages = np.searchsorted(self._event_times, times, "right")
        events = np.flatnonzero(self.is_event)
        self.events = events[np.argsort(times[events], kind="stable")]
        self._at = self._stages[self.events]
        self._ties = np.bincount(self._at, minlength=1)[self._at]
        # A row that stands for several events takes the middle one's place among the ties.
        counts = outcome.sampling.observations[self.events]
        before, tied = np.cumsum(counts) - counts, self._by_stage(self._at, counts)[self._at]
        before -= before[np.searchsorted(self._at, self._at)]
        self._gone, self._parts = (before + (counts - 1) / 2) / tied, counts / tied
        self._shares = self._by_stage(self._at, self.weights[self.events])[self._at] * self._parts
        # From the last stage back, with its events after its censored rows: a risk set is a head.
        self._order = np.argsort(-2 * self._stages + self.is_event, kind="stable")
        self._heads = np.cumsum(np.bincount(self._stages)[::-1])[::-1][self._at]
        self._outcome = outcome
        # A row that enters late is not at risk at the first `missed` event times.
        self._missed = None
        if entries is not None:
            self._missed = np.searchsorted(self._event_times, clock(entries), "right")
            self._by_entry = np.argsort(-self._missed, kind="stable")
            waiting = np.bincount(self._missed, minlength=len(self._event_times) + 1)
            self._waiting = np.cumsum(waiting[::-1])[::-1][self._at]

    def thinned(self, step: int) -> "Partial | None":
        few = self._outcome.take(np.arange(0, len(self.weights), step))
        return Partial(few) if self.is_event[::step].any() else None

    def _by_stage(self, stages: Indices, values: Floats) -> Floats:
        from scipy.sparse import csc_array

        count, rows = len(self._event_times) + 1, len(stages)
        if values.ndim == 1:
            return np.bincount(stages, values, count).astype(float)
        return np.asarray(
            csc_array((np.ones(rows), stages, np.arange(rows + 1)), (count, rows)) @ values
        )

    def _at_risk(self, values: Floats) -> Floats:
        """For each event, the sum over its risk set of `values`, whose last axis is the rows."""
        sums = np.zeros((*values.shape[:-1], 1 + values.shape[-1]))
        np.cumsum(values.take(self._order, axis=-1), axis=-1, out=sums[..., 1:])
        whole, untied = (sums.take(end, -1) for end in (self._heads, self._heads - self._ties))
        if self._missed is not None:
            np.cumsum(values.take(self._by_entry, axis=-1), axis=-1, out=sums[..., 1:])
        absent = self._elsewhere(sums) if self._missed is None else sums.take(self._waiting, -1)
        return np.asarray(whole - self._gone * (whole - untied) - absent)

    def _elsewhere(self, sums: Floats) -> Floats | float:
        """The part of each event's head that is not at risk with it."""
        return 0.0

    def _earlier(self, totals: Floats) -> Floats | float:
        """The part of each row's running total from before it was at risk."""
        return 0.0

    def _lowered(self, eta: Floats) -> Floats:
        """A risk set that is the difference of two totals cannot hold very small risks."""
        return np.asarray((eta - eta.max()).clip(min=-600 if self._missed is None else -25))

    def _accrued(self, values: Floats) -> Floats:
        """For each row, the sum of the events' `values` while it was at risk."""
        totals = np.cumsum(self._by_stage(self._at, values), axis=0)
        earlier = self._earlier(totals) if self._missed is None else totals[self._missed]
        sums = totals[self._stages] - earlier
        sums[self.events] -= self._by_stage(self._at, (self._gone * values.T).T)[self._at]
        return np.asarray(sums)

    def _risks(self, eta: Floats) -> Floats:
        return np.asarray(self.weights * np.exp(self._lowered(eta)))

    def start(self) -> Floats:
        return np.zeros(0)

    def deviance(self, parameters: Floats, eta: Floats) -> float:
        own = (self.weights * self._lowered(eta))[self.events].sum()
        return 2 * float(self._shares @ np.log(self._at_risk(self._risks(eta))) - own)

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        """The martingale residual, and the expected number of events."""
        risks = self._risks(eta)
        expected = risks * self._accrued(self._shares / self._at_risk(risks))
        return self.weights * self.is_event - expected, expected

    def hazards(self, eta: Floats) -> tuple[Floats, Floats]:
        """Each event's step in the hazard of the row with the largest η, and its variance."""
        totals = self._at_risk(self._risks(eta))
        return self._shares / totals, self._shares / totals**2

    def explained(self, deviance: Floats | float) -> Floats:
        """1 - exp(-χ² / events) (O'Quigley, Xu and Stare, 2005).

        A share of the partial deviance would shrink as the rows, and so the risk sets, grow.
        """
        return np.asarray(-np.expm1((deviance - self.null_deviance) / self._shares.sum()))

    def risk_set_means(self, eta: Floats, columns: Floats) -> Floats:
        risks, means = self._risks(eta), np.empty((columns.shape[1], len(self.events)))
        totals = self._at_risk(risks)
        for some in slices(len(means), _CELLS_AT_ONCE // len(risks)):
            np.divide(self._at_risk(risks * columns.T[some]), totals, out=means[some])
        return means.T

    def derivatives(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        (scores, expected), columns = self.row_derivatives(parameters, eta), matrix[:, 1:]
        means = self.risk_set_means(eta, columns)
        return scores @ columns, information(columns, expected) - information(means, self._shares)

    def roots(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        """By the design alone, since a row's expected events grow with its residual."""
        return np.asarray(matrix[:, 1:] * np.sqrt(self.weights)[:, None])

    def row_scores(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        return self.timed_scores(eta, matrix[:, 1:], np.ones(len(self.events)))

    def timed_scores(self, eta: Floats, columns: Floats, times: Floats) -> Floats:
        """Each row's score for the columns multiplied by a function of time, one for each event."""
        risks, means = self._risks(eta), self.risk_set_means(eta, columns)
        hazards = times * self._shares / self._at_risk(risks)
        scores = self._accrued(hazards[:, None] * means) - self._accrued(hazards)[:, None] * columns
        scores *= risks[:, None]
        tied_means = self._by_stage(self._at, means * self._parts[:, None])[self._at]
        own = (self.weights[self.events] * times)[:, None]
        scores[self.events] += own * (columns[self.events] - tied_means)
        return np.asarray(scores)

    def timed_information(self, eta: Floats, columns: Floats, times: Floats) -> Floats:
        """Between those columns and the plain ones."""
        risks, means = self._risks(eta), self.risk_set_means(eta, columns)
        expected = risks * self._accrued(times * self._shares / self._at_risk(risks))
        return np.asarray(columns.T * expected @ columns - means.T * (times * self._shares) @ means)


class Stratified(Partial):
    """The strata follow each other in time, and a risk set ends with its stratum."""

    def __init__(self, outcome: Outcome) -> None:
        self._units, self._count = outcome.sampling.units, outcome.sampling.unit_count
        exits = np.unique(outcome.observed.values)
        starts = np.asarray(np.arange(self._count) * (len(exits) + 1), dtype=np.float64)
        super().__init__(
            outcome,
            lambda times: starts[self._units] + np.searchsorted(exits, times, "right"),
            starts,
        )
        self._first = np.searchsorted(self._event_times, starts, "right")[self._units]
        later = len(self._units) - np.cumsum(np.bincount(self._units))
        self._later = later[self._units[self.events]]

    def thinned(self, step: int) -> None:
        return None

    def _elsewhere(self, sums: Floats) -> Floats:
        return np.asarray(sums.take(self._later, -1))

    def _earlier(self, totals: Floats) -> Floats:
        return np.asarray(totals[self._first])

    def _lowered(self, eta: Floats) -> Floats:
        """Every stratum's sums share one running total, which bounds how small a risk can be."""
        peaks = np.full(self._count, -np.inf)
        np.maximum.at(peaks, self._units, eta)
        return np.asarray((eta - peaks[self._units]).clip(min=-25))

    def roots(self, parameters: Floats, eta: Floats, matrix: Floats) -> Floats:
        means = self._outcome.sampling.by_unit(matrix[:, 1:]) / np.bincount(self._units)[:, None]
        return np.asarray(matrix[:, 1:] - means[self._units])

    def unit_deviances(self, eta: Floats) -> Floats:
        terms = (
            self._shares * np.log(self._at_risk(self._risks(eta))) - self._lowered(eta)[self.events]
        )
        return np.asarray(2 * np.bincount(self._units[self.events], terms, self._count))


class Cox(Family):
    name = "cox"
    title = "A time to an event (Cox)"
    method = Text(
        Cited("Cox regression", references.COX_1972),
        " with ",
        Cited("Efron's method for ties", references.EFRON_1977),
    )
    coefficient_scale = ratio("hazard ratio")
    score = Score("concordance", "concordance", chance=0.5, lowest=0.0)
    measure_labels = MappingProxyType({"concordance": "Concordance"})
    share = "variation explained"
    options, designs = ("status", "event", "entry"), ("within",)
    # A risk score differs between a subject's rows by construction.
    has_comparable_rows = False
    needs = MappingProxyType(
        {
            "status": "A time to an event needs the column that says whether the event happened "
            "at '{}'."
        }
    )

    def response(self, outcome: Outcome) -> Variable:
        """The log-rank score: 1 for an event, less the Nelson-Aalen hazard up to the row's time."""
        times, events, weights = outcome.observed, _status(outcome).values, outcome.row_weights
        entries = entries_of(outcome)
        distinct, stages, hazards = hazards_of(times.values, events, weights, entries)
        totals = np.append(0.0, np.cumsum(hazards))
        before = 0.0 if entries is None else totals[np.searchsorted(distinct, entries, "right")]
        return Variable(
            times.name,
            events - (totals[stages + 1] - before),
            title=f"the risk score of {times.name}",
            about="The risk score is high for an early event, and low for a long time without one.",
        )

    def likelihood(self, design: Design) -> Partial:
        return Partial(design.outcome)

    def fit_bytes(self, rows: int, columns: int) -> int:
        return rows * (64 * columns + 300)

    def scarcest(self, outcome: Outcome) -> tuple[int, str, str]:
        return int(outcome.tally()[1]), "event", ""

    def follow_up(self, outcome: Outcome) -> FollowUp:
        status = _status(outcome)
        return FollowUp(
            outcome.observed.values, status.values, entries_of(outcome), bool(status.lumped)
        )

    def row_columns(self, fit: Fit, held_out: Floats) -> dict[str, np.ndarray]:
        return ratio_columns(fit, held_out)

    def why_no_risks(self, outcome: Outcome) -> str:
        if (status := _status(outcome)).lumped:
            return (
                f"'{status.name}' has other kinds of event, which compete with this one. A risk "
                "that ignored them would be too high, so none is given. To predict any of them, "
                "merge them."
            )
        return ""

    def target(self, outcome: Outcome) -> Rate:
        """Events for each unit of the hazard that a row has lived through."""
        events = _status(outcome).values
        lived = (events - outcome.response.values).clip(min=1e-3)
        return Rate(events / lived, lived)

    def impossible(self, outcome: Outcome) -> dict[str, np.ndarray]:
        times = outcome.observed.values
        if entry := outcome.roles.get("entry"):
            return {f"before its entry '{entry.name}'": times < entry.values}
        return {"negative": times < 0}

    def sample_size(self, outcome: Outcome) -> int:
        return int(outcome.tally()[1])

    def measures(self, fit: Fit) -> dict[str, float]:
        outcome = fit.outcome
        share = self.held_out(outcome, fit.linear_predictor().round(11))[0]
        return {"concordance": share, "events": self.sample_size(outcome)}

    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        """A row censored at the time of an event outlived it."""
        is_event = _status(outcome).values == 1
        times, weights, rows = outcome.observed.values, outcome.row_weights, len(eta)
        if (entries := entries_of(outcome)) is not None:
            # A copy that is censored at the entry, with a negative weight, undoes earlier pairs.
            times, weights = np.append(times, entries), np.append(weights, -weights)
            is_event, eta = np.append(is_event, np.zeros(rows, dtype=bool)), np.tile(eta, 2)
        stages = 2 * np.unique(times, return_inverse=True)[1] + ~is_event
        share, influence = concordance(stages, -eta, weights, is_event)
        return share, influence.reshape(-1, rows).sum(axis=0)

    def notes(self, fit: Fit) -> list[Text]:
        few = few_events_notes(fit, self.sample_size(fit.outcome), "The event")
        return unbounded_notes(fit, "a level has no event") + few

    def coding_notes(self, outcome: Outcome) -> list[str]:
        status = _status(outcome)
        events, rows = self.sample_size(outcome), outcome.sampling.size
        return [
            f"'{outcome.observed.name}' is modelled as the time until '{status.name}' is "
            f"'{status.levels[1]}': {counted(events, 'event')}, and {rows - events:,} "
            "censored. Correlations are with the log-rank score, which is high for an early "
            "event and allows for censoring.",
            *filter(None, map(str, self.clauses(outcome))),
        ]

    def clauses(self, outcome: Outcome) -> list[Text]:
        status, found = _status(outcome), []
        if status.lumped:
            found.append(
                Text(
                    "Rows where ",
                    Name(status.name),
                    " is ",
                    listing([Text(Level(level)) for level in status.lumped], word="or"),
                    " count as censored, so the hazard is cause-specific: it is among those who "
                    "have had no kind of event yet.",
                )
            )
        if entry := outcome.roles.get("entry"):
            found.append(Text("Each row is at risk only after its ", Name(entry.name), "."))
        return found

    def described(self, outcome: Outcome) -> Text:
        """Without the sampling weights, like the rest of the description."""
        status, times, entries = _status(outcome), outcome.observed.values, entries_of(outcome)
        repeats, name = outcome.sampling.repeats, Name(outcome.observed.name)
        weights = np.ones(len(times)) if repeats is None else repeats
        if entries is None:
            length = median_time(times, 1 - status.values, weights)
            followed = f"the median follow-up (reverse Kaplan-Meier) was {_time(length)}"
        else:
            followed = f"the time at risk was {_time(float(weights @ (times - entries)))} in all"
        median = _time(median_time(times, status.values, weights, entries))
        caution = (
            " with every other status censored, which overstates the risk if one of them is a "
            "competing event"
        ) * bool(status.lumped)
        return Text("the Kaplan-Meier median of ", name, f" was {median}{caution}; {followed}")

    def diagnose(self, fit: Fit) -> Diagnosis | None:
        likelihood, eta = self.likelihood(fit.design), fit.linear_predictor()
        if (
            fit.unbounded is not None
            or len(np.unique(fit.outcome.observed.values[likelihood.events])) < 3
        ):
            return None
        residuals = likelihood.row_derivatives(fit.coefficients, eta)[0] / likelihood.weights
        rows = fitted_rows(fit, eta, residuals)
        count = self.sample_size(fit.outcome)
        few = few_events_notes(fit, count, "The event")
        verdict = str(few[0]) if few else f"There are {count / fit.rank:,.0f} events for each term."
        events = Check("events", "Events for each term", not few, verdict)
        bend = bend_check(fit, likelihood.row_derivatives, eta, rows)
        return Diagnosis(rows, (bend, _proportional_hazards(fit, likelihood, eta), events))

    def readout(self, outcome: Outcome) -> Readout:
        subject = Text("the hazard, relative to a row of averages,")
        return Readout(subject, self.coefficient_scale, transform=LOG, is_additive=True)

    def headline(self, outcome: Outcome) -> Readout:
        """With no mean to speak of, an effect is the ratio itself."""
        return replace(self.readout(outcome), subject=Text("the hazard ratio"))

    def effect_plot(self, outcome: Outcome) -> EffectPlot:
        return EffectPlot({"": self.readout(outcome)}, RowMarks.TICKS, "Hazard ratio")

    def equation(self, outcome: Outcome) -> str:
        return "The hazard, relative to a row of averages, is exp(S)."

    def subject(self, outcome: Outcome) -> Text:
        return Text(self.topic(outcome), " (measured by ", Name(outcome.observed.name), ")")

    def topic(self, outcome: Outcome) -> Text:
        status = _status(outcome)
        return Text("the time until ", Name(status.name), " is ", Level(status.levels[1]))


def _proportional_hazards(fit: Fit, likelihood: Partial, eta: Floats) -> Check:
    """Grambsch and Therneau's (1994) test of the Schoenfeld residuals against the rank of time."""
    from scipy.special import chdtrc

    columns, events = orthonormal_matrix(fit.design, fit.solution)[:, 1:], likelihood.events
    residuals = columns[events] - likelihood.risk_set_means(eta, columns)
    times, counts = fit.outcome.observed.values[events], fit.outcome.sampling.observations[events]
    residuals -= np.average(residuals, 0, counts)
    stages = np.unique(times, return_inverse=True)[1]
    tied = np.bincount(stages, counts)
    ranks = (np.cumsum(tied) - (tied + counts.sum()) / 2)[stages]
    ranks /= np.sqrt(counts @ ranks**2)
    inverse = np.linalg.pinv(information(residuals, counts / counts.sum()), hermitian=True)
    drift = counts * ranks @ residuals
    p = float(chdtrc(fit.rank, drift @ inverse @ drift))
    test = "Schoenfeld"
    if (sampling := fit.outcome.sampling).needs_sandwich:
        both = ranks, np.ones(len(ranks))
        scores = (likelihood.timed_scores(eta, columns, one) for one in both)
        cross, whole = (likelihood.timed_information(eta, columns, one) for one in both)
        p, test = robust_score_p(sampling, next(scores), next(scores), cross, whole), "robust test"
    if np.isnan(p):
        return Check("hazards", "Proportional hazards", True, too_few_to_check(fit))
    changes = residuals @ inverse @ fit.solution.inverse.T
    trends = np.abs(counts * ranks @ changes) / np.sqrt(counts @ changes**2).clip(min=1e-300)
    worst = int(trends.argmax())
    label = fit.slopes[worst].said
    off = p < 0.01 and trends[worst] > _NOTICEABLE
    verdict = (
        f"The hazard ratios change with time ({test} {p_text(p)}), most for '{label}'. Read "
        "that one as an average over the follow-up."
        if off
        else f"No change with time that matters was detected ({test} {p_text(p)})."
    )
    means = binned(pd.DataFrame({"fitted": times, "residual": changes[:, worst], "weight": counts}))
    guide = [(end, 0.0) for end in (times.min(), times.max())]
    plot = CheckPlot(
        means[["fitted", "residual"]].to_numpy(), guide, "Time", f"Change in the slope of {label}"
    )
    return Check("hazards", "Proportional hazards", not off, verdict, p, plot)
