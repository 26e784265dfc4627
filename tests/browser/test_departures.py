"""What a visitor uploaded must leave a real server after they do."""

import sys
import time

import numpy as np
import pandas as pd

from tests.support.server import running_app
from tests.support.wizard import Wizard

# The app, with a witness that leaves a file behind when an upload's table is destroyed.
WITNESSED_APP = """
import weakref
from pathlib import Path

from workbench.ui import state
from workbench.ui.app import main

main()
table = state.visit().work.table
weakref.finalize(table.frame, Path(__file__).with_name(table.name + ".freed").touch)
del table
"""


def serving(folder, **env):
    (script := folder / "witnessed.py").write_text(WITNESSED_APP)
    return running_app([sys.executable, "-m", "streamlit", "run", str(script)], env=env)


def synthetic(name, rows):
    values = np.random.default_rng(0).normal(size=(rows, 4)).round(3)
    return name, pd.DataFrame(values, columns=list("abcy")).to_csv(index=False).encode()


def test_an_idle_host_frees_an_upload_once_its_visitor_has_been_away(browser, tmp_path):
    freed = tmp_path / "left.csv.freed"
    with serving(tmp_path, STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="1") as (url, _):
        with browser.new_page() as page:
            wizard = Wizard(page, url)
            wizard.upload(synthetic("left.csv", 300), until="left.csv: ")
            # Downloads and dialogs hold on to the data too.
            wizard.go("Model")
            page.get_by_role("link", name="Projector").click()
            page.get_by_role("button", name="Open your own").click()
            page.get_by_role("dialog").wait_for()
            page.wait_for_timeout(2000)
            assert not freed.exists()
        deadline = time.monotonic() + 60
        while not freed.exists() and time.monotonic() < deadline:
            time.sleep(0.1)
        assert freed.exists()


def test_nobody_is_refused_for_the_table_of_someone_who_has_just_left(browser, tmp_path):
    # Each table counts as 7 MB, and the timer would wait for an hour.
    limits = {"WORKBENCH_SHARED_MB": "10", "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "3600"}
    with serving(tmp_path, **limits) as (url, _), browser.new_page() as page:
        second = Wizard(page, url)
        with browser.new_page() as other:
            Wizard(other, url).upload(synthetic("first.csv", 80_000), until="first.csv: ")
            second.upload(synthetic("second.csv", 80_000), until="tables of other visitors")
            assert not (tmp_path / "first.csv.freed").exists()
        second.upload(synthetic("second.csv", 80_000), until="second.csv: ")
        assert (tmp_path / "first.csv.freed").exists()
