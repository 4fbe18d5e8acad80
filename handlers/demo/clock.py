import time
from collections.abc import Callable


class MovableClock:
    """Runs like any clock, and can be put forward."""

    def __init__(self, start: float) -> None:
        self.ahead = start - time.time()
        self.after_jump: Callable[[], None] = lambda: None

    def __call__(self) -> float:
        return time.time() + self.ahead

    def set(self, at: float) -> None:
        self.ahead = max(self.ahead, at - time.time())
        self.after_jump()
