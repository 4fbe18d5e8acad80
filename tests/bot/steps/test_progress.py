import random
from datetime import timedelta

import numpy as np
import pytest

from analysis.motion.minutes import analyse_span
from bot.steps import charts, days
from bot.steps.days import Day
from bot.steps.movement import note_movement
from bot.store import motion
from bot.times import HOUR
from devices.simulated.wearer import lying, on_a_table, still, walking, wear
from tests.support.clinic import usual
from tests.support.phone import Phone, link_for
from tests.support.sensors import motion_csv, movement, send_file, signal, upload, work


def recorded(clinic, count=1):
    care = clinic.bot.look()
    return days.recent(care, care.person("p1"), count)


def lived(clinic, history):
    """Steps and hours worn on each day up to yesterday."""
    with clinic.bot.care() as care:
        for back, (steps, hours) in enumerate(reversed(history), 1):
            seconds = {"worn": hours * HOUR, "worn_by_day": hours * HOUR, "walking": steps}
            day = Day(clinic.day - timedelta(back), steps, seconds=seconds)
            motion.mark_stale(care.db, "p1", [day.date], care.now, 0)
            days.save(care, motion.StaleDay("p1", day.date, 1), day)
    clinic.run()


def test_the_count_is_the_same_however_the_signal_came(clinic):
    spells = still(30), walking(150, cadence=50), still(20), walking(60)
    whole = wear(*spells, start=clinic.time("06:00"))
    pieces = movement(clinic.time("06:00"), *spells, every=17)
    random.Random(1).shuffle(pieces)
    clinic.enrol()
    for piece in pieces + pieces[:3]:
        upload(clinic, [piece])
    upload(clinic, pieces, device="belt")
    work(clinic, days.TOTALLED_EVERY)
    at_once = sum(minute.steps for minute in analyse_span(whole.t, whole.xyz.round(3), 0, np.inf))
    assert recorded(clinic)[0].steps == at_once == pytest.approx(225, abs=3)


def test_altitude_that_comes_apart_and_later_gives_the_stairs(clinic):
    spells, start = (walking(30), walking(60, rise=0.17), walking(30)), clinic.time("06:00")
    upload(clinic.enrol(), movement(start, *spells))
    upload(clinic, [signal("altitude", start, wear(*spells).altitude[::10], 5)])
    work(clinic, days.TOTALLED_EVERY)
    assert recorded(clinic)[0].seconds["stairs_up"] == pytest.approx(60, abs=6)


def test_she_hears_her_day_against_her_targets(clinic):
    clinic.enrol(usual("steps", limits="steps.target=3000;walking.target=2"))
    upload(clinic, movement(clinic.time("06:00"), still(30), walking(180), still(30)))
    steps = recorded(clinic)[0].steps
    assert steps == pytest.approx(300, abs=3)
    clinic.play(f"""
        19:00 Hana < {steps} steps. Your target is 3000...3 min of walking. You reached...4 min
        +1 20:00
    """)


def test_without_the_plan_she_hears_nothing_unasked(clinic):
    upload(clinic.enrol(), movement(clinic.time("06:00"), walking(60)))
    clinic.play("""
        20:00 Hana > 2
        Hana < steps in the 1 min that you wore the sensor
    """)


def test_a_day_on_the_table_is_not_a_day_in_bed(clinic):
    clinic.enrol(usual("steps"))
    for back, spells in ((-1, [walking(60), lying(70 * 60)]), (0, [on_a_table(70 * 60)])):
        t, xyz, *_ = wear(*spells, rate=20, start=clinic.time("05:00", back))
        with clinic.bot.care() as care:
            note_movement(care, care.person("p1"), "device:chest", analyse_span(t, xyz, 0, np.inf))
    work(clinic)
    in_bed, off = recorded(clinic, 2)
    assert (in_bed.minutes("worn"), off.is_worn) == (71, False)
    assert in_bed.sleep["asleep"] == pytest.approx(68, abs=3)
    [bars] = charts.chart_of(clinic.bot.look(), clinic.person("Hana"), "steps").series
    assert [at.date() for at, _ in bars.points] == [in_bed.date]
    clinic.play("20:00")


def test_her_week_leaves_out_days_when_it_was_hardly_worn(clinic):
    lived(clinic.enrol(usual("steps", limits="steps.target=2500")), [(3000, 12), (100, 1), (2000, 10)])
    clinic.play("""
        Hana > 2
        Hana < days with the sensor on: 2...2500 steps. You reached your target of 2500
    """)


def test_the_weekly_summary_charts_steps_with_the_hours_worn(post):
    clinic = post.enrol().clinic
    upload(clinic, movement(clinic.time("06:00"), walking(60)))
    post.until("18:00", 6)
    summary = post.last(clinic.address("Hana"))
    page = summary.get_body(["html"]).get_content()
    pictures = [part["Content-ID"][1:-1] for part in summary.walk() if part.get_content_type() == "image/png"]
    assert all(words in page for words in ("steps in the 1 min", "Steps a day", "Hours the sensor was worn"))
    assert len(set(pictures)) == 2 and all(f"cid:{id}" in page for id in pictures)


def test_her_link_leads_to_her_steps(clinic):
    lived(clinic.enrol(), [(3000, 12), (2000, 10)])
    phone = Phone(clinic).open(link_for(clinic))
    phone.open(phone.page.find("a", string="Steps and activity")["href"])
    assert "2500 steps" in phone.text and len(phone.page("img")) == 2 and phone.weight() < 20_000


@pytest.mark.parametrize(
    ("week", "is_notice"),
    [
        ([(1500, 13)] * 7, True),
        ([(3000, 13)] * 2 + [(1500, 13)] * 5, True),
        ([(3000, 13)] * 4 + [(500, 13)] * 3, False),
        ([(300, 2)] * 7, False),
        ([(1900, 8)] * 7, False),
        ([(2500, 13)] * 7, False),
    ],
)
def test_only_a_lasting_decline_is_a_notice(clinic, week, is_notice):
    lived(clinic.enrol(), [(3000, 13)] * 14 + week)
    assert [(a.level, a.problem) for a in clinic.alerts()] == [("notice", "fewer-steps")] * is_notice


def test_files_with_no_clock_add_up_and_a_repeat_does_not(clinic):
    first, second = motion_csv(walking(60)), motion_csv(walking(60, cadence=50))
    assert "steps in 1 min" in send_file(clinic.enrol(), first)[0]
    send_file(clinic, second)
    assert "not counted twice" in send_file(clinic, first)[0]
    work(clinic, days.TOTALLED_EVERY)
    assert recorded(clinic)[0].steps == pytest.approx(150, abs=3)


def test_a_dated_file_counts_on_its_own_day(clinic):
    data = motion_csv(walking(60), stamp=lambda t: f"{clinic.time('15:00', -2) + t:.2f}")
    assert "29 Nov 15:00" in send_file(clinic.enrol(), data)[0]
    assert [day.date for day in recorded(clinic, 7)] == [clinic.day - timedelta(2)]


def test_a_damaged_recording_is_refused_with_its_cause(clinic):
    send_file(clinic.enrol(), motion_csv(walking(9)).replace(b"\n0.00,", b"\n#REF!,"))
    assert "line 2: '#REF!' is not a number" in str(clinic.alerts()[0].reason)
    assert not recorded(clinic)
