import gzip
import io
from datetime import datetime

import edfio
import numpy as np
import pytest

from devices.ecg_file import Recording, read_ecg, write_edf
from devices.refusal import Refused
from devices.simulated.heart import Heart

MV = Heart().samples(0, 4)


def edf(*channels):
    file = io.BytesIO()
    signals = [edfio.EdfSignal(mv, 256, label=label, physical_dimension=unit) for label, unit, mv in channels]
    edfio.Edf(signals).write(file)
    return file.getvalue()


@pytest.mark.parametrize("rate", [130.17, 256, 512.508])
@pytest.mark.parametrize("started", [None, datetime(2026, 12, 1, 9, 30)])
def test_what_is_written_is_read_back_with_its_gaps(rate, started):
    mv = Heart().samples(0, 4.5, rate)
    mv[200:300] = np.nan
    back = read_ecg(write_edf(Recording(mv, rate, started)))
    assert (back.rate, back.started) == (pytest.approx(rate, abs=0.001), started)
    assert back.mv[: len(mv)] == pytest.approx(mv, abs=1e-4, nan_ok=True)
    assert np.isnan(back.mv[len(mv) :]).all()


def test_other_programs_see_an_ecg_in_millivolts_and_no_name():
    file = edfio.read_edf(write_edf(Recording(MV, 256)))
    assert (file.labels, file.signals[0].physical_dimension, file.patient.name) == (("ECG",), "mV", "X")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("label", ["EKG II", "MLII"])
def test_takes_the_heart_from_among_other_channels(label, pack):
    data = edf(("EEG Fpz", "uV", MV[::-1]), (label, "uV", MV * 1000))
    assert read_ecg(pack(data)).mv == pytest.approx(MV, abs=1e-4)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(edf(("EEG Fpz", "uV", MV)), "unrecognised"), (edf(("ECG", "mV", MV))[:300], "damaged")],
    ids=["no heart", "cut short"],
)
def test_refusals(data, cause):
    with pytest.raises(Refused) as caught:
        read_ecg(data)
    assert caught.value.cause == cause
