from hypothesis import given, settings
from hypothesis import strategies as st

from bot.measures import measures
from bot.replies import Found, read_reply
from tests.support.replies import asking

seeded = settings(derandomize=True, deadline=None, max_examples=200, database=None)
questions = st.sampled_from([*measures(), "weight:st", "weight:lb", "medication", "safety", "nothing"]).map(
    asking
)
PIECES = """135 80 72 68.5 1 2 0 10 / . , * # ½ 1/2 st lb kg l ml % top bottom pulse bp
sorry not or yes no one hundred 上 下 十 度 キロ の"""
jumbles = st.lists(st.sampled_from([*PIECES.split(), " ", " ", "\n"]), max_size=12).map("".join)
pressures = st.tuples(st.integers(90, 220), st.integers(40, 130)).filter(lambda pair: pair[0] - pair[1] >= 10)
separators = st.sampled_from([" ", "/", "-", "*", ",", ".", "\n", " over ", "の", "、", "／", " / ", "#"])
zeros = st.sampled_from("0０٠۰०๐")
openings = st.sampled_from(["", "BP ", "Good morning, ", "8:15 ", "血圧は", "12月1日 ", "\ufeff"])
endings = st.sampled_from(["", " thanks", " mmHg", " at 7.30am", "です", " no chest pain", "\u200b"])
calls = st.sampled_from(
    ["help", "SOS", "I can't breathe", "ive fallen", "chest pain", "たすけて", "胸が苦しい"]
)


@seeded
@given(st.text(max_size=80) | jumbles, questions)
def test_any_text_is_read_and_gives_only_plausible_values(text, asked):
    reply = read_reply(text, asked)
    assert all(measures()[found.kind].plausible(found.values) for found in reply.readings)
    assert reply.doubt_kind not in [found.kind for found in reply.readings]


@seeded
@given(pressures, separators, zeros, openings, endings)
def test_a_pressure_is_read_however_it_is_typed(pair, separator, zero, opening, ending):
    digits = {ord("0") + digit: ord(zero) + digit for digit in range(10)}
    text = opening + separator.join(map(str, pair)).translate(digits) + ending
    reply = read_reply(text, asking("blood-pressure"))
    values = {"systolic": pair[0], "diastolic": pair[1], "pulse": None}
    assert (reply.readings, reply.danger) == ((Found("blood-pressure", values),), "none")


@seeded
@given(pressures, separators, questions)
def test_a_pressure_the_wrong_way_round_is_never_stored(pair, separator, asked):
    readings = read_reply(f"{pair[1]}{separator}{pair[0]}", asked).readings
    assert "blood-pressure" not in [found.kind for found in readings]


@seeded
@given(st.integers(300, 1500), st.sampled_from(".,*．"), st.sampled_from(["", "kg", " kilos", "キロ"]))
def test_a_weight_keeps_its_decimal(tenths, point, unit):
    reply = read_reply(f"{tenths // 10}{point}{tenths % 10}{unit}", asking("weight"))
    assert reply.readings == (Found("weight", {"kg": tenths / 10}),)


@seeded
@given(jumbles, calls, jumbles, questions)
def test_a_call_for_help_wins_whatever_is_around_it(before, call, after, asked):
    assert read_reply(f"{before}. {call}. {after}", asked).danger == "clear"
