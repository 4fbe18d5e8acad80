import pytest

from handlers.mail.html_text import text_of
from handlers.mail.message import as_one_text, own_subject, without_signature
from handlers.mail.parsing import read_mail
from handlers.mail.quoting import own_words

OURS = "Hana: What is your blood pressure? Send both numbers, like 120 80\nIf you need help, send SOS."
MARKED = "> " + OURS.replace("\n", "\n> ")
OUTLOOK = "From: Clinic <care@example.org>\nSent: 01 December 2026 08:00\nTo: Hana\nSubject: A question\n\n"
JAPANESE_OUTLOOK = (
    "差出人: 診療所 <care@example.org>\n送信日時: 2026年12月1日 8:00\n宛先: はな\n件名: 質問\n\n"
)
LEADS = [
    "",
    "On Tue, Dec 1, 2026 at 8:00 AM Clinic <care@example.org> wrote:\n",
    "On Tue, 1 Dec 2026 at 08:00, The Hill Clinic <\ncare@example.org>\nwrote:\n\n",
    "Am 01.12.2026 um 08:00 schrieb Clinic:\n",
    "Le 1 déc. 2026 à 08:00, Clinic <care@example.org> a écrit :\n",
    "2026/12/01 8:00、診療所 <care@example.org>のメール:\n\n",
    "2026年12月1日(火) 8:00 診療所 <care@example.org>:\n",
    "診療所さんは書きました:\n",
    "---- Clinic wrote ----\n",
    "-----Original Message-----\n",
    "----- 元のメッセージ -----\n",
    "________________________________\n" + OUTLOOK,
    JAPANESE_OUTLOOK,
]


@pytest.mark.parametrize("lead", LEADS)
@pytest.mark.parametrize("quote", [MARKED, OURS, MARKED.replace("? ", "?\n"), MARKED.replace(">", "＞")])
def test_only_her_words_are_read_above_or_below_our_mail(lead, quote):
    for hers in ("135 80", "Thanks, but I fell", "転びました", ""):
        assert own_words(f"{hers}\n\n{lead}{quote}\n", [OURS]).text == hers
        assert own_words(f"{lead}{quote}\n\n{hers}\n", [OURS]).text == hers


@pytest.mark.parametrize(
    "quote", [LEADS[1] + MARKED, OUTLOOK + OURS, JAPANESE_OUTLOOK + OURS, LEADS[9] + OURS]
)
def test_a_quote_that_we_do_not_know_is_no_word_of_hers(quote):
    assert own_words(f"1\n\n{quote}").text == "1"
    assert own_words(quote).text == ""


def test_what_lies_under_an_unknown_header_is_marked_as_in_doubt():
    assert "I fell" in own_words(f"{OUTLOOK}Something else\n\nI fell").unsure


def test_her_own_older_mail_further_down_is_not_read_again():
    older = "From: Hana <hana@example.org>\nSent: 30 November 2026\nTo: Clinic\n\nI fell"
    assert own_words(f"All well\n\n{OUTLOOK}{OURS}\n\n{older}", [OURS]).text == "All well"


@pytest.mark.parametrize(
    ("body", "hers"),
    [
        (f"{MARKED} I fell", "I fell"),
        (f"2{MARKED}", "2"),
        (f"I fell {LEADS[1]}{MARKED}", "I fell"),
        (f"On Monday at 10:30 I fell\n{LEADS[1]}{MARKED}", "On Monday at 10:30 I fell"),
        (f"135 80\n{LEADS[7]}{MARKED}", "135 80"),
        (f"12/1 8:00 転びました\n{LEADS[7]}{MARKED}", "12/1 8:00 転びました"),
        (f"2026/12/1 8:00 転びました\n{LEADS[7]}{MARKED}", "2026/12/1 8:00 転びました"),
        ("Date: today\nI fell", "Date: today\nI fell"),
        (
            "From: Hana\nTo: the clinic\nI fell and cannot get up",
            "From: Hana\nTo: the clinic\nI fell and cannot get up",
        ),
        ("- I fell\n- my hip hurts", "- I fell\n- my hip hurts"),
        ("6 Help now", "6 Help now"),
        (">_< I fell", ">_< I fell"),
    ],
)
def test_words_that_only_look_like_a_quote_are_kept(body, hers):
    assert own_words(body, [OURS, "1 Send a reading\n6 Help now"]).text == hers


@pytest.mark.parametrize(
    ("page", "hers"),
    [
        ("<p>135&nbsp;80</p><blockquote><blockquote>x</blockquote>send SOS</blockquote>", "135 80"),
        (
            '<div class="gmail_quote">On 1 Dec 2026, C wrote:<blockquote>SOS</blockquote></div><div>1</div>',
            "1",
        ),
        ('I fell<div class="yahoo_quoted"><div>On 1 Dec, C wrote:</div><div>send SOS</div></div>', "I fell"),
        ("<head><style>p {color: #000}</style><title>SOS</title></head><body><!-- SOS -->1</body>", "1"),
        ("1<hr><b>From:</b> Clinic<br><b>Sent:</b> Monday<br><b>To:</b> Hana<br><br>send SOS", "1"),
        ("<table><tr><td>135</td><td>80</td></tr></table>", "135 80"),
        ("sugar < 4 and I fell", "sugar < 4 and I fell"),
    ],
)
def test_html(page, hers):
    assert own_words(text_of(page)).text == hers


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("Thanks,\nbut I fell", "Thanks,\nbut I fell"),
        ("31\n\nKind regards,\nKen\nAcme Ltd, 0202 555 0199", "31"),
        ("1\n--\nKen Smith\nIn an emergency, call 999", "1"),
        ("Fine\n--\nI fell and cannot get up", "Fine\nI fell and cannot get up"),
        ("Hello\nKen\nPS my ankles are swollen", "Hello\nPS my ankles are swollen"),
        ("Hello\nKen\nMum has a new cough since Monday", "Hello\nMum has a new cough since Monday"),
        ("#\n\nSent from my Doro", "#"),
        ("1\n\niPhoneから送信", "1"),
        ("135 80\n\n--\nThis email has been checked for viruses by AVG.\nwww.avg.com", "135 80"),
        ("135 80\n\nThis message is confidential. If you have it in error, please delete it.", "135 80"),
        ("This message is confidential. I have fallen.", "This message is confidential. I have fallen."),
    ],
)
def test_signatures(text, kept):
    assert without_signature(text, ["Ken Smith"]) == kept


@pytest.mark.parametrize(
    ("subject", "has_body", "hers"),
    [
        ("I fell", True, "I fell"),
        ("SOS", False, "SOS"),
        ("Re: SOS", True, ""),
        ("RE: Re: EMERGENCY: Hana [tc-bcdfghjkmnpqrs]", False, ""),
        ("Re2:EMERGENCY: Ha", False, ""),
        ("[EXTERNAL] Re: EMERGENCY: Taro", False, ""),
        ("Re: EMERGENCY: Hana [tc-bcdfghjkmnpqrs] 1", False, "1"),
        ("Re: A question from your clinic I fell", True, "I fell"),
        ("Re:転びました", True, "転びました"),
        ("Re: 緊急：はなさん", False, ""),
        ("Re: 135 80", False, "135 80"),
        ("Re: If you feel unwell, send SOS", True, ""),
        ("Re: lunch", True, ""),
        ("(no subject)", True, ""),
    ],
)
def test_subjects(subject, has_body, hers):
    assert (
        own_subject(subject, False, ["Re: SOS", "EMERGENCY: Hana", "A question from your clinic"], has_body)
        == hers
    )


@pytest.mark.parametrize(
    ("subject", "body", "text"),
    [
        ("Hello", "1", "1"),
        ("pulse", "72", "pulse\n72"),
        ("135 80", "135 80", "135 80"),
        ("I fell", "1", "I fell\n1"),
        ("#", "the kitchen", "SOS\n#\nthe kitchen"),
    ],
)
def test_a_subject_and_a_body_are_one_text(subject, body, text):
    assert as_one_text(subject, body) == text


def test_twelve_real_clients(shared_data):
    paths = sorted((shared_data / "mail").glob("*.eml"))
    assert len(paths) == 12
    for path in paths:
        raw = path.read_bytes()
        # The Outlook sample's HTML says something other than its plain text.
        has_html = b"text/html" in raw and path.stem != "outlook"
        html_only = raw.replace(b"text/plain", b"text/calendar") if has_html else raw
        for mail in map(read_mail, (raw, html_only)):
            assert without_signature(own_words(mail.text).text, []) == "Hello", path.name
