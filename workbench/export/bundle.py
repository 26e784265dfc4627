"""The downloads, singly or as one zip: the same from the app and from `--out`."""

import io
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath

from workbench.caching import cached_property
from workbench.errors import WorkbenchError
from workbench.export import images
from workbench.export.report import report_html
from workbench.export.script import reproduce_script
from workbench.export.spreadsheet import csv_bytes, xlsx_bytes
from workbench.export.subset import subset_frame
from workbench.export.summary import summary_text
from workbench.figures import gallery
from workbench.results.outline import Results
from workbench.results.tabulation import coefficient_frame
from workbench.selection.comparison import Comparison
from workbench.storage.source import Source
from workbench.storage.study_file import DATA_FOLDER, STUDY_FILE, study_json

# A workbook takes about 10 seconds for each million cells. The CSV is always there.
MOST_XLSX_CELLS = 1_000_000

Maker = Callable[[], bytes]


class Downloads:
    """Nothing is made until it is asked for."""

    def __init__(self, comparison: Comparison, source: Source) -> None:
        self.comparison, self.source, self.results = comparison, source, Results(comparison)

    def documents(self) -> dict[str, Maker]:
        comparison, study = self.comparison, self.comparison.study
        files: dict[str, Maker] = {
            "subset.csv": lambda: csv_bytes(subset_frame(comparison)),
            "subset.xlsx": lambda: xlsx_bytes(subset_frame(comparison), "subset"),
            "coefficients.csv": lambda: csv_bytes(coefficient_frame(comparison)),
            "summary.txt": lambda: summary_text(self.results).encode(),
            "report.html": lambda: report_html(self.results, self.pictures, self.svgs).encode(),
            "reproduce.py": lambda: reproduce_script(comparison).encode(),
            STUDY_FILE: lambda: study_json(study, self.source.sample).encode(),
        }
        if len(study.table.frame) * (len(study.kept_names) + 1) > MOST_XLSX_CELLS:
            del files["subset.xlsx"]
        return files

    @cached_property
    def pictures(self) -> list[gallery.Picture]:
        return gallery.pictures(self.comparison)

    @cached_property
    def svgs(self) -> dict[str, str]:
        return {picture.name: images.to_svg(picture.figure) for picture in self.pictures}

    def everything(self) -> dict[str, Maker]:
        files = self.documents()
        for name, svg in self.svgs.items():
            files[f"figures/{name}.svg"] = svg.encode
            files[f"figures/{name}.png"] = partial(images.to_png, svg)
        return files

    def zipped(self, with_data: bool = False) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, make in self.everything().items():
                archive.writestr(name, make())
            if with_data and self.source.data is not None:
                name = PurePosixPath(self.source.name.replace("\\", "/")).name
                archive.writestr(DATA_FOLDER + name, self.source.data)
        return buffer.getvalue()

    def write(self, folder: Path, protect: Path | None = None) -> None:
        """`protect` is the input, which a download of the same name must not replace."""
        files = {folder / name: make for name, make in self.everything().items()}
        try:
            if protect and any(path.exists() and path.samefile(protect) for path in files):
                raise WorkbenchError(
                    f"Writing to '{folder}' would overwrite the input '{protect}'."
                )
            for path, make in files.items():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(make())
        except OSError as problem:
            raise WorkbenchError(f"Cannot write to '{folder}': {problem.strerror}.") from None
