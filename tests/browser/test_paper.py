"""The tab "For a paper", and a download that is refused."""

from playwright.sync_api import expect

from tests.support.documents import word_tables
from tests.support.server import settle
from tests.support.tables import linear
from tests.support.wizard import Wizard


def test_a_renamed_table_is_copied_and_a_refused_png_says_why(page):
    wizard = Wizard(page)
    table = linear().rename(columns={"b": "b\U00017000"}).to_csv(index=False).encode()
    wizard.upload(("trial.csv", table), until="candidate features")
    wizard.go("Model")
    wizard.click(page.get_by_role("tab", name="For a paper"))
    wizard.click(page.get_by_text("Names to show"))
    box = page.locator(".st-key-display_name_0 input")
    box.fill("<b>Rain")
    box.press("Enter")
    expect(page.locator(".st-key-Table_2 td").first).to_have_text("<b>Rain")
    settle(page)

    page.get_by_role("button", name="Copy Table 2").click()
    page.evaluate(
        """() => document.body.insertAdjacentHTML("beforeend",
        '<div id="manuscript" contenteditable></div>')"""
    )
    page.locator("#manuscript").focus()
    page.keyboard.press("ControlOrMeta+v")
    pasted = page.locator("#manuscript tbody tr").first.locator("td").all_text_contents()
    in_word = word_tables(wizard.download("word"))[1][2]
    assert [" ".join(cell.split()) for cell in pasted] == in_word
    assert in_word[0] == "<b>Rain"

    wizard.button("flow_png").click()
    expect(page.locator(".st-key-flow_png")).to_contain_text("has no font for")
