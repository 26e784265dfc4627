"""Run one of the R scripts here on a matrix. Each prints its seconds, then its answers."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike


def run_r(package: str, matrix: ArrayLike) -> tuple[float, list[float]] | None:
    """None where R or the package is absent."""
    rscript = shutil.which("Rscript")
    if rscript is None:
        return None
    if subprocess.run([rscript, "-e", f"library({package})"], capture_output=True).returncode:
        return None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "matrix.txt"
        np.savetxt(path, matrix)
        script = Path(__file__).with_name(f"peer_{package}.R")
        printed = subprocess.check_output([rscript, script, path], text=True)
    seconds, *answers = map(float, printed.split())
    return seconds, answers
