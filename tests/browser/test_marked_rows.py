import re

import pytest
from playwright.sync_api import expect

from tests.support.wizard import Wizard


def test_a_ringed_row_opens_by_a_click_and_from_the_keyboard(page):
    wizard = Wizard(page)
    wizard.go("Radviz")
    told = page.locator(".st-key-notices_row")
    ring = page.locator('.st-key-radviz text[aria-label^="Row "]').last
    number = re.search(r"Row \d+", ring.get_attribute("aria-label"))[0]
    page.locator(".st-key-radviz canvas").scroll_into_view_if_needed()
    page.mouse.click(*ring.evaluate("text => [text.getScreenCTM().e, text.getScreenCTM().f]"))
    expect(told).to_contain_text(f"{number} goes against the gradient")

    wizard.click("close_row")
    expect(told).to_be_hidden()

    page.get_by_role("button", name="Rows, anchors and download").press("Enter")
    box = page.locator(".st-key-view_row input")
    box.focus()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("Row 441")
    expect(page.get_by_role("option").first).to_contain_text("Row 441")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(told).to_contain_text("Row 441")
    expect(page.locator(".st-key-radviz")).to_contain_text("row 441")


@pytest.mark.parametrize(("theme", "ink"), [("light", [21, 24, 28]), ("dark", [250, 250, 250])])
def test_the_anchors_and_the_arrow_take_the_themes_ink(page, theme, ink):
    page.emulate_media(color_scheme=theme)
    Wizard(page).go("Radviz")
    inked = page.locator(".st-key-radviz canvas").evaluate(
        """(canvas, ink) => canvas.getContext("2d").getImageData(0, 0, 600, 450).data
        .filter((_, at, data) => at % 4 === 0 && ink.every((part, i) => data[at + i] === part))
        .length""",
        ink,
    )
    assert 200 < inked < 5000
