"""Makes or mends .venv, installs Feature Workbench there, and opens it.

Any Python from 3.8 on can run this file. With --dev it installs the test tools and opens nothing.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

SUPPORTED = "3.13", "3.12", "3.11", "3.14"
_PROBE = (
    "import ensurepip, sys, sysconfig;"
    "is_usual = sys.maxsize > 2**32 and not sysconfig.get_config_var('Py_GIL_DISABLED');"
    "print('%d.%d' % sys.version_info[:2] if is_usual else '')"
)


def is_suitable(python: list[str]) -> bool:
    """Whether it runs at all, and is one for which every dependency has a wheel."""
    try:
        said = subprocess.run([*python, "-c", _PROBE], capture_output=True, text=True, check=False)
    except OSError:
        return False
    return said.stdout.strip() in SUPPORTED


def suitable_python() -> list[str]:
    named = [[f"python{version}"] for version in SUPPORTED]
    launched = [["py", f"-{version}"] for version in SUPPORTED]
    for python in [[sys.executable], *named, *launched]:
        if is_suitable(python):
            return python
    raise SystemExit(
        f"Feature Workbench needs a 64-bit Python from {min(SUPPORTED)} to {max(SUPPORTED)} with "
        f"its venv module, and none was found. This one is {sys.version.split()[0]}. Install "
        f"Python {SUPPORTED[0]} from python.org and try again, or use uv as the README says."
    )


def ready_environment(root: Path) -> Path:
    """Its Python. An environment that an older or a removed Python made is made again."""
    folder = root / ".venv"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if is_suitable([str(python)]):
        return python
    maker = suitable_python()
    if (folder / "pyvenv.cfg").exists():
        print("Making .venv again, since its Python is gone or unsuitable.", flush=True)
        shutil.rmtree(folder)
    subprocess.run([*maker, "-m", "venv", str(folder)], check=True)
    return python


def install(root: Path, python: Path, has_tools: bool) -> None:
    """Only when the requirements have changed."""
    wanted = b"".join((root / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    digest = hashlib.sha256(wanted + os.fsencode(root)).hexdigest()
    stamp = root / ".venv" / ("tools-installed" if has_tools else "app-installed")
    if stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing. The first time takes a few minutes.", flush=True)
    target = ".[dev]" if has_tools else "."
    pip = [str(python), "-m", "pip", "install", "--quiet", "-r", "requirements.txt", "-e", target]
    if subprocess.call(pip, cwd=root):
        raise SystemExit("The installation failed, for the reason above. Run this again to retry.")
    stamp.write_text(digest)


def main(arguments: list[str]) -> int:
    root, has_tools = Path(__file__).resolve().parent, arguments == ["--dev"]
    python = ready_environment(root)
    install(root, python, has_tools)
    try:
        return 0 if has_tools else subprocess.call([str(python), "-m", "workbench", *arguments])
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
