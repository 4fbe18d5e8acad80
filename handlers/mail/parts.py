"""The words and the files in a mail's parts."""

import re
from dataclasses import dataclass, field
from email import message_from_bytes
from email.message import Message
from email.utils import collapse_rfc2231_value

from bot.channels.mail_letter import CHART_NAME
from bot.files.arrival import Attachment
from handlers.mail import limits
from handlers.mail.decoding import clean, decoded, raw_header, readable
from handlers.mail.html_text import text_of

_NO_FILES = re.compile(
    r"pkcs7-signature|pgp-signature|vcard|calendar|delivery-status|rfc822-headers|applefile|/smil"
)
_BODY_NAME = re.compile(r"ATT\d+\.(txt|html?)|(?i:text)[_\d]*\.txt")
"""Exchange, and carriers that turn a picture message into mail, attach the sender's words under these."""
LARGEST_LOGO = 30_000


@dataclass
class Contents:
    files: list[Attachment] = field(default_factory=list)
    parts: int = 0
    is_cut: bool = False
    """Something was past a limit, and is missing."""


def parsed(raw: bytes, contents: Contents) -> Message:
    """With the library's old, tolerant rules: its new ones refuse real carrier addresses."""
    lines = max(raw.count(b"\n"), raw.count(b"\r"))
    if (
        len(raw) > limits.MOST_BYTES
        or lines > limits.MOST_LINES
        or raw.count(b"\n--") > limits.MOST_DASHED_LINES
    ):
        raw, contents.is_cut = raw[: limits.START_BYTES], True
    # The library tries each line against the boundary of every part that it lies in.
    nested = list(re.finditer(rb"(?i)\ncontent-type:\s{0,9}(multipart|message)/", raw))
    if len(nested) > 3 * limits.MOST_NESTING:
        raw, contents.is_cut = raw[: nested[3 * limits.MOST_NESTING].start()], True
    return message_from_bytes(raw)


def words_in(part: Message, contents: Contents, depth: int = 0) -> str:
    """Adds its files to `contents`. A forwarded mail gives files, but its words are someone else's."""
    contents.parts += 1
    if depth > limits.MOST_NESTING or contents.parts > limits.MOST_PARTS:
        contents.is_cut = True
        return ""
    _shorten_headers(part)
    if not part.is_multipart():
        return _leaf(part, contents, depth)
    children = [child for child in part.get_payload() if isinstance(child, Message)]
    texts = [text for child in children if (text := words_in(child, contents, depth + 1)).strip()]
    if part.get_content_maintype() == "message":
        return ""
    return "\n".join(texts[:1] if part.get_content_subtype() == "alternative" else texts)


def _shorten_headers(part: Message) -> None:
    """The library's time grows with the square of a header's parameters."""
    for name in ("content-type", "content-disposition"):
        if value := raw_header(part, name):
            part.replace_header(name, value)


def _leaf(part: Message, contents: Contents, depth: int) -> str:
    data, kind, name = part.get_payload(decode=True), part.get_content_type(), _name(part)
    if not isinstance(data, bytes) or not (data.strip() or name) or _NO_FILES.search(kind):
        return ""
    is_attached = bool(name) or part.get_content_disposition() == "attachment"
    is_text = kind in ("text/plain", "text/html") or kind.startswith("multipart/")
    if is_text and (not is_attached or _BODY_NAME.fullmatch(name)):
        return _text(part, data)
    if name.lower().endswith(".eml"):
        words_in(parsed(data, contents), contents, depth + 4)
    elif not _is_decoration(part, name, data):
        contents.files.append(Attachment(name or "file", data))
    return ""


def _text(part: Message, data: bytes) -> str:
    text = clean(decoded(data, part.get_content_charset()))
    if part.get_content_subtype() == "html":
        return clean(text_of(text))
    if str(part.get_param("format")).lower() == "flowed" and str(part.get_param("delsp")).lower() == "yes":
        # Japanese is wrapped inside words.
        return re.sub(r"(?m)^(?!>|-- $)(.*) \n(?!>)", r"\1", text)
    return text


def _name(part: Message) -> str:
    name = part.get_param("filename", header="content-disposition") or part.get_param("name") or ""
    if isinstance(name, tuple):
        name = decoded(name[2].encode("latin-1", "replace"), name[0])
    return re.split(r"[/\\]", readable(collapse_rfc2231_value(name)))[-1][-120:]


def _is_decoration(part: Message, name: str, data: bytes) -> bool:
    """A logo in a signature, a carrier's picture-emoji, or our own chart quoted back."""
    is_inline = "content-id" in part and part.get_content_disposition() != "attachment"
    is_small = part.get_content_maintype() == "image" and len(data) < LARGEST_LOGO
    return name == CHART_NAME or (is_inline and is_small)
