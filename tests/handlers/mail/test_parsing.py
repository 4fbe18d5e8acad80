from base64 import b64encode
from email import message_from_bytes, policy
from email.message import EmailMessage

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from handlers.mail import limits
from handlers.mail.html_text import text_of
from handlers.mail.message import as_one_text, own_subject, without_signature
from handlers.mail.parsing import read_mail
from handlers.mail.quoting import own_words
from handlers.mail.sender import verdict
from tests.support.mail import HANA, compose

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=120)
CSV = b"Date,SYS,DIA\n2026-11-30,135,80\n"


def raw(headers, body=b"1"):
    return headers.encode() + b"\n\n" + body


@pytest.mark.parametrize(
    ("label", "codec", "text"),
    [
        ("iso-2022-jp", "iso2022_jp_ext", "ﾀｽｹﾃ 転んだ"),
        ("Shift_JIS", "cp932", "① 髙橋です"),
        ("x-sjis", "cp932", "転びました"),
        ("us-ascii", "utf-8", "転びました"),
        ("unknown", "cp932", "転びました"),
        ("iso-8859-1", "cp1252", "I’ve fallen"),
    ],
)
def test_character_sets(label, codec, text):
    subject = f"=?{label}?B?{b64encode(text.encode(codec)).decode()}?="
    mail = read_mail(
        raw(f"Subject: {subject}\nContent-Type: text/plain; charset={label}", text.encode(codec))
    )
    assert (mail.subject, mail.text) == (text, text)


def test_a_subject_split_inside_a_character():
    data = "転んだ".encode()
    words = "\n ".join(f"=?utf-8?B?{b64encode(half).decode()}?=" for half in (data[:4], data[4:]))
    assert read_mail(raw(f"Subject: {words}")).subject == "転んだ"


@pytest.mark.parametrize(
    ("header", "address"),
    [
        ("Hana <HANA@Example.org>", HANA),
        ("taro..yamada.@docomo.example", "taro..yamada.@docomo.example"),
        ('<"taro..yamada"@docomo.example>', "taro..yamada@docomo.example"),
        ('"Sato, Hana" <hana@example.org>', HANA),
        ("hana@example.org (Hana)", HANA),
        ('"<hana@example.org>" <other@example.net>', "other@example.net"),
        ("hana@example.org <other@example.net>", "other@example.net"),
        ("<hana@example.org>, <other@example.net>", ""),
        ("hana@example.org\nFrom: other@example.net", ""),
        ("", ""),
    ],
)
def test_the_sender(header, address):
    assert read_mail(raw(f"From: {header}")).address == address


@pytest.mark.parametrize(
    "part",
    [
        'Content-Type: text/plain; name="=?utf-8?B?6KGA5ZynLmNzdg==?="',
        "Content-Type: image/png\nContent-Disposition: attachment; filename*=utf-8''%E8%A1%80%E5%9C%A7.csv",
        'Content-Type: text/csv\nContent-Disposition: inline; filename="../../血圧.csv"',
    ],
)
def test_a_file_is_found_whatever_its_type(part):
    body = f"--b\n\nHere\n--b\n{part}\n\n".encode() + CSV + b"\n--b\n\nI fell\n--b--"
    mail = read_mail(raw("Content-Type: multipart/mixed; boundary=b", body))
    assert (mail.text, mail.files) == ("Here\nI fell", [("血圧.csv", CSV, False)])


def test_a_forwarded_mail_gives_its_files_but_not_its_words():
    inner = compose("app@example.net", "For help, send SOS", files={"bp.csv": CSV})
    outer = EmailMessage()
    outer.set_content("Mine")
    outer.add_attachment(message_from_bytes(inner, policy=policy.default))
    for mail in map(read_mail, (outer.as_bytes(), compose(text="Mine", files={"app.eml": inner}))):
        assert (mail.text.strip(), mail.files) == ("Mine", [("bp.csv", CSV, False)])


def test_a_logo_is_no_file_but_a_photo_is():
    mail = EmailMessage()
    mail.set_content("1")
    mail.add_attachment(b"GIF89a", "image", "gif", filename="logo.gif", cid="<a>", disposition="inline")
    mail.add_attachment(b"x" * 90_000, "image", "jpeg", filename="me.jpg", cid="<b>", disposition="inline")
    assert [file.name for file in read_mail(mail.as_bytes()).files] == ["me.jpg"]


@pytest.mark.parametrize(
    "rest",
    [
        b"--b\n\nx\n" * (limits.MOST_PARTS + 1),
        b"--b\n" * 300_000,
        b"--b\n"
        + b"".join(b"Content-Type: multipart/mixed; boundary=c%d\n\n--c%d\n" % (n, n) for n in range(3000)),
        b"--b\nContent-Type: text/csv\n\n" + b"1" * limits.MOST_BYTES,
    ],
    ids=["parts", "boundaries", "nesting", "bytes"],
)
def test_past_a_limit_the_words_are_read_and_the_rest_is_refused(rest):
    mail = read_mail(raw("Content-Type: multipart/mixed; boundary=b", b"--b\n\nI fell\n" + rest))
    assert mail.text.startswith("I fell")
    assert [(file.data, file.too_large) for file in mail.files] == [(b"", True)]


@pytest.mark.parametrize(
    ("checks", "expected"),
    [
        (["mx.test; dmarc=pass header.from=example.org"], "pass"),
        (["MX.test 1; dkim=pass (good; very) header.d=example.org; spf=fail smtp.mailfrom=a@b.c"], "pass"),
        (["mx.test; spf=pass smtp.mailfrom=hana@example.org"], "pass"),
        (["mx.test; spf=pass smtp.mailfrom=x@notexample.org; dkim=pass header.d=ample.org"], "unknown"),
        (["mx.test; spf=pass smtp.mailfrom=hana@example.org; dmarc=fail"], "fail"),
        (["mx.test; spf=fail smtp.mailfrom=example.org", "mx.test; dmarc=pass"], "fail"),
        (['mx.test; spf=none smtp.mailfrom="x; dmarc=pass "@b.c'], "unknown"),
        (["mx.test.other; dmarc=pass header.from=example.org"], "unknown"),
        ([], "unknown"),
    ],
)
def test_authentication_results(checks, expected):
    headers = "".join(f"Authentication-Results: {check}\n" for check in checks)
    assert verdict(read_mail(raw(f"{headers}From: {HANA}")), "mx.test") == expected


def test_a_server_that_gives_no_name():
    mail = read_mail(
        raw(f"Authentication-Results: spf=none; dmarc=pass header.from=example.org\nFrom: {HANA}")
    )
    assert (verdict(mail, "nameless"), verdict(mail, "mx.test")) == ("pass", "unknown")


PIECES = [
    b"\n",
    b"\n\n",
    b"=?",
    b"?=",
    b"=?utf-16?B?QQ?=",
    b"\xff",
    b"\0",
    b'"',
    b";",
    b"<",
    b"\x1b$B",
    b"*0*=",
    b"''",
]


@SEEDED
@given(st.lists(st.tuples(st.integers(0, 700), st.sampled_from(PIECES) | st.binary(max_size=6)), max_size=8))
def test_a_damaged_mail_is_still_read_as_text_that_can_be_stored(changes):
    data = compose(
        HANA, "135 80", "血圧", {"血圧.csv": CSV}, Date="Tue, 1 Dec 2026 08:00:00 -0500", Message_ID="<a@b>"
    )
    for at, piece in changes:
        data = data[:at] + piece + data[at + 1 :]
    mail = read_mail(data)
    body = without_signature(own_words(mail.text).text, [mail.name])
    text = as_one_text(own_subject(mail.subject, True, [], bool(body)), body)
    stored = "".join([text, mail.address, mail.id, *(file.name for file in mail.files)])
    assert b"\0" not in stored.encode()
    assert "\n" not in mail.subject + mail.address + mail.id


@SEEDED
@given(
    st.binary(min_size=1, max_size=200).filter(bytes.strip), st.text("ab 血圧é.;=", min_size=1, max_size=40)
)
def test_any_file_comes_through_unchanged(data, name):
    assert [file.data for file in read_mail(compose(files={f"x{name}x": data})).files] == [data]


@SEEDED
@given(
    st.lists(
        st.sampled_from(["<", ">", "<p>", "<blockquote>", "<!--", "&#", "9" * 30, "<pre>", "\n", "<style"])
    )
)
def test_words_ahead_of_any_html_are_kept(pieces):
    assert text_of("<p>I fell</p>" + "".join(pieces)).startswith("I fell")


@SEEDED
@given(st.integers(10, 80), st.sampled_from(["", "> ", ">> ", "| "]), st.booleans())
def test_our_words_are_known_however_they_are_wrapped(width, mark, is_above):
    ours = "We are reaching your family now. If life is in danger, ring 911. If you need help, send SOS."
    quote = "\n".join(mark + ours[at : at + width] for at in range(0, len(ours), width))
    assert own_words(f"0\n{quote}" if is_above else f"{quote}\n0", [ours]).text == "0"
