"""How often the rules that were used keep each feature, when the rows are resampled."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.models.blas import one_thread
from workbench.runtime.memory import room_for
from workbench.runtime.progress import report_progress
from workbench.selection.procedure import Procedure, Stage
from workbench.selection.rowset import RowSet
from workbench.selection.rules.recommended import Recommended, TheRest
from workbench.selection.rules.thresholds import Pairs, Weak
from workbench.selection.state import StudyState


class Bootstrap:
    def __init__(self, study: StudyState) -> None:
        self._analysis, used = study.plain, Procedure.of(study)
        # A suggestion that the person left untaken is still what the rule would do.
        stages = tuple(replace(stage, spared=frozenset()) for stage in used.stages)
        self.is_hypothetical = not stages
        if not stages:
            rules = study.rules
            thresholds = Weak(rules.min_relevance), Pairs(rules.max_correlation)
            advice = (TheRest.under(rules),) if rules.recommends else thresholds
            stages = tuple(Stage(rule, frozenset(), frozenset()) for rule in advice)
        self.procedure = replace(used, stages=stages)
        design = self._analysis.design
        self._work = design.rows * (len(design.labels) + 10) ** 2
        self._searches = any(isinstance(rule, Recommended) for rule in self.procedure.rules)
        self.count = 50 if self._work >= 2e8 else 100 if self._searches else 200

    @property
    def is_quick(self) -> bool:
        """Whether the resamples take about a second or two, so that nobody needs to be asked."""
        slow = self._searches and (self._analysis.objective.refits or self._work > 2e6)
        slow |= self.procedure.has_aim
        return self._work < 2e7 and not slow

    @property
    def is_done(self) -> bool:
        return self._analysis.cache.peek(("stability", self.procedure)) is not None

    def keep_rates(self) -> pd.Series:
        key = "stability", self.procedure
        return self._analysis.cache.get(key, self._resampled)

    @one_thread()
    def _resampled(self) -> pd.Series:
        design, seed = self._analysis.design, self._analysis.seed
        random, kept, usable = np.random.RandomState(seed), np.zeros(len(design.names)), 0
        for done in range(1, self.count + 1):
            with room_for(self._analysis.bytes_to_repeat, "Resampling"):
                resample = design.take(design.outcome.sampling.resample(random))
                if resample.outcome.has_variation:
                    with closing(RowSet(resample, seed)) as rows:
                        kept[design.positions(self.procedure.run(rows).kept)] += 1
                    usable += 1
            if done % (self.count // 10) == 0:
                report_progress(done / self.count)
        return pd.Series(kept / max(usable, 1), index=list(design.names))
