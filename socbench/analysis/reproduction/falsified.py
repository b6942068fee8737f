"""What a table's cells would score if the paper had printed other numbers, or we had guessed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from socbench.analysis.reproduction.verdicts import (
    MEAN_BAND,
    REPRODUCED,
    Measured,
    Published,
    settings_of,
    verdicts,
)
from socbench.types import Array

SHUFFLES = 100
Score = Callable[[Sequence[Published]], Array]  # whether each cell passes


def passing(ours: Sequence[Measured]) -> Score:
    return lambda printed: np.array([word in REPRODUCED for word, _ in verdicts(printed, ours)])


def scaled(printed: Sequence[Published], factor: float) -> list[Published]:
    return [
        replace(p, text=str(p.number * Decimal(str(factor)))) if p.number else p for p in printed
    ]


def if_scaled(score: Score, printed: Sequence[Published], factor: float) -> Array:
    """NaN for a failure or a zero, which no factor changes."""
    is_changed = [abs(p.value) > 0.0 for p in printed]
    return np.where(is_changed, score(scaled(printed, factor)), np.nan)


def if_shuffled(score: Score, printed: Sequence[Published], measures: Sequence[str]) -> Array:
    """The share of shuffles in which each cell passes. Values of one measure trade places."""
    rng, order, total = np.random.default_rng(0), np.arange(len(printed)), np.zeros(len(printed))
    kinds = np.array([m * p.is_usable for p, m in zip(printed, measures, strict=True)])
    for _ in range(SHUFFLES):
        for kind in filter(None, dict.fromkeys(kinds)):
            order[kinds == kind] = rng.permutation(order[kinds == kind])
        total += score([printed[k] for k in order.tolist()])
    return total / SHUFFLES


def if_constant(
    printed: Sequence[Published], ours: Sequence[Measured], series: Sequence[str]
) -> Array:
    """What a guess scores that knows only the level: the best one number for each series.

    It is chosen on the printed values themselves. NaN for a fixed instance, whose digits count.
    """
    judged = np.array([word in (*REPRODUCED, "differs") for word, _ in verdicts(printed, ours)])
    scores, names = np.full(len(printed), np.nan), np.array(series)
    judged &= np.array([not measured.is_fixed for measured in ours])
    for name in set(names[judged]):
        places = np.flatnonzero(judged & (names == name)).tolist()
        theirs = [printed[k] for k in places]
        # A score changes only where the constant enters the band of some printed value or median.
        levels = {p.value for p in theirs} | {s.median for s in settings_of(printed, ours).values()}
        guesses = sorted(level / MEAN_BAND * (1 + 1e-9) for level in levels if level > 0.0)
        found = (
            passing([replace(ours[k], value=guess, failures=0) for k in places])(theirs)
            for guess in guesses or [1.0]
        )
        scores[places] = max(found, key=np.sum)
    return scores
