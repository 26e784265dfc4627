"""A seeded visitor does anything, in any order. WORKBENCH_WALKS sets how many of them come."""

import json
import os
import random

import pytest
from playwright.sync_api import expect

from tests.support.server import settle
from tests.support.tables import linear
from tests.support.visits import as_file, clinic, kept_studies, workbook
from tests.support.wizard import QUESTIONS

ACTIONS = 40
FILES = [as_file(clinic()), as_file(linear(seed=2), "other.csv"), workbook(), ("none.csv", b"")]
ANSWERS = ":is([class*=st-key-question_], [class*=st-key-problem_], [class*=st-key-code_])"
GIVING_UP = "Discard and continue", "Forget it"


def work_in(studies):
    """Undone decisions are not counted, since a new decision ends them by design."""
    found = set()
    for study in studies:
        name, sheet = study["data"]["name"], study["data"]["detected"].get("sheet")
        subject = name, sheet, study["response"]
        found |= {(*subject, one["action"], one["feature"]) for one in study["decisions"]}
        found |= {(*subject, "ignore", column) for column in study["options"]["ignore"]}
        found |= {(*subject, "declined", key) for key in study["options"]["dismissed"]}
        found |= {(*subject, "family", study["options"]["family"])} - {(*subject, "family", None)}
    return found


class Walker:
    def __init__(self, wizard, seed):
        self.wizard, self.page, self.random = wizard, wizard.page, random.Random(seed)
        self.saved = []
        # Settings of a sheet or response that was left, which must be there on a return to it.
        self.left = set()

    def buttons(self, selector):
        return self.page.locator(f"{selector} button:visible:enabled").all()

    def named(self, *labels):
        found = (self.page.get_by_role("button", name=label).all() for label in labels)
        return [
            one for several in found for one in several if one.is_visible() and one.is_enabled()
        ]

    def possible(self):
        """Each action as its weight, its name and the choices that it has."""
        on_data = self.page.locator(".st-key-sample").count() > 0
        boxes = [
            key
            for key in ("response", "reading_sheet", "option_ignore", "sample")
            if self.page.locator(f".st-key-{key} input:visible").count()
        ]
        choices = [
            (3, "upload", FILES if on_data else []),
            (2, "open", self.saved if on_data else []),
            (5, "choose", boxes),
            (
                5,
                "answer",
                self.buttons(ANSWERS),
            ),
            (1, "take_back", self.page.get_by_text("Your answers and settings").all()),
            (
                8,
                "decide",
                self.buttons(
                    ":is(.st-key-toggle, .st-key-keep_b, .st-key-suggestion, .st-key-take_scales)"
                ),
            ),
            (1, "undo", self.named("Undo", "Redo")),
            (4, "settle", self.named(*GIVING_UP, "Keep my earlier work")),
            (
                4 if on_data else 6,
                "go",
                ["Relevance", "Pairs", "Grid"] * 2 if on_data else ["Data"] * 8,
            ),
            (1, "go", [*QUESTIONS, "Projector", "Sequences"]),
            (1, "refresh", [None]),
        ]
        return [one for one in choices if one[2]]

    def step(self):
        possible = self.possible()
        [(_, action, choices)] = self.random.choices(possible, [one[0] for one in possible])
        choice, before = self.random.choice(choices), kept_studies(self.page)
        label = choice.inner_text() if hasattr(choice, "inner_text") else str(choice)[:40]
        print(action, label)
        getattr(self, action, self.wizard.click)(choice)
        settle(self.page)
        after = kept_studies(self.page)
        if after[-1]["decisions"]:
            self.saved = [*self.saved[-2:], after[-1]]
        self.check(action, label, before, after)

    def check(self, action, label, before, after):
        expect(self.page.get_by_test_id("stException")).to_have_count(0)
        is_exploring = self.page.url.endswith(("projector", "sequences"))
        assert is_exploring or self.named("Next", "Back", "Keep my earlier work")
        lost, old, new = work_in(before) - work_in(after), before[-1], after[-1]
        if label in GIVING_UP or action == "refresh":
            self.left = set()
        if action == "undo":
            assert len(new["undone"]) == len(old["undone"]) + (1 if "Undo" in label else -1)
        elif action == "take_back":
            assert all(one[3] in ("ignore", "declined", "family") for one in lost)
        elif label not in GIVING_UP:
            subjects = [
                (s["data"]["name"], s["data"]["detected"].get("sheet"), s["response"])
                for s in (old, new)
            ]
            is_moved = subjects[0] != subjects[1] and subjects[0][0] == subjects[1][0]
            shelved = {
                one for one in lost if is_moved and one[3] in ("ignore", "declined", "family")
            }
            # One family may be the answer to a question about another.
            assert all(action == "answer" and one[3] == "family" for one in lost - shelved)
            due = {one for one in self.left if one[:3] == subjects[1]}
            assert action != "choose" or {one for one in due if one[3] == "family"} <= work_in(
                after
            )
            self.left = (self.left | shelved) - due

    def upload(self, file):
        box = self.page.get_by_test_id("stFileUploader").first
        payload = {"name": file[0], "mimeType": "application/octet-stream", "buffer": file[1]}
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            box.locator("input").set_input_files(payload)
        expect(box).not_to_contain_text(file[0])

    def open(self, study):
        self.upload(("study.json", json.dumps(study).encode()))

    def choose(self, key):
        box = self.page.locator(f".st-key-{key} input").first
        box.scroll_into_view_if_needed()
        self.page.wait_for_timeout(200)
        box.click()
        options = self.page.get_by_role("option")
        expect(options.first).to_be_visible()
        offered = options.all()[: 3 if key == "sample" else None]
        # The list of columns to ignore also shows those that are chosen, and a click frees one.
        option = self.random.choice(
            [o for o in offered if o.get_attribute("aria-selected") != "true"]
        )
        print("   ", option.inner_text())
        option.click()
        if key == "option_ignore":
            self.page.keyboard.press("Escape")

    def take_back(self, fold):
        if not self.named("Take back"):
            self.wizard.click(fold)
        self.wizard.click(self.random.choice(self.named("Take back")))

    def go(self, title):
        self.wizard.click(self.page.get_by_test_id("stSidebarNav").get_by_role("link", name=title))

    def refresh(self, _):
        self.page.reload()
        settle(self.page)
        self.page.wait_for_timeout(500)

    def finish(self):
        """From wherever the walk has ended, the primary buttons still reach step 6."""
        self.go("Data")
        while exits := self.named("Keep my earlier work", "Forget it"):
            self.wizard.click(exits[0])
        self.wizard.take_suggestions()


@pytest.mark.parametrize("seed", range(int(os.environ.get("WORKBENCH_WALKS", "2"))))
def test_no_action_loses_work_or_ends_the_way(wizard, seed):
    walker = Walker(wizard, seed)
    for _ in range(ACTIONS):
        walker.step()
    walker.finish()
