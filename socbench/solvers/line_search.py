"""Backtracking, monotone and nonmonotone."""

from collections import deque
from collections.abc import Iterator

from socbench.errors import Stalled


def backtracking(shrink: float, shortest: float) -> Iterator[float]:
    """The steps 1, shrink, shrink^2, ...; leave the loop at the one you accept.

    Write the test so that NaN fails it: a step out of F's domain is then only shortened.
    """
    step = 1.0
    while step >= shortest:
        yield step
        step *= shrink
    raise Stalled(f"the line search found no step longer than {shortest:g}")


class Reference:
    """The nonmonotone reference value of Grippo, Lampariello and Lucidi.

    It is the largest of the last m_k + 1 merits; m_k is 0 up to iteration `delay`, and then
    grows by one per iteration up to `memory`.
    """

    def __init__(self, memory: int, delay: int = 0) -> None:
        self.memory, self.delay = memory, delay
        self._recent: deque[float] = deque(maxlen=memory + 1)
        self._waiting = delay + 1

    def update(self, merit: float) -> float:
        if self._waiting:
            self._waiting -= 1
            self._recent.clear()
        self._recent.append(merit)
        return max(self._recent)
