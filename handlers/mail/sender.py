"""What the receiving server found out about a mail's sender (RFC 8601)."""

import re
from typing import Literal

from handlers.mail.parsing import Mail

Verdict = Literal["pass", "unknown", "fail"]
NAMELESS = "nameless"
"""For a server that puts no name of its own on the header, as Microsoft 365 does."""
_VOUCHES_FOR = {
    "dmarc": ("header.from",),
    "dkim": ("header.d", "header.i"),
    "spf": ("smtp.mailfrom",),
    "auth": ("smtp.auth", "smtp.mailfrom"),
}


def verdict(mail: Mail, trusted: str) -> Verdict:
    """Only the trusted server's topmost word counts, since a sender can write anything below it."""
    results = next(filter(None, (_results(header, trusted.lower()) for header in mail.checks)), [])
    if any(method == "dmarc" and result == "fail" for method, result, _ in results):
        return "fail"
    if any(result == "pass" and _is_about(mail.address, method, said) for method, result, said in results):
        return "pass"
    return "fail" if any(result == "fail" for _, result, _ in results) else "unknown"


def _results(header: str, trusted: str) -> list[tuple[str, str, dict[str, str]]]:
    """Comments and quoted strings go first: a sender's own words can reach them."""
    header = re.sub(r'"(?:[^"\\]|\\.)*"', lambda quoted: re.sub(r'[";()=\s]', "", quoted[0]), header.lower())
    for _ in range(4):
        header = re.sub(r"\([^()]*\)", " ", header)
    server, *clauses = header.split(";")
    if "=" in server:
        server, clauses = NAMELESS, [server, *clauses]
    if server.split()[:1] != [trusted]:
        return []
    pairs = (re.findall(r"(?<![\w.])([\w.]+)(?:/\d)? ?= ?(\S+)", clause) for clause in clauses)
    return [(said[0][0], said[0][1], dict(said[1:])) for said in pairs if said and said[0][0] in _VOUCHES_FOR]


def _is_about(address: str, method: str, said: dict[str, str]) -> bool:
    """A pass for some other domain says nothing about the one in From."""
    domain, named = address.rpartition("@")[2], [said[key] for key in _VOUCHES_FOR[method] if key in said]
    if method == "auth":
        return address in named
    if method == "dmarc" and not named:
        return True
    return any(f".{domain}".endswith("." + name.rpartition("@")[2]) for name in named)
