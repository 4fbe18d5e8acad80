import io
from datetime import timedelta

import pytest
from PIL import Image, ImageSequence

from bot import readings
from bot.measures import measures
from bot.steps import days
from bot.steps.days import Day
from bot.store import motion
from tests.support.clinic import usual
from tests.support.phone import Phone, add_history, add_reading, link_for

HEAVIEST = 20_000


def large(phone):
    return [number.text for number in phone.page(class_="big")]


def test_her_plans_come_first_in_her_units_and_a_withdrawn_reading_is_gone(clinic):
    clinic.enrol(usual("medication;weight;blood-pressure", units="st"))
    add_reading(clinic, "blood-pressure", {"systolic": 190, "diastolic": 80, "pulse": 72}, 1)
    add_reading(clinic, "weight", {"kg": 68.5}, 2)
    add_reading(clinic, "medication", {"yes": True})
    add_reading(clinic, "check-in", {"yes": True})
    wrong = add_reading(clinic, "weight", {"kg": 86.5})
    with clinic.bot.care() as care:
        readings.withdraw(care, wrong, "Hana")
    phone = Phone(clinic).open(link_for(clinic))
    assert large(phone) == ["10 st 11 lb", "190/80", "yes"]
    assert "Yesterday 07:00 · Pulse 72 Far outside the limits" in phone.text
    assert len(phone.page("img")) == 2


def test_an_old_reading_shows_its_date_and_a_graph_that_holds_it(clinic):
    add_reading(clinic.enrol(), "weight", {"kg": 68.5}, 20)
    add_reading(clinic, "pulse", {"pulse": 72}, 400)
    phone, path = Phone(clinic), link_for(clinic)
    assert "11 Nov 07:00" in phone.open(path).text
    assert "27 Oct 2025" in phone.text
    assert [image["src"] for image in phone.page("img")] == [f"{path}/graph/weight.gif?days=30"]
    assert "No readings in these 7 days" in phone.open(f"{path}/readings/weight?days=7").text
    assert phone.open(f"{path}/readings/weight?days=999999").status == 200


def test_steps_are_shown_to_those_who_may_see_her_readings(clinic):
    clinic.enrol()
    with clinic.bot.care() as care:
        day = Day(clinic.day - timedelta(1), 432, seconds={"worn": 50_000, "worn_by_day": 50_000})
        motion.mark_stale(care.db, "p1", [day.date], care.now, 0)
        days.save(care, motion.StaleDay("p1", day.date, 1), day)
    phone = Phone(clinic)
    assert "432 steps" in phone.open(link_for(clinic)).text
    assert "no readings" not in phone.text
    assert "steps" not in phone.open(link_for(clinic, "Ken")).text


def test_each_reader_has_their_own_language_and_a_name_stays_text(clinic):
    rows = usual(language="ja", informs="f1")
    clinic.enrol([rows[0] | {"name": '<b>"花"'}, *rows[1:]])
    phone = Phone(clinic)
    assert phone.open(link_for(clinic, "p1", patient="p1")).page.h1.text == '<b>"花"さんの記録'
    assert phone.page.html["lang"] == "ja"
    assert phone.open(link_for(clinic, "Ken", patient="p1")).page.h1.text == '<b>"花": readings'


def test_the_menu_has_six_items_each_with_a_moving_icon_and_its_digit(clinic):
    phone = Phone(clinic.enrol()).open(link_for(clinic)).press("*")
    assert phone.keys() == "123456#"
    icons = [Image.open(io.BytesIO(phone.client.get(image["src"]).data)) for image in phone.page("img")]
    frames = [{frame.convert("RGB").tobytes() for frame in ImageSequence.Iterator(icon)} for icon in icons]
    assert [len(different) > 2 for different in frames] == [True] * 6
    assert len(set.union(*frames)) == sum(map(len, frames))
    assert "Hana: readings" in phone.press("2").text
    assert phone.press("*").press("3").status == 200


@pytest.mark.parametrize("language", ["en", "ja"])
def test_no_page_weighs_over_20_kb_with_its_pictures(clinic, language):
    clinic.enrol(usual("glucose;blood-pressure", language=language))
    add_history(clinic, days=90, a_day=3, kinds=(*measures(), "medication"))
    phone, path = Phone(clinic), link_for(clinic)
    pages = ["", "/menu", "/talk", *(f"/readings/{kind}?days={d}" for kind in measures() for d in (7, 90))]
    weights = {page: phone.open(path + page).weight() for page in pages}
    # With nothing in the last month, the graphs on the first page are at their most crowded.
    clinic.rehearsal.now += 31 * 86400
    weights["later"] = Phone(clinic).open(link_for(clinic)).weight()
    print(f"The heaviest page is {max(weights.values())} bytes.")
    assert max(weights.values()) <= HEAVIEST
