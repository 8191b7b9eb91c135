"""Counts the work of the procedure. Whatever takes time or memory is charged, and nothing depends on a clock."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

# How many steps pass between two reports of progress.
_PULSE = 200_000


class Spent(Exception):
    """The budget ran out. All that was derived before still holds."""


class Budget:
    """`scale` is what a step costs, which grows with the width of a label."""

    def __init__(self, steps: float, pulse: Callable[[], None] = lambda: None) -> None:
        self.total, self.used, self.scale = steps, 0.0, 1.0
        self.pulse = pulse
        self._end, self._next = steps, 0.0

    @property
    def left(self) -> float:
        return max(self._end - self.used, 0)

    def charge(self, steps: int) -> None:
        """For places that cannot be left half-way. The next `spend` stops."""
        self.used += steps * self.scale

    def spend(self, steps: int) -> None:
        self.used += steps * self.scale
        if self.used > self._next:
            if self.used > self._end:
                raise Spent
            self._next = min(self._end, self.used + _PULSE)
            self.pulse()

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Lets the block use only this part of what is left, so that one hard question does not starve the others."""
        end = self._end
        self._end = min(end, self.used + fraction * self.left)
        self._next = min(self._next, self._end)
        try:
            yield
        finally:
            self._end = end
