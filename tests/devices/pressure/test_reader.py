import io
import zipfile
from datetime import date
from zoneinfo import ZoneInfo

import pytest
import xlwt

from devices.pressure import DateOrderOpen, NoReadings, read_monitor_file
from devices.refusal import Refused


def read(text, zone=None, region=None, **options):
    data = text if isinstance(text, bytes) else text.encode()
    zone = zone and ZoneInfo(zone)
    return read_monitor_file(data, "file", today=date(2026, 12, 21), zone=zone, region=region, **options)


def dated(*dates):
    return "Date,Sys,Dia\n" + "".join(f"{day},{130 + n},80\n" for n, day in enumerate(dates))


def zipped(**files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(f"{name}.csv", text)
    return data.getvalue()


@pytest.mark.parametrize(
    ("dates", "options", "first"),
    [
        ("03/11/2026 13/11/2026", {"region": "US", "day_first": False}, "2026-11-03"),
        ("03/11/2026 03/13/2026", {"region": "GB"}, "2026-03-11"),
        ("03/06/2026 04/06/2026 05/06/2026", {}, "2026-06-03"),
        ("06/03/2026 06/04/2026 06/05/2026", {}, "2026-06-03"),
        ("12/09/2026 12/10/2026 12/11/2026", {"region": "GB"}, "2026-12-09"),
        ("10/12/2026", {}, "2026-12-10"),
        ("10/11/2026 11/11/2026 12/11/2026", {}, "2026-11-10"),
        ("03/04/2026", {"region": "GB"}, "2026-04-03"),
        ("03/04/2026", {"region": "us"}, "2026-03-04"),
        ("03/04/2026", {"region": "GB", "day_first": False}, "2026-03-04"),
        ("03.04.2026", {}, "2026-04-03"),
        ("05/05/2026", {}, "2026-05-05"),
        ("26/12/10", {}, "2026-12-10"),
        ("25/11/24", {}, "2024-11-25"),
        ("3/4", {"region": "JP"}, "2026-03-04"),
        ("30/12 31/12 1/1 2/1", {}, "2025-12-30"),
    ],
)
def test_day_and_month(dates, options, first):
    assert str(read(dated(*dates.split()), **options).readings[0].time.date()) == first


@pytest.mark.parametrize(
    ("dates", "region"),
    [
        ("03/04/2026", None),
        ("03/04/2026", "CA"),
        ("03/04/2026", "JP"),
        ("01/03/2026 01/04/2026 01/05/2026", None),
        ("06/03/2026 06/04/2026 06/05/2026", "GB"),
        ("12/10/2026", "GB"),
        ("10/11/2026 12/11/2026", None),
    ],
)
def test_an_open_order_is_asked_about(dates, region):
    with pytest.raises(DateOrderOpen) as doubt:
        read(dated(*dates.split()), region=region)
    one, other, year = map(int, doubt.value.written.split("/"))
    assert (doubt.value.if_day_first, doubt.value.if_month_first) == (
        date(year, other, one),
        date(year, one, other),
    )


def test_the_header_or_title_may_say_the_order_or_year():
    assert read("Date (mm/dd/yy),Sys,Dia\n03/04/26,130,80", region="GB").readings[0].time.month == 3
    assert read("Diary 2024\nDate,Sys,Dia\n3 May,130,80").readings[0].time.year == 2024


@pytest.mark.parametrize(
    ("written", "zone", "time"),
    [
        ("2026-12-01T23:30:00Z", "Asia/Tokyo", "2026-12-02 08:30"),
        ("2026-12-01T08:30:00+09:00", None, "2026-12-01 08:30"),
        ("2026-07-01 08:30 -0500", "Europe/London", "2026-07-01 14:30"),
        ("1796081400", "Asia/Tokyo", "2026-12-01 08:30"),
        ("2026-12-01 08:30", "Asia/Tokyo", "2026-12-01 08:30"),
        ("2026-12-01 12:05 a.m.", None, "2026-12-01 00:05"),
        ("2026-12-01 12:05 PM", None, "2026-12-01 12:05"),
        ("2026/12/01 午後8:30", None, "2026-12-01 20:30"),
        ("1 Dec 2026 8pm", None, "2026-12-01 20:00"),
    ],
)
def test_times(written, zone, time):
    reading = read(dated(written), zone).readings[0]
    assert (f"{reading.time:%Y-%m-%d %H:%M}", reading.time_known) == (time, True)


def test_samsung_gives_utc_beside_the_offset():
    text = "start_time,time_offset,systolic,diastolic\n2026-11-30 23:30:00.000,UTC+0900,130,80"
    assert {str(read(text, zone).readings[0].time) for zone in (None, "Asia/Tokyo")} == {
        "2026-12-01 08:30:00"
    }


def test_a_part_of_the_day_with_no_time():
    readings = read("Date,Morning,Evening\n2026-12-01,140/85,130/80").readings
    assert [(r.time.hour, r.time_known, r.systolic) for r in readings] == [(8, False, 140), (20, False, 130)]


@pytest.mark.parametrize(
    ("name", "cell", "flags"),
    [
        ("Irregular heartbeat detected", "Detected", {"irregular"}),
        ("Irregular heartbeat detected", "Not Detected", set()),
        ("不規則脈波検出", "検出", {"irregular"}),
        ("不規則脈波検出", "未検出", set()),
        ("Körperbewegung", "ja", {"movement"}),
        ("mov", "1.0", {"movement"}),
        ("mov", "0.0", set()),
        ("Cuff wrap guide", "Loose", {"cuff"}),
        ("Cuff wrap guide", "OK", set()),
        ("Cuff OK", "false", {"cuff"}),
        ("Cuff loose", "false", set()),
        ("測定姿勢ガイド", "低い", {"position"}),
        ("Position", "Sitting", set()),
        ("Flags", "IHB|movement", {"irregular", "movement"}),
    ],
)
def test_flags(name, cell, flags):
    assert read(f"Date,Sys,Dia,{name}\n2026-12-01,130,80,{cell}").readings[0].flags == flags


def test_units_and_the_room():
    text = (
        "Date,SYS(kPa),DIA(kPa),Pulse,Body temperature,Room temperature(°F)\n2026-12-01,17.3,10.7,0,36.5,68"
    )
    reading = read(text).readings[0]
    assert (reading.systolic, reading.diastolic, reading.pulse, reading.room_celsius) == (130, 80, None, 20)


def test_rows_left_out_are_counted():
    file = read("""Time,Sys,Dia
2020-01-01 00:03,130,80
2020-01-02 08:00,131,80
2094-01-01 08:00,130,80
2026-12-01 08:00,130,80
2026-12-01 08:00,130,80
2026-12-02 08:00,80,130
2026-12-03 08:00,Err,
2026-12-04 08:00,,
2026-12-30 08:00,130,80
2026-11-31 08:00,130,80
Average,130,80""")
    assert len(file.readings) == 1
    counts = {"unset-clock": 3, "repeated": 1, "impossible": 2, "future": 1, "no-date": 1, "summary": 1}
    assert file.left_out == counts


@pytest.mark.parametrize("line", ["Average,,", "poor sleep", "Week 2", "Time,Sys,Dia"])
def test_a_line_of_text_hides_no_reading(line):
    assert len(read(f"Time,Sys,Dia\n2026-12-01 08:00,130,80\n{line}\n2026-12-02 08:00,131,80").readings) == 2


def test_a_diastolic_that_looks_like_a_mean_pressure():
    readings = read("2026-12-01 08:00,145,86,59\n2026-12-01 20:00,130,80,56").readings
    assert [(r.diastolic, r.pulse) for r in readings] == [(86, 59), (80, 56)]


def test_a_diary_under_a_title():
    (reading,) = read("My own notes\n2026-11-12 Do\n- 08.21: 150/84 72").readings
    assert (reading.time.hour, reading.pulse) == (8, 72)


def test_a_date_under_morning_serves_the_evening_too():
    readings = read("AM date,AM BP,PM BP\n2026-12-01,140/85,130/80").readings
    assert [(r.time.day, r.time.hour) for r in readings] == [(1, 8), (1, 20)]


def test_a_header_with_figures_in_it():
    (reading,) = read("Date,24 h clock,Sys,Pulse,Dia\n2026-12-01,08:00,130,70,80").readings
    assert (reading.diastolic, reading.pulse) == (80, 70)


def test_nothing_usable_is_no_success():
    with pytest.raises(NoReadings, match="1 row taken while the clock was not set") as refusal:
        read(dated("2000-01-01 00:00"))
    assert refusal.value.left_out == {"unset-clock": 1}


@pytest.mark.parametrize(
    ("data", "users"),
    [
        (
            "Date,Sys,Dia,Name\n2026-12-01,130,80,Ann\n2026-12-01,150,90,Max\n2026-12-02,150,90,max",
            ("Ann", "Max"),
        ),
        ("Date,Sys,Dia,User\n2026-12-01,130,80,1\n2026-12-01,150,90,", ("1", "?")),
        (f"User 1\n{dated('2026-12-01')}\nUser 2\n{dated('2026-12-02')}", ("User 1", "User 2")),
        (f"Name,Ann\n{dated('2026-12-01')}\nName,Tom\n{dated('2026-12-02')}", ("Ann", "Tom")),
        (zipped(user1=dated("2026-12-01"), user2=dated("2026-12-02")), ("User 1", "User 2")),
        (
            zipped(a=dated("2026-12-01", "2026-12-02"), b=dated("2026-12-02", "2026-12-01")),
            ("a.csv", "b.csv"),
        ),
    ],
    ids=["column", "blank", "titles", "names", "files", "same days"],
)
def test_two_users(data, users):
    file = read(data)
    assert (file.users, file.readings_of(users[0])[0].systolic) == (users, 130)


def test_overlapping_exports_in_one_archive():
    old, new = dated("2026-12-01", "2026-12-02"), dated("2026-12-01", "2026-12-02", "2026-12-03")
    file = read(zipped(old=old, new=new, weight="Date,Weight,Fat\n2026-12-01,101,40"))
    assert (len(file.readings), file.users, file.left_out) == (3, (), {"repeated": 2})


def test_each_pressure_in_a_file_of_its_own():
    text = "sep=,\ntype,startDate,unit,value\nBloodPressure{},2026-12-01 08:00:00 +0000,mmHg,{}"
    (reading,) = read(zipped(a=text.format("Systolic", 130), b=text.format("Diastolic", 80))).readings
    assert (reading.systolic, reading.diastolic) == (130, 80)


def test_an_old_workbook_with_days_across_the_page():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Diary")
    for y, row in enumerate(
        [("", "2026-12-01", "2026-12-02"), ("Systolic", 130, 140), ("Diastolic", 80, 85)]
    ):
        for x, cell in enumerate(row):
            sheet.write(y, x, cell)
    book.save(data := io.BytesIO())
    assert [(r.time.day, r.systolic, r.diastolic) for r in read(data.getvalue()).readings] == [
        (1, 130, 80),
        (2, 140, 85),
    ]


def test_a_last_quote_left_open():
    assert (
        read('"Datum";"Sys";"Dia";"Notiz"\n"16.12.2026 - 15:18";"144 mmHg";"92 mmHg";"').readings[0].systolic
        == 144
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("%PDF-1.7", "not-a-table"),
        ("Date,Sys,Dia\n", "no-readings"),
        ("Sys,Dia\n130,80", "unrecognised"),
        ("2026-12-01,70,130,80\n2026-12-02,78,135,72", "unrecognised"),
        (dated("13/11/2026", "11/14/2026", "03/11/2026"), "ambiguous"),
        (dated("2026-01-11", "2026-02-11", "13/11/2026"), "damaged"),
        ("".join(f"Date,Sys,Dia,x{n}\n2026-12-01,130,80\n" for n in range(400)), "too-large"),
        ("Date" + ",Sys,Dia" * 100 + "\n2026-12-01,130,80" * 20_000, "too-large"),
    ],
    ids=lambda value: value[:12],
)
def test_refusals(text, cause):
    with pytest.raises(Refused) as refusal:
        read(text)
    assert refusal.value.cause == cause


@pytest.mark.parametrize(
    "text",
    [
        "Mon Oct 27 07:05 2025  141/86 64",
        "Mon Oct 27 07:05:00 PDT 2025 141/86 64",
        "Year,Date,Time,Sys,Dia,Pulse\n2025,Oct 27,07:05,141,86,64",
        "Date,Sys,Dia,Pulse\n2025-27-10 07:05,141,86,64\n2025-28-10,140,80,60\n2025-02-11,130,80,60",
    ],
)
def test_a_date_in_an_odd_order(text):
    first = read(text).readings[0]
    assert (str(first.time), first.pulse) == ("2025-10-27 07:05:00", 64)


def test_one_slip_does_not_turn_the_other_dates_round():
    file = read(dated("2026-11-02", "2026-11-03", "2026-14-04"))
    assert ([r.time.month for r in file.readings], file.left_out) == ([11, 11], {"no-date": 1})


def test_a_time_in_utc_keeps_its_own_day():
    text = "date,timestamp,sys,dia\n2026-12-01,2026-11-30T23:30:00Z,130,80"
    assert str(read(text, "Asia/Tokyo").readings[0].time) == "2026-12-01 08:30:00"


@pytest.mark.parametrize(
    ("name", "cells", "pulse"),
    [
        ("Sydän", (64, 71, 58, 83), 64),
        ("Pulse Ox", (97, 95, 98, 96), None),
        ("Weight", (64, 71, 58, 83), None),
        ("Unknown", (71, 72, 71, 72), None),
        ("Unknown", (104, 131, 92, 110), None),
        ("Pulsbreite", (50, 57, 64, 71), None),
    ],
)
def test_the_figure_after_the_pressures(name, cells, pulse):
    rows = (f"2026-12-0{n + 1} 08:00,{130 + 7 * n},80,{cell}\n" for n, cell in enumerate(cells))
    assert read(f"Date,Sys,Dia,{name}\n{''.join(rows)}").readings[0].pulse == pulse


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Date,Time,Sys,Dia\n2026-12-01,07_30,130,80", "times of day"),
        ("Date,Average systolic,Average diastolic\n2026-12-01,130,80", "averages"),
    ],
)
def test_a_refusal_names_its_cause(text, why):
    with pytest.raises(Refused, match=why):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "2026-12-01 08:00 130/80 64 was 150/95 at the doctor\n2026-12-02 08:00 131/80 66",
        "date time sys dia pulse notes\n2026-12-01 08:00 130 80 64 average of 3\n2026-12-02 08:00 131 80 66",
    ],
)
def test_a_remark_neither_adds_nor_hides_a_reading(text):
    assert [(r.systolic, r.pulse) for r in read(text).readings] == [(130, 64), (131, 66)]
