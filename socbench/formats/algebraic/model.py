"""A model as its file states it, with named rows and columns, and the program that it means."""

from collections import defaultdict
from itertools import islice

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.formats.algebraic.quadratic import ConicRows, Terms
from socbench.formats.bounded import Cones, Range, program, with_infinities
from socbench.formats.limits import check_dimension
from socbench.problems import SOCP
from socbench.types import Array, Indices

OBJECTIVE = -1  # in place of a row


class Model:
    row_names: list[str]
    column_names: list[str]
    c: Array
    A: sp.csr_array
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array

    def __init__(self) -> None:
        none = np.zeros(0, np.int64)
        self.products = none, none, none, np.zeros(0)  # row, i, j, the coefficient of x_i x_j
        self.cones: list[tuple[str, str, int]] = []  # name, kind, size
        self.in_cones = none  # their columns
        self.has_integers, self.maximize, self.offset = False, False, 0.0
        self.notes: list[str] = []

    def note(self, text: str) -> None:
        self.notes.append(text)

    def note_user_cuts(self) -> None:
        """They hold for the integer points alone, so they would change the relaxation."""
        self.note("the user cuts are left out")

    def add_linear(self, rows: Indices, columns: Indices, values: Array) -> None:
        """Once the names are known. Repeated terms add up."""
        m, own = check_dimension("rows", len(self.row_names)), rows != OBJECTIVE
        if not (n := check_dimension("columns", len(self.column_names))):
            raise InputError("the model has no variables")
        self.c = np.bincount(columns[~own], values[~own], n).astype(float)
        self.A = sp.csr_array((values[own], (rows[own], columns[own])), shape=(m, n))
        self.A.eliminate_zeros()

    def program(self, relax_integers: bool) -> SOCP:
        if self.has_integers and not relax_integers:
            raise InputError("integer variables need relax_integers=true")
        notes = self.notes + ["the integer variables are relaxed"] * self.has_integers
        rows = with_infinities(self.row_lower), with_infinities(self.row_upper)
        bounds = with_infinities(self.lower), with_infinities(self.upper)
        cones, own = self._conic_rows(rows, bounds), self.products[0] == OBJECTIVE
        _, i, j, values = (part[own] for part in self.products)
        half = sp.csr_array((values, (i, j)), shape=(self.c.size, self.c.size))
        names = [*self.row_names, *(f"a bound on {name}" for name in self.column_names)]
        objective = {"maximize": self.maximize, "offset": self.offset}
        P = half + half.T if own.any() else None
        problem = program(self.c, self.A, rows, bounds, names, cones, **objective, P=P)
        if notes:
            problem.facts["note"] = "; ".join(notes)
        return problem

    def _conic_rows(self, rows: Range, bounds: Range) -> Cones | None:
        """The quadratic rows leave the linear ones, by losing their sides."""
        squares: dict[int, Terms] = defaultdict(lambda: defaultdict(float))
        own, A = (self.products[0] != OBJECTIVE) & (self.products[3] != 0.0), self.A
        for row, i, j, value in zip(*(part[own].tolist() for part in self.products), strict=True):
            squares[row][min(i, j), max(i, j)] += value
        if not (quadratic := sorted(squares)) and not self.cones:
            return None
        sides = [(rows[0][i], rows[1][i]) for i in quadratic]
        rows[0][quadratic], rows[1][quadratic] = -np.inf, np.inf
        conic, members = ConicRows(*_implied(A, rows, bounds)), iter(self.in_cones.tolist())
        for i, (lower, upper) in zip(quadratic, sides, strict=True):
            span = slice(A.indptr[i], A.indptr[i + 1])
            linear = dict(zip(A.indices[span].tolist(), A.data[span].tolist(), strict=True))
            conic.add_quadratic(self.row_names[i], squares[i], linear, lower, upper)
        for name, kind, size in self.cones:
            conic.add(name, kind, [({j: 1.0}, 0.0) for j in islice(members, size)])
        return conic.gathered(self.c.size) if conic.rows else None


def _implied(A: sp.csr_array, rows: Range, bounds: Range) -> Range:
    """The bounds, with those that are written as a row of one entry."""
    single = np.flatnonzero(np.diff(A.indptr) == 1)
    columns, entries = A.indices[A.indptr[single]], A.data[A.indptr[single]]
    ends = np.sort([rows[0][single] / entries, rows[1][single] / entries], axis=0)
    lower, upper = bounds[0].copy(), bounds[1].copy()
    np.maximum.at(lower, columns, ends[0])
    np.minimum.at(upper, columns, ends[1])
    return lower, upper
