"""The LP format of CPLEX, as Gurobi, HiGHS, GLPK, PuLP, Pyomo and JuMP also write it.

The grammar is in regular expressions over the kinds of the tokens: v a variable, n a number,
s a sign, L a label, f the word free, and the operators.
"""

import re
from operator import length_hint

import numpy as np

from socbench.formats.algebraic.lp_sections import REFUSED, START, Section, sections
from socbench.formats.algebraic.model import OBJECTIVE, Model
from socbench.formats.algebraic.scanner import GUROBI_TEXT, LP_TEXT
from socbench.formats.algebraic.tokens import LineError, Tokens, places_in_runs
from socbench.types import Array, Indices, Mask

_PRODUCT = rb"n?v(?:\^n|\*v)"
_TERM = rb"(?:n?v|n|\[(?:s*+%b(?:s++%b)*+)?\](?:/n)?)" % (_PRODUCT, _PRODUCT)
_SUM = rb"(?:s*+%b(?:s++%b)*+)?+" % (_TERM, _TERM)
_LEFT, _RIGHT = rb"s*+n[<>=]", rb"[<>=]s*+n"
# A statement has four parts: its label, a side on the left, its body, and a side on the right.
_OBJECTIVE = re.compile(rb"(L?)()(%b)()\Z|(.+)" % _SUM, re.DOTALL)
_ROW = re.compile(rb"(L?)(%b(?=%b[<>=])|)(%b)(%b)|(.+)" % (_LEFT, _SUM, _SUM, _RIGHT), re.DOTALL)
_BOUND = re.compile(rb"()(%b|(?=v[<>=f]))(v)(%b|f|)|(.+)" % (_LEFT, _RIGHT), re.DOTALL)
_LIST = re.compile(rb"()()(v+)()|(.+)", re.DOTALL)
_GRAMMAR = {"objective": _OBJECTIVE, "bounds": _BOUND, "integers": _LIST, "binaries": _LIST}
_GRAMMAR |= dict.fromkeys(("rows", "lazy", "cuts"), _ROW)
_OPEN = rb"(?:s*+\[(?:s*+%b)*+)?" % _PRODUCT
_UP_TO_THE_FAULT = {  # how far a statement can be right, and what is then expected
    _OBJECTIVE: (rb"L?%b%b" % (_SUM, _OPEN), "a sign and a term, or the next section"),
    _ROW: (
        rb"L?(?:%b)?%b%b" % (_LEFT, _SUM, _OPEN),
        "a sign and a term, or a relation and a number",
    ),
    _BOUND: (rb"", "a bound, such as -1 <= x <= 1 or x free"),
    _LIST: (rb"", "a variable"),
}
_BY_GUROBI = re.compile(rb"(?:\\.*\n)*?\\ LP format - for model browsing")
_GLPK_CONSTANT = re.compile(rb"\n\\\* constant term = ([-+]?\d+\.?\d*(?:e[-+]?\d+)?) \*\\")
_PASTED = re.compile("[\u00a0\u2000-\u2015\u202f\u2212\u2264\u2265\u3000\ufeff]")


def parse(data: bytes) -> Model:
    return _Reader(data).read()


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.tokens = tokens = Tokens(data, GUROBI_TEXT if _BY_GUROBI.match(data) else LP_TEXT)
        self.model, start = Model(), START.match(data)
        self.model.maximize = bool(start and start[1].lower() == b"max")
        if constant := _GLPK_CONSTANT.search(data):
            self.model.offset = float(constant[1])
            self.model.note("the objective's constant is taken from GLPK's comment")
        if start and data[start.end() : start.end() + 99].split()[:1] == [b"multi-objectives"]:
            tokens.fail(1, "several objectives are not supported")
        words = np.flatnonzero(tokens.kinds == ord("v"))
        numbers, firsts = tokens.numbered(words)
        self.names = tokens.words(firsts)
        if found := _PASTED.search(text := "\n".join(self.names)):
            token = firsts[text.count("\n", 0, found.start())]
            tokens.fail(token, "{word!r} holds a typeset blank, dash or relation")
        *self.parts, end = sections(tokens, words, numbers, firsts)
        if end.start < end.end:
            self.model.note(f"what follows END (line {tokens.lines[end.start - 1]}) is not read")
        self.name_of = np.zeros(tokens.kinds.size, np.int64)
        self.name_of[words] = numbers
        self._mark_free(
            [k for k in tokens.like(firsts, b"f", 4) if self.names[k].lower() == "free"]
        )

    def _mark_free(self, spellings: list[int]) -> None:
        kinds, lines = self.tokens.kinds, self.tokens.lines
        for _, start, end in (part for part in self.parts if part.name == "bounds"):
            own = start + 1 + np.flatnonzero(np.isin(self.name_of[start + 1 : end], spellings))
            follows = (kinds[own - 1] == ord("v")) & (lines[own - 1] == lines[own])
            kinds[own[follows & (kinds[own] == ord("v"))]] = ord("f")

    def _is(self, tokens: Indices, letters: bytes) -> Mask:
        return np.isin(self.tokens.kinds[tokens], list(letters))

    def read(self) -> Model:
        found = [(part.name, self._statements(part)) for part in self.parts]

        def of(*names: str) -> Indices:
            return np.vstack([np.zeros((0, 5), np.int64), *(own for n, own in found if n in names)])

        self._number_columns(of(*_GRAMMAR))
        self._rows(rows := of("rows", "lazy", "cuts"), of("cuts"))
        self._terms(np.vstack([of("objective"), rows]))
        self._bounds(of("bounds"), _bodies(of("binaries"))[0])
        self.model.has_integers = bool(of("integers", "binaries").size)
        return self.model

    def _statements(self, part: Section) -> Indices:
        """For each, the tokens at which its four parts begin, and its end."""
        if part.name in REFUSED:
            self.tokens.refuse(
                np.arange(part.start, part.end), f"{REFUSED[part.name]} are not supported"
            )
            return np.zeros((0, 5), np.int64)
        kinds, grammar = self.tokens.kinds[part.start : part.end].tobytes(), _GRAMMAR[part.name]
        # For each match, the empty text before it and its five groups, of which some are None.
        found = grammar.split(kinds, grammar is _OBJECTIVE)[:-1]
        lengths = np.fromiter(map(length_hint, found), np.int64, len(found)).reshape(-1, 6)[:, 1:]
        if found and (rest := found[-1]):
            pattern, wanted = _UP_TO_THE_FAULT[grammar]
            right = re.match(pattern, rest)
            self._fail(part.end - len(rest) + (right.end() if right else 0), wanted)
        return part.start + np.cumsum(lengths).reshape(-1, 5) - lengths

    def _fail(self, token: int, wanted: str) -> None:
        line = self.tokens.data.split(b"\n", number := self.tokens.lines[token])[number - 1]
        for sign, what in ((b"->", "indicator constraints"), (b"::", REFUSED["sos"])):
            if sign in line:
                raise LineError(int(number), f"{what} are not supported")
        self.tokens.fail(token, f"expected {wanted}, but found {{rest!r}}")

    def _number_columns(self, statements: Indices) -> None:
        """In the order of their first appearance."""
        tokens = _bodies(statements)[0]
        used = self.name_of[tokens[self._is(tokens, b"v")]]
        first = np.full(len(self.names), used.size)
        first[used[::-1]] = np.arange(used.size)[::-1]
        order = np.argsort(first, kind="stable")
        self.column_of = np.argsort(order)[self.name_of]
        self.model.column_names = [
            self.names[k] for k in order[: np.sum(first < used.size)].tolist()
        ]

    def _sides(self, statements: Indices) -> tuple[Array, Array]:
        """NaN where none is given."""
        _, left, body, right, end = statements.T
        sides = np.full((2, len(statements)), np.nan)
        # The tokens of the relation and of the number, and what makes it a lower or an upper side.
        for has, relation, number, relations in (
            (body > left, body - 1, body - 2, (b"<=", b">=")),
            (end > right + 1, right, end - 1, (b">=", b"<=")),
        ):
            for side, letters in zip(sides, relations, strict=True):
                own = has & self._is(relation, letters)
                self.tokens.refuse(relation[own & ~np.isnan(side)], "two relations bound one side")
                side[own] = self.tokens.values[number[own]]
        is_free = end == right + 1
        self.tokens.refuse(right[is_free & (body > left)], "a variable with a bound is not free")
        sides[:, is_free] = [[-np.inf], [np.inf]]
        return sides[0], sides[1]

    def _rows(self, rows: Indices, cuts: Indices) -> None:
        tokens, model, starts, has_label = (
            self.tokens,
            self.model,
            rows[:, 0],
            rows[:, 1] > rows[:, 0],
        )
        runs_on = (
            ~has_label
            & self._is(starts - 1, b"n")
            & (tokens.lines[starts - 1] == tokens.lines[starts])
        )
        for token in starts[runs_on][:1]:
            self._fail(token, "the row to end with its number")
        names = np.empty(len(rows), object)
        names[has_label] = tokens.words(starts[has_label])
        names[~has_label] = [f"R{k}" for k in np.flatnonzero(~has_label).tolist()]
        model.row_names = names.tolist()
        (lower, upper), is_cut = self._sides(rows), np.isin(starts, cuts[:, 0])
        model.row_lower = np.where(np.isnan(lower) | is_cut, -np.inf, lower)
        model.row_upper = np.where(np.isnan(upper) | is_cut, np.inf, upper)
        if is_cut.any():
            model.note_user_cuts()

    def _terms(self, statements: Indices) -> None:
        """The objective is the first statement."""
        model, (tokens, owners) = self.model, _bodies(statements)
        rows, kinds = np.where(owners, owners - 1, OBJECTIVE), self.tokens.kinds[tokens]
        self.tokens.coefficients(tokens[kinds == ord("n")])
        is_variable, is_number = kinds == ord("v"), kinds == ord("n")
        is_factor = is_number & np.r_[is_variable[1:] & (np.diff(owners) == 0), False]
        values = self.tokens.values[tokens - np.roll(is_factor, 1)]
        is_inside = np.cumsum((kinds == ord("[")).astype(int) - (kinds == ord("]"))) > 0
        own = is_variable & ~is_inside
        model.add_linear(rows[own], self.column_of[tokens[own]], values[own])
        own = is_number & ~is_factor & ~is_inside & (np.roll(kinds, 1) != ord("/"))
        constants = np.bincount(owners[own], values[own], len(statements))
        model.offset += constants[0]
        model.row_lower, model.row_upper = (
            model.row_lower - constants[1:],
            model.row_upper - constants[1:],
        )
        own = np.flatnonzero(np.isin(kinds, list(b"^*")))
        opening, closing = tokens[kinds == ord("[")], tokens[kinds == ord("]")]
        self._products(tokens[own], rows[own], values[own - 1], opening, closing)

    def _products(
        self, operators: Indices, rows: Indices, values: Array, opening: Indices, closing: Indices
    ) -> None:
        tokens, brackets = self.tokens, np.searchsorted(opening, operators) - 1
        is_square, closing = self._is(operators, b"^"), closing[brackets]
        tokens.refuse(
            operators[is_square & (tokens.values[operators + 1] != 2.0)], "the only power is ^ 2"
        )
        is_divided, divisors = self._is(closing + 1, b"/"), np.ones(operators.size)
        divisors[is_divided] = tokens.values[closing[is_divided] + 2]
        tokens.refuse(
            closing[(divisors != 2.0) & (is_divided | (rows == OBJECTIVE))],
            "a quadratic objective must end in ] / 2; tools disagree on anything else",
        )
        i, j = self.column_of[[operators - 1, np.where(is_square, operators - 1, operators + 1)]]
        self.model.products = rows, i, j, values * self.tokens.values[opening[brackets]] / divisors

    def _bounds(self, bounds: Indices, binaries: Indices) -> None:
        """A later bound replaces an earlier one."""
        model, n, columns = self.model, len(self.model.column_names), self.column_of[bounds[:, 2]]
        model.lower, model.upper = np.zeros(n), np.full(n, np.inf)
        for vector, side in zip((model.lower, model.upper), self._sides(bounds), strict=True):
            vector[columns[~np.isnan(side)]] = side[~np.isnan(side)]
        own = self.column_of[binaries]
        model.lower[own], model.upper[own] = (
            model.lower[own].clip(min=0.0),
            model.upper[own].clip(max=1.0),
        )


def _bodies(statements: Indices) -> tuple[Indices, Indices]:
    """Their tokens, and the statement of each."""
    owners, places = places_in_runs(statements[:, 3] - statements[:, 2])
    return statements[:, 2][owners] + places, owners
