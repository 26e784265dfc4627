"""Drives the wizard in a real browser, for tests and benchmarks."""

import re

from playwright.sync_api import expect

from tests.support.server import settle
from workbench.models.families import FAMILIES

QUESTIONS = {
    "Data": "want to explain",
    "Relevance": re.compile("say little|on the right scale"),
    "Pairs": "say the same thing",
    "Grid": "small enough",
    "Radviz": "break the pattern",
    "Model": "does the model say",
}


class Wizard:
    def __init__(self, page, address="/", patience=120):
        self.page, self.clicks, self.patience = page, 0, patience
        page.goto(address)
        settle(page, patience)

    @property
    def status(self):
        return self.page.locator(".st-key-status")

    @property
    def main(self):
        return self.page.get_by_test_id("stMain")

    def button(self, key):
        return self.page.locator(f".st-key-{key} button:visible").first

    def click(self, target):
        (self.button(target) if isinstance(target, str) else target).click()
        self.clicks += 1
        settle(self.page, self.patience)

    def press(self, label):
        self.click(self.page.get_by_role("button", name=label).first)

    def decide(self, target):
        """A click that must change what is kept."""
        before = self.status.inner_text()
        self.click(target)
        expect(self.status).not_to_have_text(before, use_inner_text=True)
        settle(self.page, self.patience)

    def arrive(self, step):
        expect(self.page.locator("h1")).to_contain_text(QUESTIONS[step])
        settle(self.page, self.patience)

    def next(self, step):
        self.click("next")
        self.arrive(step)

    def go(self, step):
        self.click(self.page.get_by_test_id("stSidebarNav").get_by_role("link", name=step))
        self.arrive(step)

    def upload(self, file, until):
        """`file` is a path, or a name and bytes. Waits for the words `until`."""
        if isinstance(file, tuple):
            file = {"name": file[0], "mimeType": "application/octet-stream", "buffer": file[1]}
        self.page.locator("input[type=file]").first.set_input_files(file)
        self.clicks += 1
        expect(self.main).to_contain_text(until, timeout=180_000)
        # The box shows the file's name while it is on its way, and is emptied once it has arrived.
        name = file["name"] if isinstance(file, dict) else file.name
        expect(self.page.get_by_test_id("stFileUploader").first).not_to_contain_text(
            name, timeout=180_000
        )
        settle(self.page, self.patience)

    def choose(self, key, text):
        box = self.page.locator(f".st-key-{key} input").first
        # A scroll that is still under way would close the list.
        box.scroll_into_view_if_needed()
        self.page.wait_for_timeout(100)
        box.click()
        box.fill(text)
        self.clicks += 1
        self.click(self.page.get_by_role("option").filter(has_text=text).first)

    def choose_family(self, family):
        """For a numeric response. A censored time's status is the column 'died'."""
        if family in ("linear", "logistic"):
            return
        self.click(self.page.get_by_text("Logs, blanks, kinds and design"))
        self.choose("family", FAMILIES[family].title)
        settle(self.page, 600)
        if family == "cox":
            self.choose("option_status", "died")
        # A busy server looks idle until it starts on the choice.
        expect(self.main).to_contain_text("is modelled as", timeout=600_000)
        settle(self.page, 600)

    def mark(self, figure, words):
        return self.page.locator(f'.st-key-{figure} path[aria-label*="{words}"]').first

    def download(self, key):
        with self.page.expect_download(timeout=180_000) as download:
            self.button(key).click()
        return download.value.path().read_bytes()

    def use_thresholds(self):
        self.click(self.page.get_by_text("Use the paper's thresholds"))

    def take_suggestions(self):
        """From step 1 to step 6, by primary buttons alone."""
        for step in list(QUESTIONS)[1:]:
            while self.button("next").get_attribute("kind") != "primary":
                expect(self.primary).to_have_count(1)
                self.press_primary()
            self.next(step)
        if self.button("advice").count():
            self.press_primary()

    def press_primary(self):
        before = self.main.inner_text()
        self.click(self.primary)
        expect(self.main).not_to_have_text(before, use_inner_text=True)
        settle(self.page, self.patience)

    @property
    def primary(self):
        return self.main.locator("button[kind=primary]:visible")
