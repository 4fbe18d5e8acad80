"""The text of an HTML mail, with its quotes marked as plain mail marks them.

It takes one pass and builds no tree, so that no page can make it slow.
"""

import re
from html import unescape

from handlers.mail.limits import MOST_HTML_CHARACTERS

_TAG = re.compile(r"<!--|<(/?)([a-zA-Z!?][\w:-]{0,30})([^<>]*)>")
_UNSEEN = ("head", "style", "script", "title", "xml")
_BLOCKS = ("p", "div", "li", "tr", "table", "blockquote", "hr", "pre", "h1", "h2", "h3", "h4", "h5", "h6")
_QUOTE = re.compile(r"yahoo_quoted|protonmail_quote|zmail_extra")


def text_of(page: str) -> str:
    page, lines = page[:MOST_HTML_CHARACTERS], _Lines()
    at = 0
    while tag := _TAG.search(page, at):
        lines.write(page[at : tag.start()])
        at, name = tag.end(), (tag[2] or "").lower()
        if not name or (name in _UNSEEN and not tag[1] and not tag[3].endswith("/")):
            end = re.compile(rf"</{name}\s*>|<body[^<>]*>" if name else "-->", re.I).search(page, at)
            at = end.end() if end else len(page)
        else:
            lines.mark(name, bool(tag[1]), tag[3])
    lines.write(page[at:])
    lines.end()
    return "\n".join(lines.done)


class _Lines:
    def __init__(self) -> None:
        self.done: list[str] = []
        self._line: list[str] = []
        self._quote, self._depth = "", 0
        self._in_pre = False

    def write(self, source: str) -> None:
        # Python refuses to read a number of thousands of digits.
        text = unescape(re.sub(r"&#\d{9,}", " ", source))
        first, *more = text.split("\n") if self._in_pre else [text]
        self._line.append(first)
        for line in more:
            self.end(even_if_empty=True)
            self._line.append(line)

    def end(self, even_if_empty: bool = False) -> None:
        line = " ".join("".join(self._line).split())
        if line or even_if_empty:
            self.done.append("> " + line if self._depth else line)
        self._line = []

    def mark(self, name: str, closes: bool, attributes: str) -> None:
        if name == "br" or name in _BLOCKS:
            self.end(even_if_empty=name == "br")
        elif name in ("td", "th"):
            self._line.append(" ")
        if name == "pre":
            self._in_pre = not closes
        if self._depth and name == self._quote:
            self._depth += -1 if closes else 1
        elif not self._depth and not closes and (name == "blockquote" or _QUOTE.search(attributes)):
            self._quote, self._depth = name, 1
