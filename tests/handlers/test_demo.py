from playwright.sync_api import expect

from tests.support.browser import accessibility_faults, chromium
from tests.support.served import Served


def test_a_newcomer_sends_a_reading_calls_for_help_and_takes_the_alert(tmp_path):
    with chromium() as browser, Served(tmp_path, {}, "demo") as demo:
        page = browser.new_page()
        page.goto(demo.url + "/demo")

        def key_in(keys):
            for key in keys:
                page.click(f'#p1 [data-key="{key}"]')
            page.locator("#p1").get_by_role("button", name="Send", exact=True).click()

        def shows(phone, words):
            expect(page.locator(f"#{phone} .screen")).to_contain_text(words, timeout=60_000)

        shows("p1", "What is your blood pressure?")
        key_in("135 80")
        shows("p1", "Saved: blood pressure 135/80")
        key_in("#")
        shows("f1", "EMERGENCY: Hana")
        page.get_by_role("button", name="3 min", exact=True).click()
        shows("f2", "EMERGENCY: Hana")
        page.fill("#f1 input[name=text]", "1")
        page.keyboard.press("Enter")
        shows("p1", "Ken knows")
        page.get_by_role("button", name="medication").click()
        shows("p1", "Have you taken your tablets?")
        assert accessibility_faults(page) == []
    assert demo.log.read_text().count("http://") == 1
