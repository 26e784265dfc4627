"""Work is given up only by an answer, and every answer can be taken back."""

import io
import json

import docx
from playwright.sync_api import expect

from tests.support.server import Relay, settle
from tests.support.tables import linear, noise
from tests.support.visits import as_file, clinic, kept_studies, workbook
from tests.support.wizard import Wizard


def study_in(page):
    return kept_studies(page)[-1]


def decisions_in(page):
    return [(one["action"], one["feature"]) for one in study_in(page)["decisions"]]


def study_file(page):
    return "study.json", json.dumps(study_in(page)).encode()


def drop(wizard, name):
    wizard.go("Relevance")
    wizard.choose("view_feature", name)
    wizard.decide("toggle")
    wizard.go("Data")


def test_a_saved_study_asks_and_keeps_its_decisions_through_an_answer(wizard, page):
    wizard.upload(as_file(clinic()), until="mine.csv")
    drop(wizard, "twin")
    saved = study_file(page)
    wizard.decide(page.get_by_role("button", name="Undo"))
    drop(wizard, "site")
    wizard.upload(saved, until="This discards your 1 decision")
    wizard.press("Treat -999 as missing")
    assert decisions_in(page) == [("drop", "site")]
    wizard.press("Discard and continue")
    assert decisions_in(page) == [("drop", "twin")]
    assert study_in(page)["data"]["reading"] == {"missing": {"age": [-999]}}

    # The file is on screen, though read another way than the study was.
    wizard.upload(saved, until="This discards your 1 setting")
    wizard.press("Discard and continue")
    assert [study["data"]["reading"] for study in kept_studies(page)] == [{}]


def test_answers_stay_with_their_response_and_can_be_taken_back(wizard, page):
    wizard.upload(as_file(clinic()), until="mine.csv")
    wizard.choose("response", "visits")
    wizard.press("It is a measurement")
    wizard.choose("response", "time")
    wizard.press("Model the time to the event")
    wizard.choose("response", "visits")
    expect(wizard.main).not_to_contain_text("looks like a count")
    wizard.click(page.get_by_text("Your answers and settings"))
    wizard.press("Take back")
    expect(wizard.main).to_contain_text("looks like a count")
    wizard.choose("response", "time")
    assert study_in(page)["options"]["family"] == "cox"

    wizard.choose("sample", "Cars")
    expect(wizard.main).to_contain_text("This discards your 2 settings (Kind of response")
    wizard.click(page.get_by_role("link", name="Pairs"))
    expect(wizard.main).to_contain_text("Settle this first")
    wizard.press("Keep my earlier work")
    assert study_in(page)["options"]["status"] == "died"


def test_each_sheet_has_its_own_answers(wizard, page):
    wizard.upload(workbook(), until="120 rows")
    wizard.press("Treat -999 as missing")
    wizard.choose("reading_sheet", "void")
    expect(wizard.main).to_contain_text("The sheet 'void' is empty")
    wizard.choose("reading_sheet", "second")
    expect(wizard.main).to_contain_text("The study uses 80 rows")
    wizard.choose("reading_sheet", "first")
    expect(wizard.main).to_contain_text("The study uses 114 rows")


def test_a_waiting_study_leads_to_its_data(wizard, page):
    wizard.press("Or paste cells")
    page.locator("textarea").fill(linear(30).to_csv(sep="\t", index=False))
    wizard.press("Use these cells")
    page.keyboard.press("Escape")
    drop(wizard, "twin")
    page.reload()
    expect(wizard.main).to_contain_text("Paste the same 30 rows of 'a', 'b'")
    expect(wizard.primary).to_have_count(0)


def test_a_double_click_takes_one_decision(wizard, page):
    frame = noise(200, "abcdey")
    frame = frame.assign(b=frame["a"] + 0.1 * frame["b"], d=frame["c"] + 0.1 * frame["d"])
    wizard.upload(as_file(frame.assign(y=frame["y"] + frame["a"] + frame["c"])), until="mine.csv")
    for step, key, count in ("Pairs", "keep_a", 1), ("Relevance", "toggle", 2):
        wizard.go(step)
        wizard.button(key).hover()
        # So slowly that the next question is drawn before the second click.
        for click in 1, 2:
            page.mouse.down(click_count=click)
            page.mouse.up(click_count=click)
            settle(page)
        assert len(decisions_in(page)) == count


def test_what_is_typed_reaches_the_report(wizard, page):
    wizard.upload(as_file(linear()), until="mine.csv")
    wizard.go("Relevance")
    wizard.choose("view_feature", "site")
    wizard.click(page.get_by_text("Must stay in the model"))
    page.locator(".st-key-reason input").fill("the protocol asks for it")
    wizard.go("Grid")
    limit = page.get_by_role("spinbutton", name="Recommend at most")
    limit.fill("")
    limit.press("Enter")
    expect(limit).to_have_value("9")

    wizard.go("Model")
    wizard.click(page.get_by_role("tab", name="For a paper"))
    wizard.click(page.get_by_text("Names to show in place"))
    page.get_by_role("textbox", name="y", exact=True).press_sequentially("Grain yield")
    report = docx.Document(io.BytesIO(wizard.download("word")))
    words = " ".join(report.element.itertext())
    assert "Grain yield" in words
    assert "the protocol asks for it" in words


def test_a_second_click_on_a_slow_server_does_not_undo_the_first(page):
    relay = Relay(page)
    wizard = Wizard(page)
    wizard.upload(as_file(linear().assign(y=lambda f: f["a"] + f["b"])), until="gives the response")
    relay.hold()
    page.get_by_role("button", name="Leave out 'a'").click()
    page.get_by_role("tab", name="First rows").click()
    relay.release()
    assert study_in(page)["options"]["ignore"] == ["a"]
