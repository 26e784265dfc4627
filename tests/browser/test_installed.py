"""The built wheel, installed away from the checkout, and the launcher that comes with it."""

import json
import os
import shutil
import subprocess
import sys

import psutil
import pytest
from playwright.sync_api import expect

from tests.support.server import ROOT, running_app
from tests.support.wizard import Wizard

PACKAGES = ("workbench", "charts", "sample_data")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder that holds the wheel's files. Its dependencies are this environment's."""
    folder = tmp_path_factory.mktemp("wheel")
    source, site = folder / "source", folder / "site"
    for name in PACKAGES:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    files = {path.relative_to(source) for name in PACKAGES for path in (source / name).rglob("*.*")}
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, source]
    subprocess.run(build, check=True, capture_output=True)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site]
    subprocess.run([*install, *folder.glob("*.whl")], check=True, capture_output=True)
    assert [file for file in files if not (site / file).exists()] == []
    return site


def test_the_installed_command_selects_and_writes(installed, tmp_path):
    environment = {**os.environ, "PYTHONPATH": str(installed)}

    def run(*command):
        return subprocess.run(
            command, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True
        ).stdout

    assert run(sys.executable, "-c", "import workbench; print(workbench.__file__)").startswith(
        str(installed)
    )
    command = installed / "bin" / "workbench"
    result = json.loads(
        run(command, "select", "--sample", "diabetes", "--auto", "--json", "--out", "out")
    )
    assert "body mass index" in result["kept"]
    assert "body mass index" in (tmp_path / "out" / "report.html").read_text()


def test_the_launcher_opens_the_themed_app_on_localhost_only(installed, browser, tmp_path):
    command = [installed / "bin" / "workbench", "--no-browser"]
    environment = {"PYTHONPATH": str(installed)}
    with running_app(command, cwd=tmp_path, env=environment) as (url, process):
        listening = [
            c for c in psutil.Process(process.pid).net_connections() if c.status == "LISTEN"
        ]
        assert listening
        assert {connection.laddr.ip for connection in listening} <= {"127.0.0.1", "::1"}
        wizard = Wizard(browser.new_page(), url)
        expect(wizard.main).to_contain_text("442 rows")
        expect(wizard.button("next")).to_have_css("background-color", "rgb(11, 110, 117)")
        wizard.page.close()
