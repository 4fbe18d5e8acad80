from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    verdict: str
    """ok, warning or problem"""
    subject: str
    words: str
    """They hold no secret."""
