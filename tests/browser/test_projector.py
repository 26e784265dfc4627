import io
import json
import re
from itertools import product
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
        # Scrolling closes an open list.
        self.box(label).scroll_into_view_if_needed()
        settle(self.page)
        self.box(label).fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()

    def type(self, label, text):
        settle(self.page)
        self.page.get_by_role("textbox", name=label, exact=True).fill(text)
        self.page.keyboard.press("Enter")

    def inspects(self, name):
        expect(self.page.locator("strong").get_by_text(name, exact=True)).to_be_visible()

    def labels(self):
        return json.loads(self.drawn("canvas.parentElement.dataset.labels"))

    def open(self, name, content, points):
        self.page.get_by_role("button", name="Open your own").click()
        self.give("Vectors:", name, content)
        self.press("Open vectors")
        self.shows(points=points)
        settle(self.page)

    def in_3d(self):
        self.press("3D", "radio")
        self.shows(axes=3)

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
    projector.shows(points=1797, axes=2)
    projector.in_3d()
    page.mouse.click(*projector.place(40, 20))
    projector.shows(selected=11)

    heading = page.locator("strong").get_by_text(re.compile(r"\(point \d+\)")).inner_text()
    point = int(re.search(r"point (\d+)", heading)[1]) - 1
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
    projector.in_3d()
    expect(projector.view).not_to_have_attribute("data-camera", re.compile('"yaw":0.5,'))
    projector.press("Reset the view")
    projector.shows(turning="false")
    home = projector.camera()
    assert (home["yaw"], home["pitch"]) == (0.5, 0.3)
    projector = Projector(page)
    projector.in_3d()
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

    projector.in_3d()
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
    projector.shows(points=6, axes=2)
    settle(page)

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
    projector.inspects("right (point 1)")

    projector.drag((0, 0), (0.6 * arm, 0), button="right")
    projector.says("Isolate 4")
    assert projector.table("Selection")["point"].tolist() == [3, 4, 5, 6]


def test_a_region_in_3d_is_a_sphere(projector, page):
    projector.give_cross()
    projector.press("Open vectors")
    projector.shows(points=6)
    projector.in_3d()
    settle(page)
    # Seen along the long arm, "left" and "right" hide in the middle but are far from "top".
    projector.drag((0, 0), (-(np.pi / 2 - 0.5) / 0.008, -0.3 / 0.008))
    camera = projector.camera()
    radius = 0.46 * projector.canvas.bounding_box()["height"] * camera["zoom"]
    x, y = radius * camera["pan_x"], -radius * (camera["pan_y"] + 0.5)
    projector.press("Select")
    projector.drag((x, y), (x + 0.7 * radius, y))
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

    projector.choose("For text that", "Fits the pattern")
    projector.type("X to", "(")
    projector.says("'(' is not a valid pattern")
    projector.give_cross(labels=["one", "two"])
    projector.press("Open vectors")
    projector.says("There are 6 vectors but 2 rows of metadata")
    projector.shows(points=392, selected=11)
    assert projector.pixels() == before


def words(far_out=0):
    """Synthetic: 3,000 made-up words in a round cloud, of which the last few may lie far out."""
    names = ["".join(letters) for letters in product("bcdfghjklmnpqrs", repeat=3)][:2997]
    values = np.random.default_rng(0).normal(size=(3000, 4))
    values[3000 - far_out :] *= 60
    rows = zip([*names, "many", "woman", "man"], values, strict=True)
    return "\n".join(f"{name} {' '.join(map(str, row))}" for name, row in rows).encode()


def test_words_open_labelled_and_one_search_leads_to_any_of_them(projector, page):
    projector.open("words.txt", words(), 3000)
    opening = projector.labels()
    assert len(opening) > 100
    for _ in range(4):
        projector.press("Zoom in")
    assert len(set(projector.labels()) - set(opening)) > 100

    projector.type("Search", "man")
    projector.inspects("man (point 3000)")
    projector.shows(selected=11)
    assert projector.labels().count("man") == 1
    page.get_by_role("button", name="List all 3 matches").click()
    matches = page.get_by_role("table", name="Selected").get_by_role("button")
    expect(matches).to_have_text(["man", "many", "woman"])
    matches.first.press("ArrowDown")
    page.keyboard.press("Enter")
    projector.inspects("many (point 2998)")
    nearest = page.get_by_role("table", name="Neighbours").get_by_role("button").first
    name = nearest.inner_text()
    nearest.click()
    projector.says(f"{name} (point")

    projector.type("Search", "womn")
    projector.press("woman")
    projector.inspects("woman (point 2999)")
    projector.press("Custom axes", "radio")
    projector.type("X from", "man")
    projector.type("X to", "woman")
    assert projector.table("Coordinates").columns[-2] == "man (n = 1) → woman (n = 1)"


def test_a_few_far_points_do_not_shrink_the_rest_and_are_counted(projector):
    projector.open("words.txt", words(far_out=3), 3000)
    assert len(projector.labels()) > 100
    projector.press("Show 3 more outside the frame")
    assert projector.camera()["zoom"] == 1
    assert {"many", "woman", "man"} <= set(projector.labels())


def test_a_table_with_its_own_umap_opens_on_it(projector, page):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(40, 5)), columns=["a", "b", "c", "UMAP_1", "UMAP_2"])
    projector.open("cells.csv", table.round(3).to_csv(index=False).encode(), 40)
    projector.says("40 points, 3 dimensions")
    drawn = projector.table("Coordinates")
    pd.testing.assert_frame_equal(drawn.iloc[:, -2:], table.iloc[:, -2:].round(3))


def test_bookmarks_step_between_the_single_and_the_side_by_side_view(projector, page):
    page.get_by_text("Bookmarks", exact=True).click()
    projector.press("Add bookmark")
    expect(projector.box("Bookmark")).to_have_value("View 1")
    projector.press("What the selection cost", "tab")
    projector.says("Rows that moved most")
    projector.type("Search", "300")
    projector.says("Neighbours of row 300")
    projector.canvas.press("+")
    camera = projector.camera()
    page.get_by_text("Bookmarks", exact=True).click()
    projector.press("Add bookmark")
    expect(projector.box("Bookmark")).to_have_value("View 2")
    saved = projector.download("Save to a file")

    other = Projector(page)
    page.get_by_text("Bookmarks", exact=True).click()
    other.give("Load a bookmark", "bookmarks.json", saved)
    other.press("Next")
    other.says("Neighbours of row 300")
    expect(page.locator(".viewer[data-selected='11']")).to_have_count(2)
    assert other.camera() == camera
    other.press("Next")
    expect(page.locator(".viewer")).to_have_count(1)
    other.shows(selected=0)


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
    projector.type("Search", "point 15")
    projector.inspects("toyota corona mark ii (point 15)")
    projector.shows(selected=11)
    projector.press("Zoom in")
    zoomed = add("**Toyotas**")
    coordinates = projector.table("Coordinates").iloc[:, -2:]
    saved = json.loads(projector.download("Save to a file"))

    # A mark that recomputing would wipe out.
    saved["bookmarks"][1]["summary"] = "Straight from the file."
    page.evaluate("sessionStorage.clear(); localStorage.clear()")
    other = Projector(page)
    page.get_by_text("Bookmarks", exact=True).click()
    other.give("Load a bookmark", "newer.json", json.dumps({**saved, "version": 3}).encode())
    other.says("This bookmark file is version 3")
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
    np.testing.assert_allclose(other.table("Coordinates").iloc[:, -2:], coordinates, rtol=1e-6)


def test_tsne_can_be_stopped_while_another_visitor_works(projector, page):
    second = Projector(page.context.new_page())
    # Synthetic, and slow enough in 3D that the run cannot end first.
    noise = io.BytesIO()
    np.save(noise, np.random.default_rng(0).normal(size=(10_000, 10)))
    second.open("noise.npy", noise.getvalue(), 10_000)
    second.press("t-SNE", "radio")
    second.says("Stop")
    second.in_3d()
    second.says(re.compile(r"^Step \d+ of 750, about \d+ (s|min) left"))

    projector.type("Search", "2")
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


def test_a_removed_bookmark_comes_back_even_one_made_during_tsne(projector, page):
    projector.choose("Points", "Sample: digits")
    projector.shows(points=1797)
    page.get_by_text("Bookmarks", exact=True).click()
    projector.press("t-SNE", "radio")
    projector.says("Step ")
    for name in "View 1", "View 2", "View 3":
        projector.press("Add bookmark")
        expect(projector.box("Bookmark")).to_have_value(name)
    projector.press("Remove")
    expect(projector.box("Bookmark")).to_have_value("View 1")
    projector.press("Undo removal")
    expect(page.get_by_role("button", name="Undo removal")).to_have_count(0)
    projector.press("Previous")
    expect(projector.box("Bookmark")).to_have_value("View 3")


def test_the_keyboard_goes_from_a_match_to_its_neighbours(projector, page):
    projector.choose("Points", "Sample: cars")
    projector.type("Search", "ford")
    settle(page)
    page.get_by_role("table", name="Selected").get_by_role("button").first.press("Enter")
    neighbours = page.get_by_role("table", name="Neighbours")
    expect(neighbours.get_by_role("button").first).to_be_focused()


def test_on_a_phone_two_fingers_zoom_and_one_scrolls(browser, app_url):
    phone = {"viewport": {"width": 390, "height": 760}, "has_touch": True, "is_mobile": True}
    with browser.new_context(base_url=app_url, **phone) as context:
        page = context.new_page()
        page.goto("/projector")
        expect(page.locator(".viewer")).to_have_attribute("data-points", "442")
        settle(page)
        canvas, touch = page.locator(".viewer canvas"), context.new_cdp_session(page)
        top = canvas.bounding_box()["y"]
        assert page.get_by_role("textbox", name="Search").bounding_box()["y"] < top

        def swipe(*fingers):
            for kind, share in ("touchStart", 0), *(("touchMove", n / 8) for n in range(1, 9)):
                points = [
                    {"x": x + dx * share, "y": top + y + dy * share} for x, y, dx, dy in fingers
                ]
                touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
            page.wait_for_timeout(400)
            return json.loads(page.locator(".viewer").get_attribute("data-camera"))["zoom"]

        zoom = swipe((190, 150, 20, 0))
        assert swipe((190, 150, 0, -40), (190, 230, 0, 40)) == pytest.approx(2 * zoom, rel=0.05)
        assert canvas.bounding_box()["y"] == top
        swipe((190, 250, 0, -180))
        assert canvas.bounding_box()["y"] < top - 100
