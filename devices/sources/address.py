"""A source's address, taken apart."""

from collections.abc import Collection
from dataclasses import dataclass
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit


@dataclass(frozen=True, repr=False)
class Address:
    url: SplitResult

    @classmethod
    def parse(cls, text: str) -> "Address":
        url = urlsplit(text.strip())
        if url.fragment or ("@" in url.path + url.query and ":" in url.netloc and "@" not in url.netloc):
            raise ValueError("write # as %23, / as %2F and ? as %3F within a name or password")
        return cls(url)

    @property
    def shown(self) -> str:
        query = f"?{self.url.query}" if self.url.query else ""
        return f"{self.url.scheme}://{self.url.netloc.rpartition('@')[2]}{self.url.path}{query}"

    @property
    def user(self) -> str:
        return unquote(self.url.username or "")

    @property
    def password(self) -> str:
        return unquote(self.url.password or "")

    def host_and_port(self) -> tuple[str, int | None]:
        if not self.url.hostname:
            raise ValueError("the address names no host")
        try:
            return self.url.hostname, self.url.port
        except ValueError:
            raise ValueError("the port must be a number up to 65535") from None

    def options(self, known: Collection[str]) -> dict[str, str]:
        """A misspelt option is an error: it could be the panic button. Repeats are joined by commas."""
        options: dict[str, str] = {}
        for name, value in parse_qsl(self.url.query, keep_blank_values=True):
            if name not in known:
                raise ValueError(f"unknown option {name!r}; this address takes {', '.join(known) or 'none'}")
            options[name] = f"{options[name]},{value}" if name in options else value
        return options
