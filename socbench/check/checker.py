"""The tests of a point z, with F = F(z). Every verdict of `solved` is made here.

For a program, z = (x, y) and F = (Px + c - A'y, Ax - b). Each error must be at most tol, and
docs/checker.md says what that means.
"""

from cython import ccall, cclass, cfunc, declare, double, exceptval, final, inline, nogil
from cython.cimports.libc.math import INFINITY, NAN, fabs, isfinite

from socbench.check.bounds import Bounds
from socbench.cones.blocks import Blocks
from socbench.cones.kernels import largest_residual, norm_between
from socbench.linalg.matrices.graph import Graph
from socbench.linalg.matrices.rows import Entries
from socbench.problems.sliding import field_error, normal_error
from socbench.problems.units import Units
from socbench.types import Flag, Idx, Index, Mat, Vec, Void
from socbench.vectors import copy_into, fill, integers, reals

_EPSILON = declare(double, 2.0**-53)
# Interior-point methods spread their errors evenly over a program's blocks, however little a block
# weighs. So there a block's violation and its gap count for this much.
_SPREAD = declare(double, 3e-3)
_UNBALANCED = declare(double, 1e-3)  # a rotated cone's short side over its long one
_CANCELLING = declare(double, 1e4)  # terms that are this many times their sum are taken to cancel


@cfunc
@nogil
def allowance(terms: float) -> float:
    """A block whose terms have this sum of sizes may be violated by tol times this."""
    return 100.0 + 1e-4 * terms


@final
@cclass
class Checker:
    """For F = Mz + q, or for the model whose terms stand for those of another F."""

    kkt_error = declare(double, visibility="readonly")  # the worst of the next three
    in_own_scale = declare(double, visibility="readonly")
    in_guarantee = declare(double, visibility="readonly")
    in_bounds = declare(double, visibility="readonly")
    residual = declare(double, visibility="readonly")
    field_error = declare(double, visibility="readonly")
    violation = declare(double, visibility="readonly")
    objective_error = declare(double, visibility="readonly")
    objective_allowance = declare(double, visibility="readonly")
    objective = declare(double, visibility="readonly")  # in the sign that is minimised
    pure_z = declare(Vec, visibility="readonly")  # z and F over their units
    pure_F = declare(Vec, visibility="readonly")
    # By how much each block of z misses, then each of F, then each once x is within its bounds.
    amounts = declare(Vec, visibility="readonly")
    errors = declare(Vec, visibility="readonly")
    allowed = declare(Vec, visibility="readonly")  # what the first two may be, over tol
    gaps = declare(Vec, visibility="readonly")  # each block's |z.F|
    bounds = declare(Bounds, visibility="readonly")
    blocks: Blocks
    entries: Entries
    units = declare(Units, visibility="readonly")
    q: Vec
    offset: float  # a program's constant
    F: Vec
    terms: Vec  # the sum of the sizes of each entry's terms
    _depths: Vec
    _pure_gaps: Vec
    _parts: Idx
    _sums: Vec
    _room: Vec

    def __init__(self, graph: Graph, q: Vec, units: Units) -> None:
        self.blocks, self.entries, self.units, self.q = graph.blocks, graph.entries, units, q
        n, p = self.blocks.n, self.blocks.p
        self.pure_z, self.pure_F, self.F, self.terms = reals(n), reals(n), reals(n), reals(n)
        self.amounts, self.errors, self._depths = reals(3 * p), reals(3 * p), reals(2 * p)
        self.gaps, self._pure_gaps, self.allowed = reals(p), reals(p), reals(2 * p)
        if self.entries.is_program:
            self.bounds = Bounds(self.blocks, self.entries.A, self.q)
            self._parts, self._sums, self._room = integers(p), reals(4 * p), reals(3 * n)
        self.read()

    @cfunc
    @nogil
    def read(self) -> Void:
        """Again, if the data and their units have changed."""
        if self.entries.is_program:
            self.bounds.find()
            for k in range(self.blocks.p):  # a huge bound or cost joins no components
                self._parts[k] = -1 if self.units.is_far[k] else k
            self.units.graph.join(self._parts)

    def at(self, z: Vec, F: Vec, offset: float = 0.0, as_given: Vec = None) -> "Checker":
        """If noise was dropped from F, the guarantee takes it `as_given`."""
        self.offset = offset
        self.evaluate(z, self.F, self.terms)
        copy_into(F, self.F)
        self.judge(z, self.F if as_given is None else as_given)
        return self

    @cfunc
    @nogil
    def evaluate(self, z: Vec, F: Vec, terms: Vec) -> Void:
        for i in range(self.blocks.n):
            F[i], terms[i] = self.q[i], fabs(self.q[i])
        self.entries.add_image(z, F, terms)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def judge(self, z: Vec, as_given: Vec) -> Index:
        """Once `F` and `terms` are those at z."""
        total = 0.0
        fill(self.errors, 0.0)
        fill(self.allowed, INFINITY)
        for i in range(self.blocks.n):
            total += fabs(z[i]) + fabs(as_given[i]) + fabs(self.F[i]) + self.terms[i]
        self.field_error = self.violation = self.objective_error = self.objective = NAN
        if not isfinite(total):
            self.kkt_error = self.in_own_scale = self.in_guarantee = self.residual = INFINITY
            return 0
        self.in_own_scale, self.in_bounds = self._own_scales(z), 0.0
        self.in_guarantee = self._guarantee(z, as_given)
        if self.entries.is_program:
            self.in_own_scale = _worse(self.in_own_scale, self._short_sides(z))
            self.in_own_scale = _worse(self.in_own_scale, self._program_gaps(z))
            self.in_bounds = self._within_bounds(z)
        self.kkt_error = _worse(_worse(self.in_own_scale, self.in_guarantee), self.in_bounds)
        return 0

    @ccall
    @nogil
    def of_contact(self, r: Vec, u: Vec, q: Vec, radii: Mat, is_coulomb: Flag) -> Void:
        """After `judge`: contact's guarantee, in the user's variables, replaces the general one."""
        self.in_guarantee = normal_error(r, u, q, len(r) // max(radii.shape[0], 1), is_coulomb)
        self.kkt_error, self.violation = _worse(self.in_own_scale, self.in_guarantee), NAN
        self.field_error = field_error(r, u, q, radii, is_coulomb)

    @cfunc
    @nogil
    @exceptval(-1.0, check=False)
    def _own_scales(self, z: Vec) -> float:
        p, worst, weight = self.blocks.p, 0.0, _SPREAD if self.entries.is_program else 1.0
        self.blocks.depths(z, False, self._depths)
        self.blocks.depths(self.F, True, self._depths[p:])
        for k in range(p):
            z_unit, F_unit, gap, terms = self.units.of_z[k], self.units.of_F[k], 0.0, 0.0
            worst = _worse(worst, self._hold(k, -self._depths[k], z_unit / weight))
            worst = _worse(worst, self._hold(p + k, -self._depths[p + k], F_unit / weight))
            z_size = max(z_unit, self.blocks.largest(z, k))  # far out, F must still vanish
            for i in range(self.blocks.starts[k], self.blocks.end(k)):
                self.pure_z[i], self.pure_F[i] = z[i] / z_size, self.F[i] / F_unit
                gap, terms = gap + self.pure_z[i] * self.pure_F[i], max(terms, self.terms[i])
            self._pure_gaps[k] = fabs(gap)
            # Far out on a ray a block's terms cancel, and it may hold by the luck of rounding.
            hidden = weight * (_EPSILON * terms - max(self._depths[p + k], 0.0)) / F_unit
            worst = _worse(worst, hidden if terms > _CANCELLING * F_unit else 0.0)
            worst = _worse(worst, 0.0 if self.entries.is_program else fabs(gap))
        starts, sizes, is_free = self.blocks.starts, self.blocks.sizes, self.blocks.is_free
        self.residual = largest_residual(self.pure_z, self.pure_F, 1.0, starts, sizes, is_free)
        return worst

    @cfunc
    @nogil
    @exceptval(-1.0, check=False)
    def _guarantee(self, z: Vec, F: Vec) -> float:
        p, worst, off, self.violation = self.blocks.p, 0.0, 0.0, 0.0
        self.blocks.depths(F, True, self._depths[p:])
        for k in range(p):
            start, end = self.blocks.starts[k], self.blocks.end(k)
            of_z, of_F = max(-self._depths[k], 0.0), max(-self._depths[p + k], 0.0)
            gap, sizes, terms, products = 0.0, 0.0, 0.0, 0.0
            for i in range(start, end):
                gap, sizes, terms = gap + z[i] * F[i], sizes + fabs(z[i]), terms + self.terms[i]
                products += fabs(z[i]) * self.terms[i]
            self.amounts[k], self.amounts[p + k], self.gaps[k] = of_z, of_F, fabs(gap)
            worst = _worse(worst, self._hold(k, of_z, allowance(sizes)))
            worst = _worse(worst, self._hold(p + k, of_F, allowance(terms)))
            z_norm, F_norm = norm_between(z, start, end), norm_between(F, start, end)
            if self.entries.is_program:  # the gaps, and the violations at the multipliers' prices
                off += fabs(gap) + z_norm * of_F + F_norm * of_z
                off += _EPSILON * products if end > start + 2 else 0.0  # (1, 1, 1e-8) seems inside
                self.violation = max(self.violation, of_z if start < self.entries.split else of_F)
            else:  # one of each pair is as near to zero as a violation must be
                larger = max(z_norm, F_norm, 1.0)
                worst = _worse(worst, fabs(gap) / larger / allowance(products / larger))
                self.violation = max(self.violation, of_z, of_F)
        if not self.entries.is_program:
            return worst
        self._objective(z)
        self.objective_error = off
        return _worse(worst, off / self.objective_allowance)

    @cfunc
    @nogil
    def _hold(self, at: Index, amount: float, allowed: float) -> float:
        """Records a test of a block's violation, and returns its error."""
        self.errors[at] = max(self.errors[at], amount / allowed)
        self.allowed[at] = min(self.allowed[at], allowed)
        return amount / allowed

    @cfunc
    @nogil
    def _objective(self, z: Vec) -> Void:
        """Leaves Px at the start of `_room`."""
        n, value, terms, cost = self.entries.split, self.offset, 0.0, 0.0
        fill(self._room, 0.0)
        self.entries.M.add_image(z, 1.0, self._room, self._room[n:])
        for at in range(self.entries.M.count()):
            cost = max(cost, fabs(self.entries.M.values[at]))
        for j in range(n):
            value += z[j] * (self.q[j] + 0.5 * self._room[j])
            terms, cost = terms + fabs(self.q[j] * z[j]), max(cost, fabs(self.q[j]))
        floor, self.objective = cost if 0.0 < cost < 1.0 else 1.0, value
        self.objective_allowance = 100.0 * max(floor, fabs(value)) + 1e-5 * terms

    @cfunc
    @nogil
    def _short_sides(self, z: Vec) -> float:
        """A row such as (1 + t, 1 - t, 2x) says |x|^2 <= t, and its scale of 1 hides a tiny t.

        So it is read as long * short >= |rest|^2, and short is judged in a scale of its own.
        """
        n, worst = self.entries.split, 0.0
        for k in range(self.blocks.p):
            head, end, rest = self.blocks.starts[k], self.blocks.end(k), 0.0
            if head < n or end < head + 3 or self.blocks.kinds[k] != 1:
                continue
            twin: Index = head + 1
            for i in range(head + 2, end):
                twin = i if fabs(self.F[i]) > fabs(self.F[twin]) else twin
            if not fabs(self.F[head] - fabs(self.F[twin])) < _UNBALANCED * fabs(self.F[twin]):
                continue
            for i in range(head + 1, end):
                rest += self.F[i] ** 2 if i != twin else 0.0
            short, scale = self._difference(z, head, twin)
            if scale > 0.0:
                amount = rest / (self.F[head] + fabs(self.F[twin])) - short
                worst = _worse(worst, self._hold(self.blocks.p + k, amount, scale / _SPREAD))
                gap = self.gaps[k] / (max(self.blocks.largest(z, k), self.units.of_z[k]) * scale)
                self._pure_gaps[k] = max(self._pure_gaps[k], gap)
        return worst

    @cfunc
    @nogil
    def _difference(self, z: Vec, head: Index, twin: Index) -> tuple[double, double]:
        """F[head] - |F[twin]| from the data, in which the long side cancels; and its terms."""
        n, sign = self.entries.split, 1.0 if self.F[twin] > 0.0 else -1.0
        row: Vec = self._room[2 * self.blocks.n :]
        value = self.q[head] - sign * self.q[twin]
        terms: float = fabs(value)
        self.entries.A.add_row(head - n, 1.0, row)
        self.entries.A.add_row(twin - n, -sign, row)
        for which in range(2):
            i: Index = (twin if which else head) - n
            for at in range(self.entries.A.pointers[i], self.entries.A.pointers[i + 1]):
                j: Index = self.entries.A.columns[at - self.entries.A.skip(i)]
                terms += fabs(row[j]) * max(fabs(z[j]), self.units.of_z[self.blocks.block_of[j]])
                value, row[j] = value + row[j] * z[j], 0.0
        return value, terms

    @cfunc
    @nogil
    def _sum_components(self, z: Vec) -> tuple[double, double, double]:
        """Of each: c.x, b.y, |c|.|x|, and the largest term that a firm unit allows.

        Returns the duality gap, its terms, and the least size that any objective may have.
        """
        sums, whole, primal = self._sums, 0.0, 0.0
        least = 1.0  # at most, since a huge bound may have lent every block its unit
        fill(sums, 0.0)
        for j in range(self.blocks.n):
            k, term = self.blocks.block_of[j], self.q[j] * z[j]
            at, whole = 4 * self._parts[k], whole + z[j] * self.F[j]
            if j == self.blocks.starts[k] and self.units.constants[k] > -INFINITY:
                constant, unit = self.blocks.largest(self.q, k), self.units.of_z[k]
                least = min(least, constant * unit)
                if self.units.is_firm[k]:  # a huge cost or bound counts only as far as z goes
                    reach = min(unit, self.blocks.largest(z, k))
                    sums[at + 3] = max(sums[at + 3], constant * reach)
            if j < self.entries.split:
                sums[at], sums[at + 2] = sums[at] + term, sums[at + 2] + fabs(term)
                primal += fabs(term) + z[j] * self._room[j]
            else:
                sums[at + 1] += term
        return whole, primal, least

    @cfunc
    @nogil
    def _program_gaps(self, z: Vec) -> float:
        """Against the objective of each connected component, since a heavy one would hide them."""
        whole, primal, least = self._sum_components(z)
        sums, worst = self._sums, _worse(0.0, fabs(whole) / max(primal, 1.0))
        # The whole objective's size, to which no ray adds as it does to the guarantee's |c|.|x|.
        heaviest = max(fabs(self.objective), 1.0)
        for k in range(self.blocks.p):
            at, gap, error = 4 * self._parts[k], self.gaps[k], _SPREAD * self._pure_gaps[k]
            objective = min(fabs(sums[at]), fabs(sums[at + 1]))
            worst = _worse(worst, gap / objective if gap < error * objective else error)
            size = fabs(sums[at]) + fabs(sums[at + 1]) + max(sums[at + 3], least)
            most, heaviest = _CANCELLING * size, max(heaviest, sums[at + 3])
            if sums[at + 2] > most:  # far out on a ray, where c.x cancels and loses its digits
                rounding = _EPSILON * sums[at + 2]
                error = (gap - 10.0 * rounding) / size / allowance(0.0)
                worst = _worse(worst, max(error, rounding / most))
            if not self.units.is_firm[k] and self.blocks.largest(z, k) * self.units.of_F[k] > most:
                is_x: Flag = self.blocks.starts[k] < self.entries.split  # run out to a huge bound
                worst = _worse(worst, gap / most if is_x and not self.units.is_far[k] else 0.0)
        return _worse(worst, self.objective_error / heaviest / allowance(0.0))

    @cfunc
    @nogil
    @exceptval(-1.0, check=False)
    def _within_bounds(self, z: Vec) -> float:
        """How far x moves to its bounds, and by how much its rows then miss."""
        n, p, split, worst = self.blocks.n, self.blocks.p, self.entries.split, 0.0
        clipped: Vec = self._room[:n]
        F: Vec = self._room[n : 2 * n]
        is_moved: Flag = False
        copy_into(z, clipped)
        for j in range(split):
            clipped[j] = min(max(z[j], self.bounds.lower[j]), self.bounds.upper[j])
            is_moved |= clipped[j] != z[j]
        if not is_moved:
            return 0.0
        self.evaluate(clipped, F, self._room[2 * n :])
        self.blocks.depths(F, True, self._depths)
        for k in range(p):
            amount = max(-self._depths[k], 0.0) if self.blocks.starts[k] >= split else 0.0
            terms = 0.0
            for i in range(self.blocks.starts[k], self.blocks.end(k)):
                amount = max(amount, fabs(clipped[i] - z[i]))
                terms += fabs(z[i]) if i < split else self.terms[i]
            self.amounts[2 * p + k], self.errors[2 * p + k] = amount, amount / allowance(terms)
            worst = _worse(worst, amount / allowance(terms))
        return worst


@cfunc
@inline
@nogil
def _worse(error: float, other: float) -> float:
    """NaN is infinitely wrong."""
    return error if other <= error else other if other == other else INFINITY
