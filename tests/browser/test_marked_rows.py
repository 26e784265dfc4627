import re

from playwright.sync_api import expect

from tests.support.wizard import Wizard


def test_a_ringed_row_opens_by_a_click_and_from_the_keyboard(page):
    wizard = Wizard(page)
    wizard.go("Radviz")
    told = page.locator(".st-key-notices_row")
    ring = page.locator('.st-key-radviz path[aria-label*="goes against"]').last
    number = re.search(r"Row \d+", ring.get_attribute("aria-label"))[0]
    wizard.click(ring)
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
