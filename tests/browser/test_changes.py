"""Changing the table by its forms, with no formula typed."""

import io

import docx
import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.support.server import settle
from tests.support.tables import linear
from tests.support.visits import as_file, kept_studies


class Fold:
    def __init__(self, wizard):
        self.wizard, self.page = wizard, wizard.page
        wizard.click(self.page.get_by_text("Change the table"))

    def pick(self, label, *options):
        box = self.page.get_by_role("combobox", name=label).first
        for option in options:
            box.scroll_into_view_if_needed()
            self.page.wait_for_timeout(100)
            box.click()
            box.fill(option)
            self.wizard.click(self.page.get_by_role("option", name=option, exact=True))
        box.blur()

    def type(self, label, text, role="textbox"):
        box = self.page.get_by_role(role, name=label).first
        box.fill(text)
        box.press("Enter")
        settle(self.page)

    def make(self, preview, as_response=False):
        expect(self.wizard.main).to_contain_text(preview)
        if as_response:
            self.wizard.click(self.page.get_by_text("Make it the response"))
        self.wizard.click("take_change")


def changes_in(page):
    return [{k: v for k, v in one.items() if v} for one in kept_studies(page)[-1]["changes"]]


def test_a_score_is_made_edited_and_removed_while_the_decisions_stay(wizard, page):
    frame = linear().drop(columns="y")
    noise = np.random.default_rng(0).normal(size=(3, 120))
    for item, sign in enumerate([1, 1, -1]):
        frame[f"item {item}"] = (3 + sign * frame["a"] + noise[item]).round().clip(1, 5)
    wizard.upload(as_file(frame), until="mine.csv")
    fold = Fold(wizard)
    fold.pick("Add a change", "A scale's score from its items")
    fold.pick("Items", "item 0", "item 1", "item 2")
    fold.pick("Reversed items", "item 2")
    fold.make("mean(`item 0`, `item 1`, 6 - `item 2`)", as_response=True)
    expect(wizard.main).to_contain_text("the response is made from it")
    wizard.go("Grid")
    wizard.choose("view_feature", "twin")
    wizard.decide("toggle")

    wizard.go("Data")
    fold = Fold(wizard)
    fold.pick("Add a change", "Keep some rows")
    fold.pick("Where", "site")
    fold.pick("Values", "east", "west")
    fold.make(f"Kept the {(frame['site'] != 'north').sum()} of 120 rows")
    wizard.click("edit_1")
    fold.type("Condition", "c > 100")
    expect(wizard.main).to_contain_text("No row meets")
    fold.type("Condition", "c > -1")
    fold.make(f"Kept the {(frame['c'] > -1).sum()} of 120 rows")
    assert changes_in(page)[1] == {"change": "where", "condition": "c > -1", "seen": ["score"]}
    wizard.click("remove_1")
    expect(wizard.main).to_contain_text("The study uses 120 rows")
    expect(wizard.status).to_contain_text("4 of 5")
    wizard.click("remove_0")
    expect(wizard.main).to_contain_text("This discards your 1 decision")


def test_a_joined_study_resumes_and_reports_a_row_both_ways(wizard, page):
    frame = linear().assign(id=np.arange(120) + 1)
    frame.loc[6, "y"] += 30
    main, other = as_file(frame.drop(columns="a")), as_file(frame[["id", "a"]][::-1], "doses.csv")
    wizard.upload(main, until="mine.csv")
    wizard.choose("response", "y")
    fold = Fold(wizard)
    fold.pick("Add a change", "Join a sheet or a file")
    payload = {"name": other[0], "mimeType": "text/csv", "buffer": other[1]}
    page.locator(".st-key-change_form input[type=file]").set_input_files(payload)
    fold.make("matched 120 of 120 rows")
    page.reload()
    expect(wizard.main).to_contain_text("Upload 'mine.csv' again, then 'doses.csv'")
    wizard.upload(main, until="needs that too")
    wizard.upload(other, until="5 candidate features")

    wizard.go("Model")
    wizard.click(page.get_by_role("tab", name="Checks"))
    wizard.press("Leave out row 8")
    fold.type("Why", "a typing error")
    wizard.click("leave_out_influence")
    expect(wizard.main).not_to_contain_text("Check row 8 ")
    words = " ".join(docx.Document(io.BytesIO(wizard.download("word"))).element.itertext())
    assert "a typing error" in words
    assert "With them (n = 120)" in words.replace("\xa0", " ")
    assert len(pd.read_csv(io.BytesIO(wizard.download("subset")))) == 119
