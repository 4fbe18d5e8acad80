import io

import numpy as np
import pytest
from PIL import Image, ImageSequence

from analysis.ecg.window import BOTTOM, COLUMNS, FRAMES, LEFT, SEAM, TOP, draw_window, encode
from devices.simulated.heart import Heart

BEFORE, NOW = Heart().samples(0, 3), Heart().samples(3, 6)
RANDOM = np.random.default_rng(0)


def frames(gif):
    """True where there is ink."""
    return [
        np.array(frame.convert("L")) == 0 for frame in ImageSequence.Iterator(Image.open(io.BytesIO(gif)))
    ]


def trace(frame):
    return frame[TOP:BOTTOM, LEFT:]


def test_is_three_seconds_of_black_and_white_at_two_frames_a_second():
    picture = Image.open(io.BytesIO(draw_window(NOW, 256, before=BEFORE, heart_rate=72)))
    assert (picture.format, picture.size) == ("GIF", (200, 120))
    shown = [(f.info["duration"], set(np.unique(f.convert("L")))) for f in ImageSequence.Iterator(picture)]
    assert shown == [(500, {0, 255})] * 6


def test_plays_once_so_that_an_old_trace_does_not_look_live():
    looped = [
        "loop" in Image.open(io.BytesIO(draw_window(NOW, 256, loop=loop))).info for loop in (False, True)
    ]
    assert looped == [False, True]


@pytest.mark.parametrize(
    "mv",
    [
        RANDOM.normal(size=1536),
        RANDOM.standard_cauchy(1536),
        RANDOM.choice([-1, 1, np.nan], 384).repeat(4),
        np.tile([np.inf, -1e300, 0], 512),
        np.zeros(1536),
        np.empty(0),
    ],
)
def test_any_signal_makes_a_small_whole_file(mv):
    gif = draw_window(mv[768:], 256, before=mv[:768], heart_rate=188, spo2=100, celsius=38.8)
    assert len(gif) < 9000
    assert len(frames(gif)) == 6


def test_even_random_pixels_stay_under_the_limit():
    pictures = [RANDOM.random((120, 200)) < 0.5]
    for frame in range(1, FRAMES):
        pictures.append(pictures[-1].copy())
        swept = trace(pictures[-1])[:, COLUMNS * frame // FRAMES : COLUMNS * (frame + 1) // FRAMES + SEAM]
        swept[:] = RANDOM.random(swept.shape) < 0.5
    assert len(encode(pictures, loop=True)) < 9000


@pytest.mark.parametrize("at", range(700, 708))
@pytest.mark.parametrize("sign", [1, -1])
def test_a_peak_of_one_sample_is_as_tall_as_the_millivolt_mark(at, sign):
    mv = np.zeros(1536)
    mv[at] = sign
    last = frames(draw_window(mv, 512))[-1]
    assert trace(last).sum(axis=0).max() == pytest.approx(last[TOP:BOTTOM, 0].sum(), abs=1)


def test_the_seam_is_a_solid_bar_that_moves_and_leaves_no_blank():
    *sweeping, last = map(trace, frames(draw_window(NOW, 256, before=BEFORE)))
    bars = [np.flatnonzero(frame.all(axis=0)).tolist() for frame in sweeping]
    assert bars == [list(range(start, start + SEAM)) for start in (32, 65, 97, 130, 162)]
    assert all(frame.any(axis=0).all() for frame in [*sweeping, last])
    assert not last.all(axis=0).any()


def test_a_gap_is_shaded_and_not_drawn_as_a_flat_line():
    mv = NOW.copy()
    mv[256:512] = np.nan
    gap = trace(frames(draw_window(mv, 256))[-1])[:, 70:125]
    assert gap.any(axis=1).all()
    assert not gap.all(axis=1).any()


@pytest.mark.parametrize("figure", [{"heart_rate": 72}, {"spo2": 97}, {"celsius": 36.8}])
def test_each_figure_is_on_every_frame_and_clear_of_the_trace(figure):
    for plain, marked in zip(
        frames(draw_window(NOW, 256)), frames(draw_window(NOW, 256, **figure)), strict=True
    ):
        assert (plain[:TOP] != marked[:TOP]).any()
        assert (plain[TOP:] == marked[TOP:]).all()
