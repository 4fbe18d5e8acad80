import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.water import Pot, finish, follow
from benchmarks.water import recorded, simulated
from devices.simulated.pot import pot_log


def samples(script):
    """One weight each 5 s: `3000*9` repeats, `?` is unstable and `+600` is seconds with no samples."""
    time = 0
    for word in script.split():
        if word.startswith("+"):
            time += int(word)
            continue
        grams, _, times = word.partition("*")
        for _ in range(int(times or 1)):
            yield time, float(grams.rstrip("?")), not grams.endswith("?")
            time += 5


def found(script, lifted=False):
    pot = Pot(lifted=lifted)
    events = sorted(follow(pot, samples(script)) + finish(pot), key=lambda event: event.time)
    return ", ".join(f"{event.kind} {event.grams:g}" for event in events)


@pytest.mark.parametrize(
    ("script", "events"),
    [
        ("3000*3 3900? 2950*3", "pour 50"),
        ("3000*3 2950*3", "pour 50"),  # Between two samples.
        ("3000*3 3900? 2950*2 3800? 2930", "pour 50, pour 20"),
        ("3000*3 3900? 3300*3 3100? 2950*3", "pour 50"),  # A hand rests on the lid.
        ("3000*3 2800? 3200? 3000*3", ""),  # A knock.
        ("3000*3 2900*2 3000*3", ""),  # The lid is lifted.
        ("3000*3 3200*90 3100? 3000*3", ""),  # A cup is left on the lid.
        ("3000*3 3200*90 3900? 2950*3", "pour 50"),  # And taken to be filled.
        ("3000*3 3200*90 3900? 3150*20 2950*3", "pour 50"),  # She pours with the cup still there.
        ("3000*3 1500? 0*90 2700*9", "washing -300"),
        ("3000*3 1500? 0*9 200*90 0 3000? 2700*9", "washing -300"),
        ("3000*3 4000? 4800*20 5500? 4750*3", "refill 1800, pour 50"),
        # The hand and the pour together happen to weigh what was added before.
        ("3000*3 3300*20 3280*20 3900? 3530*2 3230*3", "refill 300, pour 20, pour 50"),
        ("3000*3 +600 2999.8*3", ""),
        ("3000*3 +7200 2800*9", "gap -200"),
        ("3000*9 2999.5*900 2999*900 2998*900 2996*900", ""),  # Evaporation.
    ],
)
def test_a_pump_pot(script, events):
    assert found(script) == events


@pytest.mark.parametrize(
    ("script", "events"),
    [
        ("1400*3 900? 0*5 1300? 1250*3", "pour 150"),
        ("1400*3 0*5 1400*3", ""),
        ("700*3 0*9 1400*3", "refill 700"),
        ("1400*3 0*9 400*3", "washing -1000"),
        ("1400*3 0*200 1300*3", "washing -100"),
    ],
)
def test_a_lifted_jug(script, events):
    assert found(script, lifted=True) == events


LOG = pot_log(1, 0, 9000, range(0, 5000, 120)).samples


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(st.integers(0, len(LOG)), max_size=40), st.integers(0, 20))
def test_the_answer_is_the_same_however_the_log_is_cut_or_repeated(cuts, overlap):
    state, events, start = Pot().to_json(), [], 0
    for cut in [*sorted(cuts), len(LOG)]:
        pot = Pot.from_json(state)
        events += follow(pot, LOG[max(0, start - overlap) : cut])
        state, start = pot.to_json(), cut
    whole = Pot()
    assert events == follow(whole, LOG) != []
    assert state == whole.to_json()


def test_the_state_stays_small_whatever_is_weighed():
    chance, pot = random.Random(1), Pot()
    for time in range(0, 10_000, 5):
        follow(pot, [(time, chance.uniform(2500, 3500), True)])
        assert len(pot.to_json()) < 2000


@pytest.mark.parametrize("kind", [{}, {"lifted": True}, {"flag": False}, {"noise": 0.2}])
def test_simulated_days_meet_the_targets(kind):
    score = simulated(range(8), **kind)
    assert score.within_a_gram >= 0.99 * score.pours > 150
    assert score.false <= 0.01 * score.pours


def test_three_days(shared_data):
    score = recorded(shared_data / "water" / "three-days.csv.gz")
    assert (score.pours, score.within_a_gram, score.false) == (57, 57, 0)
