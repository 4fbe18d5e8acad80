import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices.balance import MAKES, WrongUnit, weighing

LINES = {"shimadzu": "S{}{:8.2f}g \r", "and": "ST,{}{:08.2f}  g\r\n", "mt-sics": "S S {}{:.2f} g\r\n"}


@pytest.mark.parametrize(
    ("make", "line", "weighed"),
    [
        ("shimadzu", b"S-  186.65g \r", (-186.65, True)),
        ("shimadzu", b"U  3186.65g \r\n", (3186.65, False)),
        ("shimadzu", b"   3186.6g ", (3186.6, None)),
        ("shimadzu", b"      oL   ", None),
        ("and", b"ST,+00001.27  g", (1.27, True)),
        ("and", b"US,-00183.69  g", (-183.69, False)),
        ("and", b"ST,+003.1866 kg", (3186.6, True)),
        ("and", b"OL,+9999999E+19", None),
        ("mt-sics", b"S S 100.00 g", (100, True)),
        ("mt-sics", b"S D     -12.50 g", (-12.5, False)),
        *(("mt-sics", line, None) for line in (b"S +", b"S -", b"S I", b"ES", b"S S 1.2.3 g")),
    ],
)
def test_lines(make, line, weighed):
    assert weighing(make, line) == weighed


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(sorted(MAKES)), st.integers(-999_999, 999_999))
def test_no_part_of_a_line_gives_another_weight(make, hundredths):
    line = LINES[make].format("-" if hundredths < 0 else "+", abs(hundredths) / 100).encode()
    assert weighing(make, line) == (hundredths / 100, True)
    for cut in range(len(line)):
        for part in (line[:cut], line[cut:]):
            assert (weighing(make, part) or [hundredths / 100])[0] == hundredths / 100


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(sorted(MAKES)), st.integers(0, 16), st.binary(min_size=1, max_size=3))
def test_a_garbled_line_never_crashes(make, place, noise):
    line = LINES[make].format("+", 3186.65).encode()
    try:
        weighed = weighing(make, line[:place] + noise + line[place + 1 :])
    except WrongUnit as error:
        assert "set it to grams" in str(error)
    else:
        assert weighed is None or abs(weighed[0]) <= 100_000
