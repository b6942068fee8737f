"""Robust Nash equilibria of a random two-player game: affine, solvable and not monotone.

After Hayashi, Yamashita and Fukushima, J. Nonlinear Convex Anal. 6 (2005). Player 1 picks y in the
simplex to minimise y.Az + r |PA'y|, and player 2 picks z to minimise y.Bz + r |PBz|, where P
takes out the mean. The unknowns are, for each player in turn: t, n (free), the strategy, and u.
"""

import numpy as np

from socbench.cones import Cone
from socbench.parameters import Count, NonNegative
from socbench.problems.affine import AffineSOCCP


def generate(
    rng: np.random.Generator, strategies: Count = 5, radius: NonNegative = 0.1
) -> AffineSOCCP:
    """The costs are U(-1, 1). `radius` is r; with 0 it is a bimatrix game."""
    k, half = strategies, 2 * strategies + 3
    A, B = rng.uniform(-1.0, 1.0, (2, k, k))
    M, q = np.zeros((2 * half, 2 * half)), np.zeros(2 * half)
    for first, other, costs in ((0, half, A), (half, 0, B.T)):
        t, n, head = first, first + 1, first + 2 + k
        own, tail = slice(first + 2, head), slice(head + 1, head + 1 + k)
        centred = costs - costs.mean(axis=1, keepdims=True)  # costs P
        M[t, head], q[t] = -1.0, radius
        M[n, own], q[n] = 1.0, -1.0
        M[own, other + 2 : other + 2 + k], M[own, tail], M[own, n] = costs, -centred, -1.0
        M[head, t], M[tail, own] = 1.0, centred.T
    player = Cone([1] * k + [k + 1], free=2)
    return AffineSOCCP(M, q, player * player)
