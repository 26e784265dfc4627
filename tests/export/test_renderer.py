import io
import json
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
import vl_convert
from PIL import Image

import workbench as wb
from tests.support.tables import linear
from workbench.export import renderer
from workbench.export.images import to_png, to_svg
from workbench.figures.effects import effects_figure
from workbench.figures.radviz import report_picture
from workbench.runtime import memory


@pytest.fixture
def own():
    own = renderer.Renderer()
    yield own
    own.rest()


def drawn(own, title="A"):
    spec = {"data": {"values": []}, "mark": "bar", "title": title}
    return own.call("vegalite_to_svg", json.dumps(spec))


def test_visitors_who_draw_at_once_get_their_own_figures(own):
    titles = [f"visitor {number} é中" for number in range(12)]
    with ThreadPoolExecutor(6) as pool:
        svgs = list(pool.map(lambda title: drawn(own, title), titles))
    assert [[title for title in titles if title in svg] for svg in svgs] == [[t] for t in titles]


def test_a_figure_that_fails_is_explained_and_the_next_is_drawn(own):
    with pytest.raises(wb.WorkbenchError, match="A figure could not be drawn: "):
        own.call("svg_to_png", "<svg")
    assert ">A<" in drawn(own)


def test_a_process_that_has_died_is_replaced(own):
    drawn(own)
    first = psutil.Process(own.pid)
    first.kill()
    first.wait(30)
    assert ">A<" in drawn(own)
    assert own.pid != first.pid


def test_a_process_that_dies_at_work_is_explained(own):
    with pytest.raises(wb.WorkbenchError, match="the program that draws it stopped"):
        own.call("no_such_function", "")
    assert ">A<" in drawn(own)


def test_its_memory_counts_until_it_has_been_idle_for_a_while(own, monkeypatch):
    drawn(own)
    pid = own.pid
    assert pid in memory.helpers
    monkeypatch.setattr(renderer, "IDLE_SECONDS", 0.05)
    drawn(own)
    deadline = time.monotonic() + 60
    while psutil.pid_exists(pid) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not psutil.pid_exists(pid)
    assert pid not in memory.helpers


def test_it_is_ended_before_anyone_is_refused_memory():
    renderer.svg_of('{"data": {"values": []}, "mark": "bar"}')
    pids = set(memory.helpers)
    assert pids and memory.reclaim()
    assert not any(map(psutil.pid_exists, pids))


def test_the_shortcuts_to_a_png_keep_its_look():
    study = wb.Study.start(linear(400), "y").recommend()
    for figure in (effects_figure(study.compare())[0], report_picture(study)[0]):
        svg = to_svg(figure)
        quick, plain = (
            np.asarray(Image.open(io.BytesIO(png)).convert("L").reduce(16), float)
            for png in (to_png(svg), vl_convert.svg_to_png(svg, scale=2))
        )
        assert np.abs(quick - plain).mean() < 0.1 * (255 - plain).mean()
