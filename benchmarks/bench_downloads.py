"""The zip of all downloads."""

import io
import statistics
import time
import zipfile
from collections.abc import Callable, Iterator

import workbench as wb
from benchmarks.bench_study import synthetic
from benchmarks.timing import Row, require_agreement
from sample_data.catalogue import DEFAULT, SAMPLES
from workbench.export.bundle import Downloads
from workbench.selection.stability import Bootstrap
from workbench.storage.source import Source


def _seconds(start: Callable[[], wb.Study], source: Source, repeats: int) -> float:
    """Each turn has a new study, validated as step 6 does before anyone can click."""
    times = []
    for _ in range(repeats):
        study = start()
        comparison = study.compare()
        study.validate()
        before = time.perf_counter()
        archive = Downloads(comparison, source).zipped()
        times.append(time.perf_counter() - before)
        names = zipfile.ZipFile(io.BytesIO(archive)).namelist()
        require_agreement({"report.docx", "figures/flow.png"} <= set(names), "the zip's files")
    return statistics.median(times)


def rows() -> Iterator[Row]:
    sample = Source.of_sample(DEFAULT)

    def recommended() -> wb.Study:
        return wb.Study.start(sample.read({}), SAMPLES[DEFAULT].response).recommend()

    def resampled() -> wb.Study:
        study = recommended()
        Bootstrap(study).keep_rates()
        return study

    for when, start, repeats in (
        ("the first on a new server", recommended, 1),
        ("later ones", recommended, 3),
        ("once the Stability tab has been opened", resampled, 3),
    ):
        seconds = _seconds(start, sample, repeats)
        yield Row(f"All downloads, the default sample: {when}", seconds, "under 3 s", seconds < 3)

    frame = synthetic(100_000, 30).assign(y=lambda frame: frame["y"] > 0)
    seconds = _seconds(lambda: wb.Study.start(frame, "y").recommend(), Source("table.csv", b""), 1)
    yield Row("All downloads, logistic, 100,000 x 30", seconds, "under 8 s", seconds < 8)
