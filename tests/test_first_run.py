import io
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import start
import workbench as wb
from tests.support.tables import usual
from workbench.export.bundle import Downloads
from workbench.storage.source import Source

ROOT = Path(start.__file__).parent


def test_an_environment_whose_python_is_gone_is_made_again(tmp_path):
    (tmp_path / ".venv").mkdir()
    for name in "pyvenv.cfg", "app-installed":
        (tmp_path / ".venv" / name).touch()
    python = start.ready_environment(tmp_path)
    assert subprocess.call([python, "-m", "pip", "--version"]) == 0
    assert not (tmp_path / ".venv" / "app-installed").exists()
    (kept := tmp_path / ".venv" / "kept").touch()
    assert start.ready_environment(tmp_path) == python
    assert kept.exists()


def test_with_no_suitable_python_it_says_which_to_install_and_removes_nothing(
    monkeypatch, tmp_path
):
    monkeypatch.setattr(start, "SUPPORTED", ("3.98", "3.99"))
    (tmp_path / ".venv").mkdir()
    (old := tmp_path / ".venv" / "pyvenv.cfg").touch()
    with pytest.raises(
        SystemExit, match=rf"{re.escape(sys.version.split()[0])}.*Python 3\.98 from"
    ):
        start.ready_environment(tmp_path)
    assert old.exists()


@pytest.mark.parametrize(
    ("system", "machine", "left_out"),
    [
        ("darwin", "x86_64", {"jax", "optax"}),
        ("darwin", "arm64", set()),
        ("linux", "x86_64", set()),
    ],
)
def test_jax_is_left_out_only_where_it_cannot_be_had(system, machine, left_out):
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    where = {"sys_platform": system, "platform_machine": machine}
    required = [Requirement(line) for line in lines if not line.startswith("#")]
    assert {r.name for r in required if r.marker and not r.marker.evaluate(where)} == left_out


def test_the_report_opens_as_a_current_word_document():
    comparison = wb.Study.start(usual("linear")[0], "y").compare()
    report = Downloads(comparison, Source("t.csv", b"")).documents()["report.docx"]()
    settings = zipfile.ZipFile(io.BytesIO(report)).read("word/settings.xml").decode()
    assert re.search(r'<w:zoom [^>]*w:percent="100"', settings)
    assert re.search(r'w:name="compatibilityMode"[^>]*w:val="15"', settings)
