"""In a real Chromium, the size of a keypad phone's screen."""

import pytest

from bot.times import DAY
from tests.support.browser import accessibility_faults, chromium
from tests.support.clinic import usual
from tests.support.phone import add_history, app_of, link_for, listening, path_in

SCREEN = {"width": 240, "height": 320}


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def press(page, key):
    """Alt and the key. Playwright's own press leaves out the character, which an access key needs."""
    event = {"type": "keyDown", "modifiers": 1, "key": key, "text": key, "unmodifiedText": key}
    with page.expect_navigation():
        page.context.new_cdp_session(page).send("Input.dispatchKeyEvent", event)


def test_reading_and_entering_by_keys_with_no_javascript_or_cookies(browser, clinic):
    add_history(clinic.enrol(usual("blood-pressure")), days=7, kinds=["blood-pressure"])
    with (
        listening(app_of(clinic)) as site,
        browser.new_context(viewport=SCREEN, java_script_enabled=False) as phone,
    ):
        page, asked = phone.new_page(), []
        page.on("request", lambda request: asked.append(request))
        page.goto(site + link_for(clinic))
        graph = page.locator("img").first.bounding_box()
        assert page.locator(".big").first.inner_text() == "138/80"
        assert graph["y"] + graph["height"] <= SCREEN["height"]
        press(page, "*")
        last = page.locator("[accesskey='6']").bounding_box()
        assert last["y"] + last["height"] <= SCREEN["height"]
        press(page, "1")
        page.get_by_label("Top").fill("135")
        page.get_by_label("Bottom").fill("82")
        with page.expect_navigation():
            page.keyboard.press("Enter")
        page.reload()
        assert "Saved: blood pressure 135/82" in page.inner_text("body")
        assert [values["systolic"] for _, _, values in clinic.readings()[14:]] == [135]
        press(page, "#")
        assert clinic.alarms() == [("p1", "emergency", "open")]
        assert phone.cookies() == []
        assert all(request.url.startswith(site) and not request.headers.get("referer") for request in asked)


def every_page(clinic, page, site):
    """Opens each in turn, and names it."""
    hers = link_for(clinic)
    for name in ("", "/readings/blood-pressure", "/talk", "/nowhere", "/menu"):
        page.goto(site + hers + name)
        yield name or "readings"
    for key in "11":
        press(page, key)
        yield f"after {key}"
    page.locator(".box").first.fill("195 125")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    yield "safety question"
    press(page, "2")
    clinic.run()
    yield "help"
    page.goto(site + path_in(clinic.sent_to("Ken")[-1]))
    yield "alert"
    page.goto(site + "/p/unknown")
    yield "unknown"
    clinic.rehearsal.now += 9 * DAY
    page.goto(site + hers)
    yield "expired"


@pytest.mark.parametrize("language", ["en", "ja"])
def test_every_page_is_accessible_and_fits_the_width(browser, clinic, language):
    add_history(clinic.enrol([row | {"language": language} for row in usual("blood-pressure;weight")]))
    # The check itself is a script.
    with listening(app_of(clinic)) as site, browser.new_context(viewport=SCREEN, bypass_csp=True) as phone:
        page = phone.new_page()
        for name in every_page(clinic, page, site):
            assert accessibility_faults(page) == [], name
            assert page.evaluate("document.documentElement.scrollWidth") <= SCREEN["width"], name
