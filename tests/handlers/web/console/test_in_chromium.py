"""The main paths, in the demo, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import accessibility_faults, chromium
from tests.support.served import Served

PATIENCE = 60_000
PAGES = [
    *("", "patients", "enrol", "roster", "lines", "send", "send/flu-vaccine", "admin", "audit", "account"),
    *("patients/p1", "patients/p12?days=365", "contacts/f1"),
    *(
        f"patients/p2/{page}"
        for page in ("edit", "contacts", "readings", "conversation", "report", "card", "data")
    ),
]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with chromium() as browser, Served(tmp_path_factory.mktemp("demo"), {}, "demo") as served:
        yield browser, served.url


@pytest.fixture
def page(demo):
    """It fails the test if a script throws, the content policy blocks something, or another host is asked."""
    browser, url = demo
    context, faults = browser.new_context(base_url=url + "/console/"), []
    context.set_default_timeout(PATIENCE)
    context.on("request", lambda r: r.url.startswith((url, "data:")) or faults.append(r.url))
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    yield context.new_page()
    context.close()
    assert faults == []


def shows(page, selector, words):
    expect(page.locator(selector)).to_contain_text(words, timeout=PATIENCE)


def test_every_page_is_accessible_and_fits_a_tablet(page):
    page.set_viewport_size({"width": 768, "height": 1024})
    for path in [*PAGES, "sign-in"]:
        assert page.goto(f"./{path}").ok, path
        assert accessibility_faults(page) == [], path
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), path
        assert page.evaluate("[...document.images].every(i => i.naturalWidth || i.loading == 'lazy')"), path


def test_a_new_emergency_appears_by_itself_keeps_a_half_typed_note_and_is_taken_by_keyboard(page):
    page.goto("/demo")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Open the clinic's console").click()
    today = opened.value
    samuel = today.locator(".case", has_text="Samuel Okafor")
    samuel.locator("summary").click()
    samuel.get_by_label("What was done?").fill("Rang him, and")
    page.request.post("/demo/text", data={"person": "p1", "text": "#"})
    shows(today, "#alarms", "Emergency: Hana")
    assert "Emergency: Hana" in today.title() and accessibility_faults(today) == []
    today.keyboard.type(" all is well")
    expect(samuel.get_by_label("What was done?")).to_have_value("Rang him, and all is well")
    today.keyboard.press("Enter")
    shows(today, ".note", "The alert is closed: Samuel Okafor")
    today.locator(".case.emergency .name").focus()
    for key in ("Tab", "Tab", "Enter"):
        today.keyboard.press(key)
    shows(today, ".case.emergency", "Taken by Nurse Amara")
    shows(page, "#p1 .screen", "Nurse Amara knows")


def test_a_page_that_has_lost_the_server_says_so(page):
    page.clock.install()
    page.goto("./")
    page.context.set_offline(True)
    page.clock.fast_forward(20_000)
    expect(page.locator("#stale")).to_be_visible(timeout=PATIENCE)
    page.context.set_offline(False)
    expect(page.locator("#stale")).to_be_hidden(timeout=PATIENCE)


def test_a_patient_is_enrolled_advised_and_invited_in_japanese(page):
    page.goto("./enrol")
    page.get_by_role("button", name="日本語").click()
    page.get_by_label("名前").first.fill("鈴木 太郎")
    page.get_by_label("電話番号").first.fill("202 555 0190")
    page.get_by_role("checkbox", name="血圧", exact=True).check()
    page.get_by_role("button", name="登録する").click()
    page.get_by_label("アドバイス").fill("水分をとってください。")
    page.get_by_role("button", name="今すぐ送信").click()
    shows(page, "#thread", "クリニックからです：水分をとってください。")
    page.get_by_role("link", name="リマインド・予約").click()
    page.get_by_label("予約の日時").fill(page.evaluate("new Date(Date.now() + 9e8).toJSON().slice(0, 16)"))
    page.get_by_role("button", name="宛先と内容を確認").click()
    shows(page, "h1", "1人に届きます")
    assert accessibility_faults(page) == []
    page.get_by_role("button", name="1人に送信").click()
    shows(page, ".note", "1人への送信")
    page.get_by_role("button", name="English").click()
    shows(page, "h1", "Send")


def test_the_fridge_card_prints_on_one_sheet(page):
    for patient, paper in [("p2", "Letter"), ("p5", "A4"), ("p5", "Letter")]:
        page.goto(f"./patients/{patient}/card")
        assert b"/Count 1\n" in page.pdf(format=paper)
