"""Newton's method along the smoothing path: the one loop, over any `Model`."""

from typing import Any

from cython import ccall, cclass, cfunc, declare, double, exceptval, final, nogil
from cython.cimports.libc.math import INFINITY, sqrt

from socbench.solvers.own.newton.path import Model
from socbench.types import Flag, Index, Vec, Void
from socbench.vectors import add_scaled, copy_into, dot, exported, fill, largest_size, reals

# The path.
RHO = declare(double, 1e-3)  # rho / mu^2: it hardly bends the path of a regular problem
LARGEST_U = declare(double, 100.0)  # the scale keeps u below this, or smoothing would not be felt
LARGEST_RATIO = declare(double, 100.0)  # it follows |x| / |F| so far, since F may vanish,
EARLY_MU = declare(double, 1e-3)  # and down to this mu
SCALE_GROWTH = declare(double, 5.0)  # per step at most; a jump would undo the step's progress
SHORT_STEP = declare(double, 0.3)  # below it, mu has fallen too fast for Newton's method
LEAST_MU = declare(double, 1e-17)  # rounding
ROUNDING = declare(double, 1e-14)  # a residual from which little more is to be had
LEAST_RESIDUAL = ROUNDING  # for Python, which cannot see the others
# The step.
DEFINITE_SHIFT = declare(double, 1e-13)  # on the diagonal
SADDLE_SHIFT = declare(double, 1e-8)  # LDL without pivoting needs more
LARGEST_SHIFT = declare(double, 1e-4)  # a failed step raises it; refinement cannot undo more
FAST = declare(double, 0.05)  # after a step that gains this factor, its factors serve again
SHORTEST_STEP = declare(double, 1e-6)  # a direction that allows no more is wrong, not merely long
ARMIJO = declare(double, 1e-4)
REFINED_BELOW = declare(double, 1e-4)  # above this mu a failed search would tell of the need
TIGHT_SOLVE = declare(double, 1e-4)  # bounds on the relative residual of a linear solve
ROUGH_SOLVE = declare(double, 1e-2)
CREEPING = declare(double, 0.3)  # after a step that leaves this share, iterative solves are rough
CREEPING_TO = declare(double, 1e-6)  # down to this mu


@final
@cclass
class Newton:
    """After `begin`, each `advance` makes a step, or a correction with the last step's factors."""

    residual = declare(double, visibility="readonly")  # the natural residual's largest entry
    is_correction = declare(Flag, visibility="readonly")
    evaluations = declare(Index, visibility="public")
    reach = declare(double, visibility="public")  # the longest step, over 1 + |x|
    model: Model
    x: Vec
    F: Vec
    length: float  # of the last step: zero if none was found, and -1 at a cold start
    first_mu: float  # the strategy's, which bound those of the path
    first_ratio: float
    first_scale: float
    first_shift: float
    patience: Index
    ratio: float  # of the residual to mu
    merits: Vec  # the latest, whose largest is the ceiling of the nonmonotone search
    before: float  # the residual before the last move
    record: float  # the last that halved the one before it
    waited: Index  # iterations since
    has_crept: Flag
    _x: Vec
    _F: Vec

    def __init__(self, model: Model, strategy: Any, is_saddle: Flag) -> None:
        self.reach = INFINITY
        self.first_mu, self.first_ratio, self.first_scale, memory, self.patience = strategy
        self.model, self.merits, n = model, reals(memory + 1), len(model.d)
        self.first_shift = SADDLE_SHIFT if is_saddle else DEFINITE_SHIFT
        self.x, self.F, self._x, self._F = reals(n), reals(n), reals(n), reals(n)

    def point(self) -> Any:
        return exported(self.x)

    @ccall
    @nogil
    @exceptval(-1, check=False)
    def begin(self, x: Vec) -> Index:
        self.model.mu, self.model.scale = self.first_mu, self.first_scale
        self.model.shift, self.ratio = self.first_shift, self.first_ratio
        self.before, self.record, self.waited, self.has_crept = 0.0, INFINITY, 0, False
        fill(self.merits, 0.0)
        copy_into(x, self.x)
        self.model.evaluate(self.x, self.F)
        return self._arrive(1.0 if dot(x, x) != 0.0 else -1.0)

    @ccall
    @nogil
    @exceptval(-1, check=False)
    def advance(self) -> Index:
        """Returns 0 when progress has ended."""
        is_fast: Flag = self.length > 0.0 and 0.0 < self.residual < FAST * self.before
        self.before = self.residual
        self.is_correction = is_fast and self.model.is_factorised and self._correct() > 0
        if self.is_correction:
            return 1
        if self.waited > self.patience or self.model.shift > LARGEST_SHIFT:
            return 0
        if self.residual / self.model.scale < 0.5 * self.record:
            self.record, self.waited = self.residual / self.model.scale, 0
        else:
            self.waited += 1 if self.residual > ROUNDING else self.patience // 2
        if self.waited > 1 and self.model.is_affine:  # F updated along lines gathers rounding
            self.model.evaluate(self.x, self.F)
        self._step()
        self.model.shift *= 1.0 if self.length != 0.0 else 100.0
        self.has_crept |= self.residual > CREEPING * self.before
        return 1

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _step(self) -> Index:
        merit = self.model.equation(self.x, self.F)
        ceiling, length = merit, 1.0
        for k in range(len(self.merits) - 1, 0, -1):
            self.merits[k] = self.merits[k - 1]
            ceiling = max(ceiling, self.merits[k])
        self.merits[0] = merit
        self._choose_accuracy()
        if self.model.factor(self.x) and self._direct():
            while length >= SHORTEST_STEP:
                self._try(length)
                if self.model.equation(self._x, self._F) <= (1.0 - ARMIJO * length) * ceiling:
                    return self._accept(length)
                length *= 0.5
        return self._arrive(0.0)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _direct(self) -> Index:
        """Within reach: where a nonlinear F is nearly flat, a leap may end where it underflows."""
        if not self.model.direct():
            return 0
        if self.reach < INFINITY:
            share = self.reach * (1.0 + largest_size(self.x)) / largest_size(self.model.d)
            for i in range(len(self.x) if share < 1.0 else 0):
                self.model.d[i] *= share
        return 1

    @cfunc
    @nogil
    def _choose_accuracy(self) -> Void:
        is_easy: Flag = self.model.mu > REFINED_BELOW and self.model.shift <= DEFINITE_SHIFT
        self.model.refinements = 0 if is_easy else 4
        self.model.forcing = min(max(0.1 * self.residual, TIGHT_SOLVE), ROUGH_SOLVE)
        is_creeping: Flag = self.has_crept and self.model.mu > CREEPING_TO
        self.model.rough_forcing = ROUGH_SOLVE if is_creeping else self.model.forcing

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _correct(self) -> Index:
        """A full step with the old factors. Returns 0, and stays, unless that helps."""
        self.model.equation(self.x, self.F)
        if not self._direct():
            return 0
        self._try(1.0)
        return self._accept(1.0) if self.model.residual(self._x, self._F) < self.residual else 0

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _try(self, length: float) -> Index:
        self.evaluations += 1
        add_scaled(self.x, length, self.model.d, self._x)
        if not self.model.is_affine:
            return self.model.evaluate(self._x, self._F)
        add_scaled(self.F, length, self.model.change, self._F)
        return 0

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _accept(self, length: float) -> Index:
        copy_into(self._x, self.x)
        copy_into(self._F, self.F)
        return self._arrive(length)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _arrive(self, length: float) -> Index:
        """The path adapts to a point that a step of this length has reached. Returns 1."""
        mu, scale, self.length = self.model.mu, self.model.scale, length
        wanted = largest_size(self.x) / LARGEST_U
        if length > 0.0 and mu > EARLY_MU:
            wanted = max(
                wanted, min(sqrt(dot(self.x, self.x) / dot(self.F, self.F)), LARGEST_RATIO)
            )
        self.model.scale = max(scale, min(wanted, SCALE_GROWTH * scale))
        self.residual = self.model.residual(self.x, self.F)
        if length >= SHORT_STEP:
            self.ratio = min(1.5 * self.ratio, self.first_ratio) if length == 1.0 else self.ratio
            mu = min(mu, max(self.residual / self.ratio, LEAST_MU))
        elif length >= 0.0:
            self.ratio = max(0.5 * self.ratio, 1.0)
            mu = max(mu, min(self.residual / self.ratio, 3.0 * mu, self.first_mu))
        self.model.mu, self.model.rho = mu, RHO * mu * mu
        return 1
