"""Made-up samples in the layouts that devices export."""

import gzip
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices import ecg_file
from devices.ecg_file import Recording, read_ecg, write_edf
from devices.refusal import Refused
from devices.simulated.heart import Heart

MV = Heart().samples(0, 3, 130).round(3)
T = np.arange(len(MV)) / 130
WATCH_MV = Heart().samples(0, 2, 512).round(6)


def table(header="t,mv", row=lambda t, mv: f"{t:.4f},{mv}", keep=slice(None)):
    return "\n".join([header, *map(row, T[keep], MV[keep]), ""]).lstrip().encode()


def apple(rate="Sample Rate,512 hertz", unit="Unit,µV", sample=str):
    top = 'Name,Made Up\nDate of Birth,"1 Jan 1940"\nRecorded Date,2026-12-01 09:30:00 +0100\nSymptoms,\n'
    samples = "\n".join(sample(f"{mv * 1000:.3f}") for mv in WATCH_MV)
    return f'{top}Software Version,1.90\nDevice,"Watch5,1"\n{rate}\n\n\nLead,Lead I\n{unit}\n\n{samples}\n'


def comma(text):
    return text.replace(".", ",")


def refusal(data):
    with pytest.raises(Refused) as caught:
        read_ecg(data)
    return caught.value


@pytest.mark.parametrize(
    ("rate", "unit", "sample"),
    [
        ("Sample Rate,512 hertz", "Unit,µV", str),
        ("Messrate,512,000 Hertz", "Einheit,µV", comma),
        ("Fréquence d’échantillonnage,512\xa0hertz", "Unité,μV", lambda text: f'"{comma(text)}"'),
        ('Frecuencia de muestreo,"512,0 hercios"', "Unidad,µV", comma),
        ("Samplingsfrekvens,512 hertz", "Enhet,µV", lambda text: comma(text).replace("-", "−")),
        ("Частота дискретизации,512 герц", "Единица,мкВ", comma),
        ("サンプルレート,512ヘルツ", "単位,µV", str),
        ("采样率,512赫兹", "单位,µV", str),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_apple_watch_in_any_language(rate, unit, sample, encoding):
    recording = read_ecg(apple(rate, unit, sample).encode(encoding))
    assert (recording.rate, recording.started) == (512, datetime(2026, 12, 1, 8, 30, tzinfo=UTC))
    assert recording.mv == pytest.approx(WATCH_MV)


@pytest.mark.parametrize(
    "data",
    [
        table(),
        gzip.compress(table(), mtime=0),
        table(""),
        table("time,ecg,hr\ns,mV,bpm", lambda t, mv: f"{t},{mv},72"),
        table("Made-up heart\n\nt,mv"),
        table("mv,t", lambda t, mv: f"{mv},{t}"),
        table("t;mv", lambda t, mv: comma(f"{t};{mv}")),
        table("Time (ms)\tECG (V)", lambda t, mv: f"{t * 1000:.0f}\t{mv / 1000}"),
        table("t,mv", lambda t, mv: f"{t},{mv * 1000}"),
        table("time,ecg,hr,rr", lambda t, mv: f"{1.8e18 + t * 1e9:.0f},{mv}" + ",72,833" * int(t % 1 == 0)),
        table(
            "Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]",
            lambda t, mv: f"2026-12-01T09:30:0{t:.0f}.000;{6e17 + t * 1e9:.0f};{t * 1000};{mv * 1000:.0f}",
        ),
    ],
    ids=lambda data: repr(data[:20]),
)
def test_tables_of_time_and_voltage(data):
    recording = read_ecg(data)
    assert (recording.rate, recording.mv) == (pytest.approx(130, abs=0.05), pytest.approx(MV))


def test_lost_samples_are_a_gap_and_the_rest_keep_their_times():
    expected = np.where((T < 1) | (T >= 2), MV, np.nan)
    assert read_ecg(table(keep=~np.isnan(expected))).mv == pytest.approx(expected, abs=0.01, nan_ok=True)


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"Dear nurse,\nI am well.\n",
        b"\x89PNG\r\n\x1a\n" + bytes(range(256)),
        b"%PDF-1.7\n" + bytes(range(256)),
        b"Date,Time,Systolic,Diastolic,Pulse\n" + b"2026-12-01,08:00,135,80,70\n" * 40,
        table("time,systolic,diastolic,ECG", lambda t, mv: f"{1.8e9 + t * 1e6},135,80,0"),
        table("t,x,y,z", lambda t, mv: f"{t},0,{mv},1"),
        table("time,grams", lambda t, mv: f"{t},{mv}"),
    ],
    ids=lambda data: repr(data[:20]),
)
def test_what_is_no_ecg_is_left_for_other_readers(data):
    assert refusal(data).cause == "unrecognised"


@pytest.mark.parametrize(
    ("data", "cause", "words"),
    [
        (table() + b"3.0,oops\n3.1,0\n", "damaged", "line 392"),
        (table("t,mv\nabout 0,1"), "damaged", "line 2"),
        (table(row=lambda t, mv: f"{t},({mv})"), "damaged", "line 2"),
        (b"t,mv\n", "no-readings", "no rows of numbers"),
        (table() + b"1.0,0\n", "damaged", "backwards"),
        (table() + b"80000,0\n", "too-large", "gaps included"),
        (table(keep=slice(60)), "no-readings", "shorter than 1 second"),
        (table(keep=slice(None, None, 2)), "no-readings", "samples a second"),
        (table(row=lambda t, mv: f"{t * 130:.0f},{mv}"), "ambiguous", "samples or milliseconds"),
        ((apple() + "oops\n").encode(), "damaged", "'oops' is not a number"),
        (gzip.compress(table(), mtime=0)[:-30], "damaged", "cut short"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_a_bad_ecg_is_refused_with_its_cause(data, cause, words):
    assert (refusal(data).cause, words in str(refusal(data))) == (cause, True)


@pytest.mark.parametrize("limit", [(ecg_file, "MOST_BYTES"), (ecg_file.apple, "MOST_SAMPLES")])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(*limit, 1000)
    assert refusal(apple().encode()).cause == "too-large"


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.sampled_from([table(), apple().encode(), write_edf(Recording(MV, 130))]),
    st.integers(0, 900),
    st.integers(0, 8),
    st.binary(max_size=8) | st.sampled_from([b"\n", b",", b'"', b"-", b"0", b"nan", b"inf", b"9e99"]),
)
def test_a_damaged_file_is_read_or_refused(data, at, lost, added):
    try:
        recording = read_ecg(data[:at] + added + data[at + lost :])
    except Refused as refused:
        assert str(refused)
    else:
        assert 90 <= recording.rate <= len(recording.mv)


@pytest.mark.parametrize(
    ("name", "rate", "seconds"),
    [
        ("apple_en_1.csv", 513.625, 30),
        ("DERIVED_apple_de_2.csv", 512.508, 26),
        ("DERIVED_polar_h10_ecglogger.csv", 130.2, 60),
        ("kardia_1l_from_pdf.edf", 300, 30),
    ],
)
def test_real_exports(shared_data, name, rate, seconds):
    recording = read_ecg((shared_data / "ecg/exports" / name).read_bytes())
    assert recording.rate == pytest.approx(rate, abs=0.1)
    assert len(recording.mv) / rate == pytest.approx(seconds, abs=1)
    assert 0.5 < np.ptp(recording.mv) < 6
