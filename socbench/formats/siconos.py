"""Siconos's text files. Nothing in one names its kind, so its layout must, or else the user."""

import re
from collections.abc import Callable
from itertools import takewhile
from typing import Any, Literal, get_args

import numpy as np

from socbench.cones import Cone
from socbench.cones.cone import FREE, SECOND_ORDER
from socbench.errors import InputError
from socbench.formats.compressed import from_triplets, integers
from socbench.formats.fclib import mirrored
from socbench.formats.limits import check_dimension
from socbench.problems import AffineMCP, AffineSOCCP, ContactProblem, Problem
from socbench.problems.contact import Friction
from socbench.problems.weighted import WeightedSOCCP
from socbench.types import Array, Indices, Matrix

Kind = Literal[
    "lcp", "relay", "soclcp", "mlcp", "friction", "global_friction", "rolling", "global_rolling"
]
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|[-+]?(inf(inity)?|nan)", re.IGNORECASE)
# CSparse's words around the numbers of a sparse matrix.
_WORDS = re.compile(
    r"CSparse Version.*|\b(?:triplet|nzmax|nnz|1-norm|col|locations|to)\b|-by-|[,:]"
)
Build = Callable[[], Problem]


class NoLayout(InputError):
    """The numbers may then be something else."""


class _Numbers:
    def __init__(self, values: Array) -> None:
        self.values, self.at = values, 0

    def take(self, what: str, count: int) -> Array:
        if not 0 <= count <= self.values.size - self.at:
            raise InputError(
                f"{what} needs {count} numbers, but {self.values.size - self.at} are left"
            )
        self.at += count
        return self.values[self.at - count : self.at]

    def whole(self, what: str, count: int) -> Indices:
        return integers(what, self.take(what, count))

    def size(self, what: str) -> int:
        return check_dimension(what, int(self.whole(what, 1)[0]))

    def expect(self, what: str, *values: int) -> None:
        if (found := self.whole(what, len(values)).tolist()) != list(values):
            raise InputError(f"{what} must be {list(values)}, not {found}")

    def matrix(self, name: str, rows: int | None, columns: int | None = None) -> Matrix:
        """Square unless `columns` is given."""
        storage, shape = self.size(f"the storage of {name}"), (self.size(name), self.size(name))
        wanted = (rows := shape[0] if rows is None else rows), rows if columns is None else columns
        if shape != wanted:
            raise InputError(f"{name} must have shape {wanted}, but has shape {shape}")
        if storage > 2:
            raise InputError(f"the storage of {name} must be 0, 1 or 2, not {storage}")
        if storage:
            read = self._blocks if storage == 1 else self._sparse
            return from_triplets(name, shape, *read(name, shape))
        self.expect(f"the repeated shape of {name}", *shape)
        return self.take(name, shape[0] * shape[1]).reshape(shape, order="F")

    def _blocks(self, name: str, shape: tuple[int, int]) -> list[Any]:
        count, *counts = (self.size(f"a count of {name}'s blocks") for _ in range(3))
        down, across = (np.r_[0, self.whole(f"{name}'s block ends", k)] for k in counts)
        lengths = [self.size(f"a length of {name}'s index") for _ in range(2)]
        pointers, indices = (self.whole(f"{name}'s block index", k) for k in lengths)
        is_sound = (down[-1], across[-1]) == shape and min(
            np.diff(down).min(initial=1), np.diff(across).min(initial=1)
        ) > 0
        is_sound &= 0 < pointers.size <= down.size and pointers[0] == 0 and pointers[-1] == count
        is_sound &= count <= indices.size and bool((np.diff(pointers) >= 0).all())
        if not is_sound or not np.isin(indices[:count], np.arange(counts[1])).all():
            raise InputError(f"the blocks of {name} do not fit its shape {shape}")
        parts = [(np.zeros(0),) * 3]
        for k, i in enumerate(np.repeat(np.arange(pointers.size - 1), np.diff(pointers))):
            self.expect(f"the number of a block of {name}", k)
            j, height = indices[k], int(down[i + 1] - down[i])
            values = self.take(f"block {k} of {name}", height * int(across[j + 1] - across[j]))
            columns, rows = np.divmod(np.arange(values.size), height)
            parts.append((down[i] + rows, across[j] + columns, values))
        return [np.concatenate(own) for own in zip(*parts, strict=True)]

    def _sparse(self, name: str, shape: tuple[int, int]) -> list[Any]:
        origin = self.size(f"the origin of {name}")
        self.expect(f"the repeated shape of {name}", *shape)
        count = int(self.whole(f"the counts of {name}", 2)[1])
        if origin == 1:
            return list(self.take(name, 3 * count).reshape(-1, 3).T)
        if origin != 2:
            raise InputError(f"the origin of {name} must be 1 or 2, not {origin}")
        self.take(f"the norm of {name}", 1)
        parts, at = [np.zeros((3, 0))], 0
        for j in range(shape[1]):
            self.expect(f"the heading of a column of {name}", j, at)
            end = int(self.whole(f"column {j} of {name}", 1)[0]) + 1
            rows, values = self.take(f"column {j} of {name}", 2 * (end - at)).reshape(-1, 2).T
            parts.append(np.array([rows, 0 * rows + j, values]))
            at = end
        if at != count:
            raise InputError(f"{name} claims {count} entries, but has {at}")
        return list(np.hstack(parts))


def load(text: str, kind: Kind | None, friction: Friction) -> Problem:
    words = (_WORDS.sub(" ", text) if "CSparse" in text else text).split()
    values = np.array(list(takewhile(_NUMBER.fullmatch, words)), float)
    if kind is not None:
        try:
            return _layout(_Numbers(values), kind, friction)()
        except InputError as error:
            raise InputError(f"read as Siconos's {kind}: {error}") from None
    fits, faults = {}, []
    for name in get_args(Kind):
        numbers = _Numbers(values)
        try:
            fits[name] = _layout(numbers, name, friction), numbers.at
        except InputError as error:
            faults.append((numbers.at, f"as {name}, {error}"))
    if not fits:
        raise NoLayout(f"it fits no layout of Siconos's .dat files; {max(faults)[1]}")
    (first, (build, end)), *others = fits.items()
    if others:
        listed = " or ".join(fits)
        raise InputError(
            f"this file of Siconos's may be {listed}; say which, as in kind={listed.split()[-1]}"
        )
    problem = build()
    if end < values.size:  # they may be what is left of a longer kind
        note = f"read as Siconos's {first}; {values.size - end} further numbers are ignored"
        problem.facts["note"] = "; ".join(filter(None, [problem.facts.get("note"), note]))
    return problem


def _layout(numbers: _Numbers, kind: Kind, friction: Friction) -> Build:
    """Reads all the data. What is wrong with their values shows only when they are built."""
    if kind == "mlcp":
        return _mixed(numbers)
    if kind not in ("lcp", "relay", "soclcp"):
        return _contact(numbers, kind, friction)
    n, count = numbers.size("n"), numbers.size("the number of cones") if kind == "soclcp" else 0
    M, q = numbers.matrix("M", n), numbers.take("q", n)
    if kind == "lcp":
        return lambda: AffineSOCCP(M, q, np.ones(n, int))
    if kind == "relay":
        lower, upper = numbers.take("lb", n), numbers.take("ub", n)
        return lambda: AffineMCP(M, q, lower, upper)
    starts, tau = numbers.whole("the cones' starts", count + 1), numbers.take("tau", count)
    if starts[0] or starts[-1] != n:
        raise InputError(f"the cones' starts must run from 0 to {n}")
    return lambda: WeightedSOCCP(M, q, np.diff(starts), tau)


def _contact(numbers: _Numbers, kind: Kind, friction: Friction) -> Build:
    size, count, is_rolling = numbers.size("d"), numbers.size("nc"), kind.endswith("rolling")
    dimensions = {3: 2, 5: 3} if is_rolling else {2: 2, 3: 3}
    if size not in dimensions:
        raise InputError(f"d must be {' or '.join(map(str, dimensions))}, not {size}")
    n = check_dimension("d times nc", size * count)
    build: Any = ContactProblem
    if kind.startswith("global"):
        m = (M := numbers.matrix("M", None)).shape[0]
        data = M, numbers.matrix("H", m, n), numbers.take("f", m), numbers.take("w", n)
        build = ContactProblem.from_global
    else:
        data = numbers.matrix("W", n), numbers.take("q", n)  # type: ignore[assignment]
    mu, rolling = numbers.take("mu", count), numbers.take("mu_r", count) if is_rolling else None
    return lambda: mirrored(build, data, mu, dimensions[size], friction, rolling)


def _mixed(numbers: _Numbers) -> Build:
    has_whole, has_parts, n, m = (numbers.size(name) for name in ("a flag", "a flag", "n", "m"))
    if not 0 < has_whole + has_parts <= 2 or max(has_whole, has_parts) > 1:
        raise InputError("its two flags must be 0 or 1, and not both 0")
    is_signed = None
    if has_whole:
        numbers.expect("the first block boundary", *(ends := [0]))
        while ends[-1] < n + m:
            ends.append(numbers.size("a block boundary"))
        flags = numbers.whole("the blocks' flags", len(ends) - 1)
        if ends[-1] != n + m or (np.diff(ends) < 0).any() or not np.isin(flags, (0, 1)).all():
            raise InputError(f"the blocks must rise to {n + m}, and have the flags 0 or 1")
        M, q = numbers.matrix("M", n + m), numbers.take("q", n + m)
        is_signed = np.repeat(flags, np.diff(ends)).astype(bool)
    if has_parts:
        shapes = {"A": (n, n), "B": (m, m), "C": (n, m), "D": (m, n)}
        A, B, C, D = (numbers.take(k, i * j).reshape(i, j) for k, (i, j) in shapes.items())
        right = numbers.take("a and b", n + m)
        if is_signed is None:
            M, q, is_signed = np.block([[A, C], [D, B]]), right, np.arange(n + m) >= n
    kinds = np.where(is_signed, SECOND_ORDER, FREE)  # type: ignore[arg-type]
    return lambda: AffineSOCCP(M, q, Cone.from_blocks(kinds, np.ones(n + m, int)))
