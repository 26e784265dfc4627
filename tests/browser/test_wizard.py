import io
import re
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

import workbench as wb
from sample_data.catalogue import SAMPLES
from tests.support.server import running_app, settle
from tests.support.tables import AWKWARD, MARKUP, WINE_KEPT, awkward, linear
from tests.support.visits import as_file
from tests.support.wizard import QUESTIONS, Wizard

# How much colour the lines put on the canvas. The page and the axes are grey.
COLOURED_IN_SECOND_PANEL = """canvas => {
  const {data} = canvas.getContext("2d").getImageData(650, 0, canvas.width - 650, canvas.height);
  let sum = 0;
  for (let at = 0; at < data.length; at += 4) {
    const pixel = data.slice(at, at + 3), colour = Math.max(...pixel) - Math.min(...pixel);
    if (colour > 15) sum += colour;
  }
  return sum;
}"""


def test_the_red_wine_study(wizard, page, reference_data):
    path = reference_data / "regression" / "winequality-red.csv"
    wizard.upload(path, until="1,599 rows")
    wizard.next("Relevance")
    wizard.click("keep_scales")
    wizard.use_thresholds()
    wizard.click(wizard.mark("relevance", "feature: pH"))
    expect(page.locator(".st-key-scatter")).to_contain_text("pH")
    wizard.decide(page.get_by_role("button", name="Drop these 3"))

    wizard.next("Pairs")
    cell = wizard.mark("matrix", "alcohol and density: -0.496")
    cell.hover()
    expect(cell).to_have_css("stroke-width", "3px")
    expect(cell).to_have_attribute("stroke", "#d6493a")
    wizard.click(cell)
    expect(wizard.button("keep_b")).to_have_text("Keep density")
    wizard.click(page.get_by_role("button", name="Skip pair"))
    for suggestion in ("Keep citric acid", "Keep volatile acidity"):
        expect(wizard.button("keep_a")).to_have_text(suggestion)
        wizard.decide("keep_a")

    wizard.next("Grid")
    for _ in range(2):  # the same mark answers twice
        wizard.click(wizard.mark("grid", "pH"))
        expect(wizard.button("toggle")).to_have_text("Restore")
        wizard.choose("view_feature", "alcohol")
        expect(wizard.button("toggle")).to_have_text("Drop")
    assert b"volatile" in wizard.download("grid_svg")

    wizard.next("Radviz")
    picture = page.locator(".st-key-radviz canvas")
    picture.evaluate("canvas => canvas.scrollIntoView({block: 'center', behavior: 'instant'})")
    drawn = picture.evaluate(COLOURED_IN_SECOND_PANEL)
    box = picture.bounding_box()
    page.mouse.move(box["x"] + 340, box["y"] + 120)
    page.mouse.down()
    page.mouse.move(box["x"] + 440, box["y"] + 300, steps=4)
    page.mouse.up()
    settle(page)
    assert 0.1 * drawn < picture.evaluate(COLOURED_IN_SECOND_PANEL) < 0.8 * drawn

    wizard.next("Model")
    expect(wizard.main).to_contain_text("R² went from 0.3606 to 0.3516")
    subset = pd.read_csv(io.BytesIO(wizard.download("subset")))
    pd.testing.assert_frame_equal(subset, pd.read_csv(path, sep=";")[[*WINE_KEPT, "quality"]])
    assert re.search(r"R² +0.361 +0.352", wizard.download("summary").decode())


@pytest.mark.parametrize(
    ("name", "title"), [("diabetes", None), ("breast-cancer", "Breast"), ("cars", "Cars")]
)
def test_primary_buttons_alone_end_at_the_advice(wizard, name, title):
    if title:
        wizard.choose("sample", title)
    wizard.take_suggestions()
    study = wb.Study.start(SAMPLES[name].load(), SAMPLES[name].response).advise()
    with zipfile.ZipFile(io.BytesIO(wizard.download("zip"))) as archive:
        found = pd.read_csv(archive.open("coefficients.csv")).query("model == 'Selection'")
    terms = study.compare().to_dict()["after"]["terms"]
    assert found["term"].tolist()[1:] == [term["term"] for term in terms]
    assert found["reported_low"].tolist()[1:] == pytest.approx([t["reported_ci"][0] for t in terms])
    assert list(pd.read_csv(io.BytesIO(wizard.download("subset"))))[:-1] == study.kept
    expect(wizard.main).to_contain_text(f"is about {study.validate()['score']:.2f}")


def test_bad_input_gets_one_message_and_the_work_stays(wizard, page):
    wizard.upload(as_file(linear().assign(flat=1)), until="mine.csv")
    wizard.go("Pairs")
    wizard.decide("keep_a")
    wizard.go("Data")
    errors = page.get_by_test_id("stAlertContentError")
    for act, words in (
        (lambda: wizard.upload(("empty.csv", b""), "is empty"), "empty"),
        (lambda: wizard.upload(("paper.csv", b"%PDF-1.7\n\x00\x01"), "PDF"), "PDF"),
        (lambda: wizard.choose("response", "flat"), "constant"),
    ):
        act()
        expect(errors).to_contain_text([words])
        expect(errors).to_have_count(1)
        expect(wizard.status).to_contain_text("4 of 5")
        wizard.click(page.get_by_role("button", name="Keep my earlier work"))
        expect(errors).to_have_count(0)
    wizard.choose("response", "site")
    expect(wizard.main).to_contain_text("unordered categories")
    expect(wizard.primary).to_have_text("Model the chance of each outcome", use_inner_text=True)
    expect(wizard.status).to_contain_text("4 of 5")
    wizard.press("Keep my earlier work")
    wizard.go("Relevance")
    wizard.use_thresholds()
    page.locator(".st-key-min_relevance").get_by_role("slider").press("End")
    expect(wizard.button("suggestion")).to_have_text("Drop these 4")
    wizard.decide("suggestion")
    wizard.go("Model")
    expect(errors).to_contain_text(["No features are left"])
    wizard.decide(page.get_by_role("button", name="Undo"))
    expect(wizard.main).to_contain_text("You kept 4 of 5")


def test_a_refresh_loses_no_decision(wizard, page):
    wizard.go("Pairs")
    wizard.decide("keep_a")
    page.reload()
    expect(wizard.status).to_contain_text("9 of 10")
    wizard.go("Data")
    wizard.upload(as_file(linear()), until="This discards your 1 decision")
    wizard.decide(page.get_by_role("button", name="Discard and continue"))
    wizard.go("Pairs")
    wizard.decide("keep_b")
    for _ in range(2):
        page.reload()
        expect(wizard.main).to_contain_text("Upload 'mine.csv' again")
        settle(page)
    wizard.upload(as_file(linear(seed=1)), until="different data")
    wizard.click(page.get_by_role("button", name="Keep my earlier work"))
    wizard.upload(as_file(linear(), "renamed.csv"), until="The study uses 120 rows")
    expect(wizard.status).to_contain_text("4 of 5")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("drop: a")


def test_a_confirmed_study_reopens_from_its_zip(wizard, page):
    wizard.upload(as_file(linear()), until="mine.csv")
    wizard.choose("option_holdout", "Lock away 30%")
    expect(wizard.main).to_contain_text("The study uses 84 rows")
    wizard.take_suggestions()
    wizard.click(page.get_by_role("button", name="Fit on the confirmation rows"))
    expect(wizard.main).to_contain_text("Report the confirmed 95% intervals")
    wizard.click(page.get_by_text("Put my whole data file in the zip"))
    archive, status = wizard.download("zip"), wizard.status.inner_text()

    other = Wizard(page.context.new_page())
    other.upload(("study.zip", archive), until="mine.csv")
    expect(other.status).to_have_text(status, use_inner_text=True)
    other.go("Model")
    assert other.download("summary") == zipfile.ZipFile(io.BytesIO(archive)).read("summary.txt")


def test_awkward_names_stay_text_on_every_step(wizard, page):
    frame = awkward()
    frame["**b**"] += 3 * frame["$a$"]
    wizard.upload(as_file(frame, "**mine**.csv"), until="**mine**.csv")
    wizard.go("Relevance")
    expect(page.locator("h1")).to_contain_text("=y <u>")
    wizard.choose("view_feature", "<b>")
    page.locator(".st-key-reason input").fill(MARKUP)
    wizard.decide("toggle")
    expect(wizard.main).to_contain_text("<img src=x onerror=alert(1)> ![x](")
    for step in list(QUESTIONS)[1:]:
        wizard.go(step)
        for name in set(AWKWARD) - {"<b>"}:
            expect(wizard.main.locator("svg.marks").first).to_contain_text(name)
        assert page.locator(".katex, [data-testid=stApp] :is(img[src*=x], u, b, i)").count() == 0
    wizard.go("Pairs")
    expect(wizard.main).to_contain_text("overlaps with '**b**'")
    wizard.use_thresholds()
    expect(wizard.main).to_contain_text("Keep **b**")
    expect(wizard.main).to_contain_text("Keep $a$")


def test_pasted_cells(wizard, page):
    wizard.click(page.get_by_role("button", name="Or paste cells"))
    page.locator("textarea").fill(linear(30).to_csv(sep="\t", index=False, decimal=","))
    wizard.click(page.get_by_role("button", name="Use these cells"))
    expect(wizard.main).to_contain_text("30 rows and 5 candidate features")


def test_4088_features_come_down_in_few_clicks(wizard, reference_data):
    wizard.upload(
        reference_data / "regression" / "riboflavin.csv", until="4,088 candidate features"
    )
    wizard.take_suggestions()
    expect(wizard.main).to_contain_text(re.compile("You kept [1-9] of 4,088 features"))
    assert wizard.clicks < 20


def test_a_decision_by_keyboard_alone(wizard, page):
    def tab_to(label):
        for _ in range(80):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.innerText").strip().endswith(label):
                return page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {label}")

    for step in list(QUESTIONS)[1:]:
        tab_to("Next")
        wizard.arrive(step)
        if step == "Pairs":
            tab_to("Keep total cholesterol")
            expect(wizard.status).to_contain_text("9 of 10")
            settle(page)
    with page.expect_download() as download:
        tab_to("Summary")
    assert "You kept 9 of 10" in download.value.path().read_text()


def test_an_upload_that_the_host_has_no_room_for_says_so(browser):
    with running_app(env={"WORKBENCH_MEMORY_MB": "1"}) as (url, _), browser.new_page() as page:
        wizard = Wizard(page, url)
        wizard.upload(("large.csv", b"1,2\n" * 3_000_000), until="This upload needs about 23 MB")
        wizard.upload(as_file(linear()), until="mine.csv")
        expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)


def test_the_keyboard_goes_on_from_a_button_that_has_gone(wizard, page):
    wizard.go("Relevance")
    wizard.use_thresholds()
    wizard.button("suggestion").press("Enter")
    expect(wizard.button("suggestion")).to_have_count(0)
    expect(wizard.button("next")).to_be_focused()
