from itertools import pairwise

import numpy as np
import pytest

from devices.simulated.heart import Heart

NOW = 1_800_000_000


@pytest.mark.parametrize("rate", [130, 256, 512.5])
def test_pieces_cut_anywhere_join_up(rate):
    heart = Heart(80, irregularity=1, pause=(NOW + 2, NOW + 5), loose_lead=(NOW + 7, NOW + 8))
    cuts = NOW + np.array([0, 0.001, 0.37, 3, 3, 7.5, 10])
    pieces = [heart.samples(start, end, rate) for start, end in pairwise(cuts)]
    assert np.array_equal(np.concatenate(pieces), heart.samples(NOW, NOW + 10, rate))


def test_beats_at_its_rate_with_a_peak_at_each():
    beats, mv = Heart(90).beats(NOW, NOW + 60), Heart(90).samples(NOW, NOW + 60)
    assert len(beats) == 90
    assert (mv[np.round((beats - NOW) * 256).astype(int)] > 1).all()


def test_a_pause_has_no_beat_but_is_not_a_dead_line():
    assert 0.01 < np.ptp(Heart(pause=(10, 14)).samples(10.6, 13.6)) < 0.2
