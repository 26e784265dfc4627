"""The rows and features that step 5's picture reads."""

from dataclasses import dataclass

import numpy as np

from workbench.figures.features import MOST_POINTS
from workbench.layouts.radviz import scale_to_unit, standard_scores
from workbench.models.arrays import Floats, Indices
from workbench.runtime.caching import cached_property
from workbench.runtime.memory import room_for
from workbench.runtime.subsample import seeded_sample
from workbench.selection import StudyState
from workbench.selection.frames import single_column
from workbench.selection.rowset import Names

FEWEST_ANCHORS, MOST_ANCHORS = 3, 12
# The picture reads no more rows than this, so that a click takes as long on any table.
MOST_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class AnchorData:
    """The leading kept features, by relevance, in the rows that the picture reads."""

    names: Names
    # Positions in the study's design. All other row positions here count within these.
    rows: Indices
    values: Floats
    response: Floats
    # The response at mean 0 and variance 1.
    scores: Floats
    # The rows that are drawn whatever the arrangement.
    sample: Indices

    @classmethod
    def of(cls, study: StudyState) -> "AnchorData":
        analysis, seed = study.analysis, study.options.seed
        names = tuple(analysis.most_relevant(study.kept_names)[:MOST_ANCHORS])

        def compute() -> AnchorData:
            rows = seeded_sample(study.row_count, MOST_ROWS, seed)
            with room_for(24 * study.row_count + 64 * len(rows) * len(names), "Radviz"):
                columns = [single_column(study.variable(n), study.outcome)[rows] for n in names]
            response = np.asarray(study.outcome.response.values[rows], dtype=np.float64)
            sample = seeded_sample(len(rows), MOST_POINTS, seed)
            # By way of the unit scale, since the squares of a huge response would overflow.
            scores = standard_scores(scale_to_unit(response[:, None]).ravel(), len(rows))
            return cls(names, rows, np.array(columns).T, response, scores.astype(float), sample)

        return analysis.cache.get(("anchored", names), compute)

    @cached_property
    def decimals(self) -> int:
        """For three digits of the response's interquartile range, or its range where that is 0."""
        response = self.response[self.sample]
        spread = float(np.ptp(np.quantile(response, [0.25, 0.75])) or np.ptp(response))
        return 2 - int(np.floor(np.log10(spread or 1)))

    @property
    def codes(self) -> Indices:
        return self.response.astype(np.intp)

    def places(self, names: Names) -> list[int]:
        return [self.names.index(name) for name in names]
