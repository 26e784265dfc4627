import re

import pandas as pd
from playwright.sync_api import expect

from sample_data import churn
from tests.sequences.examples import uneven
from tests.support.server import Relay, settle
from tests.support.visits import as_file


def click_matrix(page, column, row):
    settle(page)
    # The cells lie over the matrix, and take the click for it.
    page.get_by_label(f"Matrix of {column} by {row}", exact=True).click(force=True)


def test_train_slice_open_a_pair_and_hand_over(page):
    page.goto("/sequences")
    page.get_by_role("button", name="Train the model").click()
    expect(
        page.get_by_test_id("stMain").get_by_role("button", name="Stop", exact=True)
    ).to_be_visible()
    expect(page.get_by_text("The network beats the simple model")).to_be_visible(timeout=240_000)
    expect(page.get_by_text("'logins': the classes differ")).to_be_visible()
    settle(page)

    grid = page.locator(".st-key-sequences_grid svg.marks")
    before = grid.text_content()
    page.get_by_role("slider", name="Time range").last.press("Home")
    expect(page.get_by_text("not this slice")).to_be_visible()
    expect(grid).not_to_have_text(before)
    page.get_by_role("slider", name="Time range").last.press("End")
    expect(page.get_by_text("not this slice")).to_be_hidden()

    with page.expect_download() as download:
        page.get_by_role("button", name="Download the attribution table").click()
    table = pd.read_csv(download.value.path())
    assert set(table["attribute"][table["rank"] <= 3]) == set(churn.PLANTED_ATTRIBUTES)

    paths = page.locator(".st-key-sequences_paths svg.marks")
    click_matrix(page, "support_tickets", "service_visit")
    expect(paths).to_contain_text("support_tickets, and within it service_visit")
    click_matrix(page, "service_visit", "support_tickets")
    expect(paths).to_contain_text("service_visit, and within it support_tickets")
    settle(page)
    lines = paths.locator("path[stroke-dasharray][stroke-opacity]")
    opacities = lines.evaluate_all(
        "lines => lines.map(line => +line.getAttribute('stroke-opacity'))"
    )
    assert len(opacities) > 100
    assert opacities == sorted(opacities)
    page.get_by_label("Paths of usage_hours with churned = yes").click(force=True)
    expect(paths).to_contain_text("churned = no")

    page.get_by_role("button", name="Use in the wizard").click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("9 of 9")
    expect(page.get_by_test_id("stMain")).to_contain_text("one row per customer")
    page.get_by_role("link", name="Sequences").click()
    expect(page.get_by_text("The network beats the simple model")).to_be_visible()


def test_an_upload_keeps_its_names_as_text_and_its_roles_across_pages(page):
    name = "**b** ![i](http://127.0.0.1:9/i.png)"
    frame = uneven(400).rename(columns={"signal": name, "kind": "C [u.1]"})
    frame["label"] = frame["label"].map({0: "<b>no</b>", 1: "$a$"})
    page.goto("/sequences")
    page.get_by_role("radio", name="Your file").click()
    file = {"name": "v.csv", "mimeType": "text/csv", "buffer": frame.to_csv(index=False).encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("Higher values go with label = $a$")).to_be_visible()
    expect(page.locator("strong", has_text="**b** ![i](http")).to_be_visible()
    expect(page.locator(".st-key-sequences_grid svg.marks")).to_contain_text("<b>no</b>")

    page.get_by_role("combobox", name="Columns to leave out").click()
    page.get_by_role("option", name="noise").click()
    page.keyboard.press("Escape")
    expect(page.get_by_text("2 attributes")).to_be_visible()
    page.get_by_role("link", name="Data").click()
    expect(page.get_by_text("2 attributes")).to_be_hidden()
    settle(page)
    page.get_by_role("link", name="Sequences").click()
    expect(page.get_by_text("2 attributes")).to_be_visible()


def test_a_browser_that_runs_ahead_of_the_server_keeps_its_session(page):
    relay = Relay(page)
    page.goto("/sequences")
    expect(page.locator(".st-key-sequences_grid svg.marks")).to_be_visible()
    settle(page)
    relay.hold()
    for key in ["ArrowLeft"] * 4 + ["End"]:
        page.get_by_role("slider", name="Time range").last.press(key)
        page.wait_for_timeout(400)
    assert relay.release() >= 5
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert len(relay.servers) == 1


def test_a_model_outlasts_a_stopped_run_and_an_answer(wizard, page):
    frame = uneven(400).assign(noise=lambda f: f["noise"].mask(f.index % 30 == 0, -999))
    page.get_by_role("link", name="Sequences").click()
    page.get_by_role("radio", name="Your file").click()
    expect(wizard.main).to_contain_text("A long table")
    wizard.upload(as_file(frame), until="400 ids")
    page.get_by_role("button", name="Train the model").click()
    again = page.get_by_role("button", name="Train again")
    expect(again).to_be_visible(timeout=240_000)
    settle(page)
    verdict = page.get_by_text(re.compile("AUC")).first.inner_text()

    again.click()
    expect(page.locator(".st-key-sequences_live_curve .mark-line path").first).to_be_attached()
    wizard.button("sequences_stop").click()
    expect(wizard.main).to_contain_text("your complete model is kept")
    wizard.press("Treat -999 as missing")
    expect(wizard.main).to_contain_text("discards the model trained on 'mine.csv'")
    wizard.press("Keep my earlier work")
    wizard.press("real")
    expect(wizard.main).to_contain_text(verdict)

    page.get_by_role("slider", name="Time range").first.press("ArrowRight")
    page.get_by_role("slider", name="Time range").first.press("ArrowRight")
    page.wait_for_timeout(500)
    settle(page)
    wizard.press("Use in the wizard")
    expect(wizard.main).to_contain_text("ids that have a row in t 2 to 5")
    wizard.go("Grid")
    wizard.decide("toggle")
    page.reload()
    expect(wizard.main).to_contain_text("t 2 to 5', from 'signal'")
