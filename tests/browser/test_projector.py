import io
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy.spatial.distance import cdist
from sklearn.decomposition import PCA

from sample_data import embeddings
from tests.support.server import settle

# Synthetic: a cross, whose principal components are its own axes, in this order.
CROSS = {
    "right": (8, 0, 0),
    "left": (-8, 0, 0),
    "top": (0, 4, 0),
    "bottom": (0, -4, 0),
    "front": (0, 0, 2),
    "<img src=x> **back**": (0, 0, -2),
}


class Projector:
    def __init__(self, page, motion="reduce"):
        self.page = page
        self.view = page.locator(".viewer").first
        self.canvas = self.view.locator("canvas")
        page.emulate_media(reduced_motion=motion)
        page.goto("/projector")
        self.shows(points=re.compile(r"\d"))

    def shows(self, **drawn):
        for name, value in drawn.items():
            wanted = value if isinstance(value, re.Pattern) else str(value)
            expect(self.view).to_have_attribute(f"data-{name}", wanted)

    def says(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()

    def box(self, label):
        return self.page.get_by_role("combobox", name=label, exact=True)

    def choose(self, label, option):
        settle(self.page)
        self.box(label).fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()

    def type(self, label, text):
        settle(self.page)
        self.page.get_by_role("textbox", name=label, exact=True).fill(text)
        self.page.keyboard.press("Enter")

    def place(self, right=0, down=0):
        self.canvas.scroll_into_view_if_needed()
        box = self.canvas.bounding_box()
        return box["x"] + box["width"] / 2 + right, box["y"] + box["height"] / 2 + down

    def drag(self, start, end, button="left"):
        self.page.mouse.move(*self.place(*start))
        self.page.mouse.down(button=button)
        self.page.mouse.move(*self.place(*end), steps=3)
        self.page.mouse.up(button=button)

    def drawn(self, what):
        """As of the next frame."""
        frames = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
        self.page.evaluate(frames)
        return self.canvas.evaluate(f"canvas => {what}")

    def camera(self):
        return json.loads(self.drawn("canvas.parentElement.dataset.camera"))

    def pixels(self):
        return self.drawn("canvas.toDataURL()")

    def download(self, name):
        settle(self.page)
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).click()
        return Path(started.value.path()).read_bytes()

    def table(self, name):
        return pd.read_csv(io.BytesIO(self.download(f"{name} (CSV)")))

    def give(self, label, name, content):
        settle(self.page)
        box = self.page.get_by_test_id("stFileUploader").filter(has_text=label)
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        box.locator("input").set_input_files(file)

    def give_cross(self, labels=tuple(CROSS)):
        self.page.get_by_role("button", name="Open your own").click()
        vectors = "\n".join("\t".join(map(str, vector)) for vector in CROSS.values())
        self.give("Vectors:", "cross.tsv", vectors.encode())
        self.says("Vectors: cross.tsv")
        self.give("Metadata", "labels.tsv", "\n".join(labels).encode())
        self.says("Metadata: labels.tsv")


@pytest.fixture
def projector(page):
    return Projector(page)


def test_click_a_point_isolate_its_neighbours_and_go_back(projector, page):
    projector.choose("Points", "Sample: digits")
    projector.shows(points=1797, axes=3)
    page.mouse.click(*projector.place(40, 20))
    projector.shows(selected=11)

    expect(projector.box("Point")).to_have_value(re.compile("point"))
    point = int(re.search(r"point (\d+)", projector.box("Point").input_value())[1]) - 1
    values = embeddings.digits().vectors.to_numpy()
    distances = cdist(values[[point]], values, "cosine")[0]
    nearest = np.argsort(distances)[:11]
    listed = projector.table("Neighbours")
    assert listed["point"].tolist() == (nearest[1:] + 1).tolist()
    np.testing.assert_allclose(listed["distance"], distances[nearest[1:]])

    projector.press("Isolate 11")
    projector.shows(points=11)
    expected = PCA(3).fit_transform(values[np.sort(nearest)])
    np.testing.assert_allclose(projector.table("Coordinates").iloc[:, -3:], expected, atol=1e-9)
    projector.press("Show all")
    projector.shows(points=1797, selected=11)


def test_the_opening_turn_stops_at_a_touch_and_never_starts_for_reduced_motion(page):
    projector = Projector(page, motion="no-preference")
    home = {"yaw": 0.5, "pitch": 0.3, "zoom": 1, "pan_x": 0, "pan_y": 0}
    expect(projector.view).not_to_have_attribute("data-camera", re.compile('"yaw":0.5,'))
    projector.press("Reset the view")
    projector.shows(turning="false")
    assert projector.camera() == home
    projector = Projector(page)
    assert projector.view.get_attribute("data-turning") == "false"
    assert projector.camera() == home


def test_rotate_pan_and_zoom_by_pointer_and_by_keyboard(projector, page):
    def changed(action):
        before, pixels = projector.camera(), projector.pixels()
        action()
        expect(projector.view).not_to_have_attribute(
            "data-camera", json.dumps(before, separators=",:")
        )
        assert projector.pixels() != pixels
        return {name for name, value in projector.camera().items() if value != before[name]}

    settle(page)
    assert changed(lambda: projector.drag((0, 0), (80, 30))) == {"yaw", "pitch"}
    assert changed(lambda: page.mouse.wheel(0, -200)) == {"zoom", "pan_x", "pan_y"}
    assert changed(lambda: projector.canvas.press("ArrowLeft")) == {"yaw"}
    assert changed(lambda: projector.canvas.press("Shift+ArrowUp")) == {"pan_y"}
    assert changed(lambda: projector.canvas.press("+")) == {"zoom"}
    projector.press("Pan")
    assert changed(lambda: projector.drag((0, 0), (50, 0))) == {"pan_x"}
    projector.shows(selected=0)


def test_uploaded_points_are_drawn_where_they_belong_with_their_images(projector, page):
    projector.give_cross()
    page.get_by_text("Images for the points").click()
    colours = np.zeros((3, 3, 3), np.uint8)
    colours[0, 2] = 255, 0, 255
    sheet = io.BytesIO()
    Image.fromarray(colours.repeat(4, 0).repeat(4, 1)).save(sheet, "PNG")
    projector.give("Sprite sheet", "sheet.png", sheet.getvalue())
    projector.says("Sprites: sheet.png")
    projector.press("Open vectors")
    projector.shows(points=6)
    projector.press("2D", "radio")
    projector.shows(axes=2)

    # The cross is twice as wide as high, and fills the view up to a margin of 30 pixels.
    arm = projector.canvas.bounding_box()["width"] / 2 - 30
    middle = f"canvas.width / 2, canvas.height / 2 - {arm / 2}"
    assert projector.drawn(f"[...canvas.getContext('2d').getImageData({middle}, 1, 1).data]") == [
        255,
        0,
        255,
        255,
    ]
    page.mouse.move(*projector.place())
    expect(projector.view.locator(".tip")).to_have_text("<img src=x> **back**")
    page.mouse.click(*projector.place(arm, 0))
    expect(projector.box("Point")).to_have_value("right (point 1)")

    projector.drag((0, 0), (0.6 * arm, 0), button="right")
    projector.says("Isolate 4")
    assert projector.table("Selection")["point"].tolist() == [3, 4, 5, 6]


def test_a_region_in_3d_is_a_sphere(projector, page):
    projector.give_cross()
    projector.press("Open vectors")
    projector.shows(points=6, axes=3)
    settle(page)
    # Seen along the long arm, "left" and "right" hide in the middle but are far from "top".
    projector.drag((0, 0), (-(np.pi / 2 - 0.5) / 0.008, -0.3 / 0.008))
    radius = 0.46 * projector.canvas.bounding_box()["height"]
    projector.press("Select")
    projector.drag((0, -radius / 2), (0.7 * radius, -radius / 2))
    projector.says("Isolate 3")
    assert projector.table("Selection")["point"].tolist() == [3, 5, 6]


def test_bad_input_names_its_cause_and_the_view_stays(projector, page):
    projector.choose("Points", "Sample: cars")
    projector.shows(points=392)
    projector.type("Search", "no such car")
    projector.says("Nothing in the column 'name' contains 'no such car'")
    projector.type("Search", "vw pickup")
    projector.shows(selected=11)
    projector.press("Custom axes", "radio")
    projector.says("392 points along chosen directions")
    settle(page)
    before = projector.pixels()

    projector.choose("For text that", "Pattern")
    projector.type("X to", "(")
    projector.says("'(' is not a valid pattern")
    projector.give_cross(labels=["one", "two"])
    projector.press("Open vectors")
    projector.says("There are 6 vectors but 2 rows of metadata")
    projector.shows(points=392, selected=11)
    assert projector.pixels() == before


def test_another_visitor_steps_through_saved_bookmarks(projector, page):
    def add(name):
        projector.type("Name this view", name)
        projector.press("Add bookmark")
        expect(projector.box("Bookmark")).to_have_value(name)
        page.mouse.move(0, 0)
        settle(page)
        return projector.camera()

    projector.choose("Points", "Sample: cars")
    projector.shows(points=392)
    page.get_by_text("Bookmarks", exact=True).click()
    projector.drag((0, 0), (70, 25))
    turned = add("Every car")
    projector.type("Search", "toyota")
    projector.press("Isolate 25")
    projector.press("t-SNE", "radio")
    projector.says("Run again")
    projector.says("perplexity 8 (lowered from 30")
    projector.choose("Point", "toyota corona mark ii (point 15)")
    projector.shows(selected=11)
    projector.press("Zoom in")
    zoomed = add("**Toyotas**")
    coordinates = projector.table("Coordinates").iloc[:, -3:]
    saved = json.loads(projector.download("Save to a file"))

    # A mark that recomputing would wipe out.
    saved["bookmarks"][1]["summary"] = "Straight from the file."
    page.evaluate("sessionStorage.clear(); localStorage.clear()")
    other = Projector(page)
    page.get_by_text("Bookmarks", exact=True).click()
    other.give("Load a bookmark", "newer.json", json.dumps({**saved, "version": 2}).encode())
    other.says("This bookmark file is version 2")
    elsewhere = {**saved, "data": {**saved["data"], "checks": [0] * 6}}
    other.give("Load a bookmark", "other.json", json.dumps(elsewhere).encode())
    other.says("These bookmarks belong to other data")
    other.give("Load a bookmark", "bookmarks.json", json.dumps(saved).encode())
    other.shows(points=392, selected=0)
    assert other.camera() == turned
    other.press("Next")
    other.shows(points=25, selected=11)
    other.says("Straight from the file.")
    assert other.camera() == zoomed
    np.testing.assert_allclose(other.table("Coordinates").iloc[:, -3:], coordinates, rtol=1e-6)


def test_tsne_can_be_stopped_while_another_visitor_works(projector, page):
    second = Projector(page.context.new_page())
    second.page.get_by_role("button", name="Open your own").click()
    # Synthetic, and slow enough in 3D that the run cannot end first.
    noise = io.BytesIO()
    np.save(noise, np.random.default_rng(0).normal(size=(10_000, 10)))
    second.give("Vectors:", "noise.npy", noise.getvalue())
    second.press("Open vectors")
    second.shows(points=10_000)
    second.press("t-SNE", "radio")
    second.says(re.compile(r"^Step \d+ of 750"))

    projector.choose("Point", "row 2")
    projector.shows(selected=11)
    second.page.bring_to_front()
    # The ticks that redraw a run must not undo a click.
    second.page.mouse.click(*second.place())
    second.shows(selected=11)
    second.press("Stop")
    second.says("Run again")
    second.says("Unfinished: step")
    second.shows(selected=11)

    second.press("Run again")
    second.says(re.compile(r"^Step \d+ of 750"))
    second.give_cross()
    second.press("Open vectors")
    second.shows(points=6)
