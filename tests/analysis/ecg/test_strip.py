import io

import numpy as np
import pytest
from PIL import Image, ImageColor

from analysis.ecg.findings import Findings, analyse
from analysis.ecg.strip import CAPTION, GAP, MARGIN, NOTE, SECOND, WARNING, draw_strip
from devices.simulated.heart import Heart


def pixels(mv, findings=None, **span):
    png = draw_strip(mv, 256, findings or analyse(mv, 256), **span)
    return np.array(Image.open(io.BytesIO(png))).astype(int)


def coloured(picture, colour):
    return np.abs(picture - ImageColor.getrgb(colour)).max(axis=2) < 8


def test_the_whole_recording_is_drawn_in_rows_of_ten_seconds():
    one, seven = (len(pixels(Heart().samples(0, seconds))) - CAPTION for seconds in (10, 65))
    assert seven == 7 * one


def test_a_part_can_be_chosen():
    mv = Heart().samples(0, 65)
    assert pixels(mv, start=20, seconds=10).shape == pixels(mv[:2560]).shape


def test_the_scale_is_25_mm_a_second_and_10_mm_a_millivolt():
    mv = np.zeros(2560)
    mv[512:768] = 1
    png = Image.open(io.BytesIO(draw_strip(mv, 256, Findings())))
    ink = np.array(png.convert("L"))[CAPTION:-CAPTION, MARGIN:] < 120
    rows, mm = np.flatnonzero(ink.any(axis=1)), png.info["dpi"][0] / 25.4
    assert np.ptp(rows) / mm == pytest.approx(10, abs=0.4)
    assert np.ptp(np.flatnonzero(ink[rows[0] + 10])) / mm == pytest.approx(25, abs=0.4)


def test_each_beat_is_ticked_where_it_falls():
    ticks = np.flatnonzero(coloured(pixels(Heart().samples(0, 10)), NOTE)[CAPTION - 2])
    assert (ticks - MARGIN) / SECOND == pytest.approx(Heart().beats(0, 10), abs=0.02)


def test_a_pause_is_written_in_red_and_a_gap_is_grey():
    gapped = Heart().samples(0, 30)
    gapped[12 * 256 : 16 * 256] = np.nan
    pause, gap = pixels(Heart(pause=(12, 16)).samples(0, 30)), pixels(gapped)
    assert [coloured(picture, WARNING).any() for picture in (pause, gap)] == [True, False]
    assert coloured(gap, GAP).sum(axis=1).max() == pytest.approx(4 * SECOND, abs=3)


@pytest.mark.parametrize("mv", [np.empty(0), np.full(999, np.nan), np.tile([-900.0, 900, np.inf], 500)])
def test_an_unreadable_signal_is_still_drawn_at_a_sane_size(mv):
    assert 100 < len(pixels(mv)) < 500
