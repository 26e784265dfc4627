import json
import os
import threading
from pathlib import Path

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from workbench.runtime import memory

# Each worker has a core to itself, and threads that spin on a shared one are many times slower.
if "PYTEST_XDIST_WORKER" in os.environ:
    threadpool_limits(1, user_api="blas")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("WORKBENCH_REFERENCE_DATA")
    if not folder:
        pytest.skip("WORKBENCH_REFERENCE_DATA does not name the folder of reference files")
    return Path(folder)


@pytest.fixture(scope="session")
def reference(reference_data):
    """Results from R."""
    return json.loads((reference_data / "reference.json").read_text())


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skipped test is a failure, so that a missing browser or folder cannot pass."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def unbounded_memory(monkeypatch):
    """Running the app switches the limit on, and would count all that earlier tests left behind."""
    monkeypatch.setattr(memory, "_switched_on", threading.Event())
    monkeypatch.setenv("WORKBENCH_MEMORY_MB", "1000000")
