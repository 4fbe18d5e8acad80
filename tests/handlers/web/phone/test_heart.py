import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from bot.devices.ecg import measuring_until
from bot.heart import pictures
from devices.simulated.heart import Heart
from tests.support.browser import chromium
from tests.support.clinic import TARO, patient, usual
from tests.support.phone import Phone, add_reading, app_of, link_for, listening, path_in
from tests.support.sensors import ecg_csv, give_sensor, heartbeat, send_file, stream, upload, work


def press_3(clinic):
    clinic.text("Hana", "3")
    return clinic.sent_to("Hana")[-1]


def beating(clinic, heart=None, seconds=15):
    """Gives the path of her link."""
    give_sensor(clinic)
    path = path_in(press_3(clinic))
    stream(clinic, heartbeat(heart or Heart(72), clinic.bot.clock(), seconds, every=3))
    return path


def gif(phone):
    return Image.open(io.BytesIO(phone.client.get(phone.page.img["src"]).data))


def refresh(phone):
    found = phone.page.find("meta", attrs={"http-equiv": "refresh"})
    return found and found["content"]


def is_measuring(clinic):
    return bool(measuring_until(clinic.bot.look(), clinic.person("Hana")))


def test_with_no_sensor_she_gets_the_last_recording_or_is_told_there_is_none(clinic):
    assert "no heart trace" in press_3(clinic.enrol())
    assert "no heart trace" in Phone(clinic).open(link_for(clinic, "Hana", "heart")).text
    send_file(clinic, ecg_csv(Heart(66), 12))
    for path in (path_in(press_3(clinic)), link_for(clinic, "Hana", "heart")):
        phone = Phone(clinic).open(path)
        assert "Not live" in phone.text and "Heart rate 66" in phone.text


def test_pressing_3_starts_her_sensor_until_it_times_out(clinic):
    give_sensor(clinic.enrol())
    phone = Phone(clinic).open(path_in(press_3(clinic)))
    assert is_measuring(clinic)
    assert ("Waiting for the sensor" in phone.text, refresh(phone), phone.page.img) == (True, "1", None)
    clinic.run(600)
    assert not is_measuring(clinic)


def test_3_on_the_menu_page_starts_her_sensor_with_one_press(clinic):
    phone = Phone(clinic.enrol()).open(menu := link_for(clinic, "Hana", "menu"))
    assert "no heart trace" in phone.press("3").text
    give_sensor(clinic)
    assert phone.open(menu).keys() == "123456#" and not is_measuring(clinic)
    assert "Waiting for the sensor" in phone.press("3").text and is_measuring(clinic)


def test_the_live_page_is_plain_uncached_and_reloads_with_each_window(clinic):
    phone = Phone(clinic).open(beating(clinic.enrol()))
    assert "Live at 07:00:15" in phone.text and "Heart rate 72" in phone.text
    assert (refresh(phone), phone.page.script) == ("3", None)
    assert "no-store" in phone.response.headers["Cache-Control"]
    assert (gif(phone).size, gif(phone).n_frames, "loop" in gif(phone).info) == ((200, 120), 6, False)
    assert phone.weight() < 9000


@pytest.mark.parametrize(("minutes_ago", "shown"), [(1, (97, 36.8)), (30, (None, 36.8)), (90, (None, None))])
def test_only_fresh_figures_are_on_the_picture(clinic, monkeypatch, minutes_ago, shown):
    drawn = []
    monkeypatch.setattr(pictures, "draw_window", lambda *_, **given: drawn.append(given) or b"GIF")
    monkeypatch.setattr(pictures, "_drawn", type(pictures._drawn)())
    add_reading(clinic.enrol(), "oxygen", {"spo2": 97, "pulse": None}, minutes_ago / 1440)
    add_reading(clinic, "temperature", {"celsius": 36.8}, minutes_ago / 1440)
    Phone(clinic).open(beating(clinic))
    assert [(given["spo2"], given["celsius"]) for given in drawn] == [shown]


def test_many_viewers_cost_one_drawing(clinic, monkeypatch):
    drawn, draw = [], pictures.draw_window
    monkeypatch.setattr(pictures, "draw_window", lambda *a, **k: drawn.append(1) or draw(*a, **k))
    monkeypatch.setattr(pictures, "_drawn", type(pictures._drawn)())
    paths, app = [beating(clinic.enrol()), link_for(clinic, "Hill", "heart")], app_of(clinic)

    def watch(path):
        html = app.test_client().get(path).text
        return app.test_client().get(html.split('class="trace" src="')[1].split('"')[0]).data

    with ThreadPoolExecutor(4) as viewers:
        assert len(set(viewers.map(watch, paths * 6))) == len(drawn) == 1


def test_when_the_signal_stops_the_page_says_so_and_the_picture_is_still(clinic):
    path = beating(clinic.enrol())
    was_live = Phone(clinic).open(path)
    clinic.run(20)
    phone = Phone(clinic).open(path)
    assert "NOT LIVE. The signal has stopped. This picture is 20 seconds old" in phone.text
    assert "Live at" not in phone.text and "Heart rate" not in phone.text
    assert gif(phone).n_frames == gif(was_live).n_frames == 1
    work(clinic, 3 * 3600)
    assert "Measuring has ended. This picture is 3 hours old" in phone.open(path).text
    assert refresh(phone) is None


@pytest.mark.parametrize("ahead", [-3600, 120])
def test_neither_a_backlog_nor_a_fast_clock_keeps_a_trace_live(clinic, ahead):
    upload(clinic.enrol(), heartbeat(Heart(), clinic.bot.clock() + ahead, 15))
    clinic.run(5)
    assert "NOT LIVE" in Phone(clinic).open(link_for(clinic, "Hana", "heart")).text


def test_a_loose_lead_shows_no_rate(clinic):
    text = Phone(clinic).open(beating(clinic.enrol(), Heart(loose_lead=(0, 1e10)))).text
    assert "unreadable, please check the sensor" in text and "Heart rate" not in text


def test_a_safety_question_shows_above_the_trace_that_caused_it(clinic):
    phone = Phone(clinic).open(beating(clinic.enrol(), Heart(150), 30))
    assert "Are you all right?" in phone.open(phone.page.select_one(".warn a")["href"]).text


def test_only_her_own_post_stops_or_starts_it(clinic):
    path = beating(clinic.enrol())
    phone = Phone(clinic).open(path)
    assert phone.client.get(path + "/stop").status_code == 404
    assert phone.client.post(link_for(clinic, "Hill", "heart") + "/stop").status_code == 403
    assert is_measuring(clinic)
    phone.press("9").open(path)
    assert not is_measuring(clinic)
    phone.press("3")
    assert is_measuring(clinic)


def test_a_mailed_recording_is_stepped_through_to_its_end(clinic):
    phone = Phone(clinic).open(path := path_in(send_file(clinic.enrol(), ecg_csv(Heart(66), 10))[0]))
    assert (gif(phone).format, gif(phone).size, refresh(phone)) == ("GIF", (200, 120), f"3;url={path}/3")
    seen = []
    for _ in range(3):
        seen.append(phone.client.get(phone.press("1").page.img["src"]).data)
        assert refresh(phone) is None
    assert "Seconds 9 to 10 of 10" in phone.text and len(set(seen)) == 3
    assert "Seconds 6 to 9" in phone.press("4").text


def test_the_answer_to_a_mail_has_one_link_and_it_shows_the_trace(post):
    answer = post.enrol().says(files={"made-up.csv": ecg_csv(Heart(66), 10)})
    assert "Heart rate 66" in answer and answer.count("http") == 1
    assert gif(Phone(post.clinic).open(path_in(answer))).size == (200, 120)


def test_a_link_shows_no_other_patients_trace(clinic):
    clinic.enrol([*usual(), patient("p2", "Taro", TARO)])
    live = Phone(clinic).open(beating(clinic)).page.img["src"].split("/", 3)[3]
    work(clinic, 60)
    hers, his, client = link_for(clinic), link_for(clinic, "Taro", patient="Taro"), Phone(clinic).client
    for page in (live, "heart/1", "heart/1/0.gif"):
        assert [client.get(f"{link}/{page}").status_code for link in (hers, his)] == [200, 404]
    for page in ("heart/1/15", "heart/" + "9" * 30, "heart/1/" + "9" * 400, "heart/live/5.gif"):
        assert client.get(f"{hers}/{page}").status_code == 404


def test_a_browser_that_stops_reloading_takes_back_the_word_live(clinic):
    path = beating(clinic.enrol())
    with listening(app_of(clinic)) as site, chromium() as browser:
        page = browser.new_page(viewport={"width": 240, "height": 320})
        page.goto(site + path)
        # An answer with no content leaves the browser on the page that it has.
        page.route("**/heart", lambda route: route.fulfill(status=204))
        assert page.evaluate("document.getAnimations().map(a => a.effect.getTiming().delay)") == [6000] * 4
        page.evaluate("document.getAnimations().forEach(a => a.finish())")
        assert page.locator(".live").is_hidden()
        assert page.locator(".trace").evaluate("image => getComputedStyle(image).opacity") == "0.3"
        with page.expect_response("**/stop"):
            page.get_by_role("button", name="Stop measuring").click()
        assert not is_measuring(clinic)
