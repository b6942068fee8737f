"""Whether other work on the machine has stretched the wall times."""

from collections.abc import Iterable

import numpy as np

_STRETCH = 1.5  # times the processor's seconds
_NOTICEABLE = 0.02  # seconds; a single turn of another process takes a few milliseconds


def load_remarks(times: Iterable[float | None], cpu_times: Iterable[float | None]) -> list[str]:
    wall, cpu = (np.array(list(values), float) for values in (times, cpu_times))
    lost = np.where((wall > _STRETCH * cpu) & (wall - cpu > _NOTICEABLE), wall - cpu, 0.0)
    if not lost.any():
        return []
    worst = lost.argmax()
    return [
        f"Warning: in {np.count_nonzero(lost)} of {wall.size} trials the time is over {_STRETCH:g} "
        f"times the cpu_time, at worst {wall[worst]:.3g} s for {cpu[worst]:.3g} s. The machine was "
        "loaded, or the solver waited. Use cpu_time, or run them again with force=true."
    ]
