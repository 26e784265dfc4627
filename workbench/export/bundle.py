"""The downloads, singly or as one zip: the same from the app and from `--out`."""

import importlib
import io
import sys
import threading
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path, PurePosixPath

from workbench.errors import WorkbenchError
from workbench.export import renderer
from workbench.export.fitted import fitted_frame
from workbench.export.html import report_html
from workbench.export.images import Drawing, no_font_message
from workbench.export.latex import tables_tex
from workbench.export.r_script import r_script
from workbench.export.script import reproduce_script
from workbench.export.spreadsheet import csv_bytes
from workbench.export.subset import subset_frame
from workbench.export.summary import summary_text
from workbench.export.tall_workbook import tall_workbook
from workbench.export.workbook import results_xlsx
from workbench.figures import gallery
from workbench.inference.comparison import Comparison
from workbench.messages.wording import listed
from workbench.results.report import Report
from workbench.results.tables.records import coefficient_frame
from workbench.runtime import memory
from workbench.runtime.caching import cached_property
from workbench.storage.source import Source
from workbench.storage.study_file import DATA_FOLDER, JOINED_FOLDER, STUDY_FILE, study_json
from workbench.tables.changes import Join

# A larger workbook is slow to make and to open. The CSV is always there.
MOST_XLSX_CELLS = 1_000_000
_WAIT_FOR_FIGURES = "report.docx", "report.html"

Maker = Callable[[], bytes]


def warm_up() -> None:
    """What a server's first download would wait for, unless memory matters more than seconds."""
    if memory.is_scarce():
        return
    renderer.warm_up()
    for slow in ("scipy.stats", "workbench.export.word"):
        if slow not in sys.modules:
            # In the page's own thread, an import would hold up the person's next click.
            threading.Thread(target=importlib.import_module, args=(slow,)).start()


class Downloads:
    """Nothing is made until it is asked for."""

    def __init__(self, comparison: Comparison, source: Source) -> None:
        self.comparison, self.source, self.report = comparison, source, Report(comparison)
        self._supporting: list[Drawing] = []

    def documents(self) -> dict[str, Maker]:
        comparison, study, report = self.comparison, self.comparison.study, self.report
        files: dict[str, Maker] = {
            "report.docx": self._word,
            "report.html": lambda: report_html(
                report.document(), self.drawings, study.analysis.fingerprint
            ).encode(),
            "tables.tex": lambda: tables_tex(report.tables).encode(),
            "results.xlsx": lambda: results_xlsx(report),
            "subset.csv": lambda: csv_bytes(subset_frame(comparison)),
            "subset.xlsx": lambda: tall_workbook("subset", subset_frame(comparison)),
            "coefficients.csv": lambda: csv_bytes(coefficient_frame(comparison)),
            "fitted.csv": lambda: csv_bytes(fitted_frame(comparison)),
            "summary.txt": lambda: summary_text(report.document(whole_log=True)).encode(),
            "reproduce.py": lambda: reproduce_script(comparison).encode(),
            "reproduce.R": lambda: r_script(comparison).encode(),
            STUDY_FILE: lambda: study_json(study, self.source.sample).encode(),
        }
        if len(study.table.frame) * (len(study.kept_names) + 1) > MOST_XLSX_CELLS:
            del files["subset.xlsx"]
        return files

    def _word(self) -> bytes:
        from workbench.export.word import report_docx  # python-docx is slow to import

        return report_docx(self.report.document(), self._for_a_paper)

    @cached_property
    def _for_a_paper(self) -> list[Drawing]:
        return list(map(Drawing, gallery.for_a_paper(self.comparison)))

    @property
    def drawings(self) -> list[Drawing]:
        return list(self._each_drawing())

    def _each_drawing(self) -> Iterator[Drawing]:
        yield from self._for_a_paper
        made = []
        for drawing in self._supporting or map(Drawing, gallery.supporting(self.comparison)):
            made.append(drawing)
            yield drawing
        self._supporting = made

    def everything(self) -> dict[str, bytes]:
        """The figures are drawn in other processes, while this one makes the tables."""
        makers = self.documents()
        with ThreadPoolExecutor(2) as waiting:
            jobs = {drawing: waiting.submit(drawing.finish) for drawing in self._each_drawing()}
            made = {n: make() for n, make in makers.items() if n not in _WAIT_FOR_FIGURES}
            wait([jobs[drawing] for drawing in self._for_a_paper])
            word = self._word()
        figures = {}
        for drawing, job in jobs.items():
            png = job.result()
            figures[f"figures/{drawing.picture.name}.svg"] = drawing.svg.encode()
            if png:
                figures[f"figures/{drawing.picture.name}.png"] = png
        if self.font_note:
            figures["figures/missing-png.txt"] = f"{self.font_note}\n".encode()
        return {"report.docx": word, "report.html": makers["report.html"]()} | made | figures

    @property
    def font_note(self) -> str:
        """Which figures have no PNG, and why. Empty when all have one."""
        lacking = [drawing for drawing in self.drawings if drawing.missing_letters]
        if not lacking:
            return ""
        names = listed([drawing.picture.name for drawing in lacking], len(lacking))
        letters = "".join(dict.fromkeys("".join(drawing.missing_letters for drawing in lacking)))
        return f"{no_font_message(letters)} This concerns {names}."

    def zipped(self, with_data: bool = False) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, content in self.everything().items():
                is_packed = name.endswith((".png", ".xlsx", ".docx"))
                archive.writestr(name, content, zipfile.ZIP_STORED if is_packed else None)
            for path, data in self.data_files.items() if with_data else ():
                archive.writestr(path, data)
        return buffer.getvalue()

    @property
    def data_files(self) -> dict[str, bytes]:
        """The person's own, by their path in the zip."""
        files = [(DATA_FOLDER, self.source.name, self.source.data)] + [
            (f"{JOINED_FOLDER}{place}/", change.name, change.file)
            for place, change in enumerate(self.comparison.study.table.changes)
            if isinstance(change, Join)
        ]
        return {
            folder + PurePosixPath(name.replace("\\", "/")).name: data
            for folder, name, data in files
            if data is not None
        }

    def write(self, folder: Path, protect: Path | None = None) -> None:
        """`protect` is the input, which a download of the same name must not replace."""
        files = {folder / name: content for name, content in self.everything().items()}
        try:
            if protect and any(path.exists() and path.samefile(protect) for path in files):
                raise WorkbenchError(
                    f"Writing to '{folder}' would overwrite the input '{protect}'."
                )
            for path, content in files.items():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
        except OSError as problem:
            raise WorkbenchError(f"Cannot write to '{folder}': {problem.strerror}.") from None
