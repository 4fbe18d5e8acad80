from playwright.sync_api import expect

from tests.support.browser import accessibility_faults, chromium
from tests.support.served import Served


def test_the_phones_ring_and_are_answered_by_key(tmp_path):
    with chromium() as browser, Served(tmp_path, {}, "demo") as demo:
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.goto(demo.url + "/demo")
        hana, ken, yumi = (page.locator(f"#{id} .call") for id in ("p1", "f1", "f2"))

        def press(phone, name):
            phone.get_by_role("button", name=name, exact=True).click()

        press(hana, "Ring the care line")
        press(hana, "#")
        press(ken, "Decline")
        press(yumi, "Answer")
        expect(yumi).to_contain_text("EMERGENCY: Hana", timeout=30_000)
        page.screenshot(path=tmp_path / "calls.png")
        assert accessibility_faults(page) == []
        press(yumi, "1")
        expect(page.locator("#p1 .screen")).to_contain_text("Yumi knows", timeout=30_000)
