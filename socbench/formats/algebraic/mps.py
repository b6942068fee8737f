"""MPS and QPS files, free or fixed. docs/files.md lists the readings on which tools disagree."""

import re
from typing import Any

import numpy as np

from socbench.errors import InputError
from socbench.formats.algebraic import cards
from socbench.formats.algebraic.cards import REFUSED, ROWS, Section
from socbench.formats.algebraic.model import OBJECTIVE, Model
from socbench.formats.algebraic.scanner import MPS_TEXT
from socbench.formats.algebraic.tokens import LineError, Tokens, places_in_runs
from socbench.types import Array, Indices, Mask

_SENSES = dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE"), False)
_SENSES |= dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE"), True)
_VALUED = ("LO", "UP", "FX", "LI", "UI")
# The kinds of bound that set each side: to their value (None), or to a constant.
_LOWER = {"LO": None, "FX": None, "LI": None, "FR": -np.inf, "MI": -np.inf, "BV": 0.0}
_UPPER = {"UP": None, "FX": None, "UI": None, "FR": np.inf, "PL": np.inf, "BV": 1.0}
_CONES = {"QUAD": ("Q", 1), "RQUAD": ("QR", 2)}  # our name, and the least size
_QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")
_SECOND_BLOCK = {"NAME", "QUADOBJ", "QMATRIX", "ENDATA"}  # as COIN-OR writes a quadratic objective
_BY_GLPK = re.compile(rb"\* Problem:.*\n\* Class:.*\n(\*.*\n)*?\* Format: +(Fixed|Free) MPS")


def parse(data: bytes) -> Model:
    """As a free file, unless a line makes sense in fixed columns only."""
    reader = _Reader(data)
    try:
        return reader.read()
    except LineError as fault:
        if not cards.needs_fixed_columns(data, fault.line):
            raise
        try:
            return _Reader(cards.as_free(reader.tokens, reader.parts)).read()
        except LineError as other:  # the reading that got further names the fault
            raise max(other, fault, key=lambda error: error.line) from None


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.tokens, self.model = Tokens(data, MPS_TEXT), Model()
        self.parts = cards.sections(self.tokens)
        keywords = [part.keyword for part in self.parts]
        if "ENDATA" not in keywords:
            raise InputError("the line ENDATA is missing; is the file truncated?")
        last = self.parts[end := keywords.index("ENDATA")]
        place, rest = f"ENDATA (line {self.tokens.lines[last.header[0]]})", keywords[end + 1 :]
        if rest[-1:] == ["ENDATA"] and _SECOND_BLOCK >= set(rest) > {"NAME", "ENDATA"}:
            self.model.note(f"the quadratic objective after {place} is read, as COIN-OR does")
        else:
            self.parts = self.parts[:end]
            if rest or last.firsts.size:
                self.model.note(f"what follows {place} is not read")

    def read(self) -> Model:
        for keyword, what in REFUSED.items():
            self.tokens.refuse(self._lines(keyword).firsts, f"{what} are not supported")
        for keyword in ("NAME", "ENDATA"):
            self.tokens.refuse(self._lines(keyword).firsts, "{word!r} is no section of an MPS file")
        self._sense()
        kinds = self._rows()
        is_marked = self._columns()
        self._sides(kinds)
        self._bounds(is_marked)
        self._squares()
        for part in (part for part in self.parts if part.keyword == "CSECTION"):
            self._cone(part)
        members = self._lines("CSECTION").firsts
        self.model.in_cones = self.tokens.index("column", self.columns, members)
        return self.model

    def _lines(self, *keywords: str) -> Section:
        """Of all the sections with these keywords; `header` has the words that follow those."""
        own = [(p.header[1:], p.firsts, p.counts) for p in self.parts if p.keyword in keywords]
        none = (np.zeros(0, np.int64),) * 3
        return Section(keywords[0], *map(np.concatenate, zip(none, *own, strict=True)))

    def _expect(self, lines: Section, fits: Mask, what: str) -> None:
        if not fits.all() and lines.counts[k := fits.argmin()] == 1:
            self.tokens.fail(lines.firsts[k], f"{{word!r}} is no known section, nor {what}")
        self.tokens.refuse(lines.firsts[~fits], f"expected {what}, but found {{rest!r}}")

    def _keywords(self, tokens: Indices) -> Any:
        """Where few words repeat."""
        numbers, firsts = self.tokens.numbered(tokens)
        return np.array([word.upper()[:9] for word in self.tokens.words(firsts)], "U9")[numbers]

    def _one_word(self, *keywords: str) -> Indices:
        """It follows its keyword on the same line, or on the next. There is none without that."""
        lines = self._lines(*keywords)
        self._expect(lines, lines.counts == 1, f"one word after {keywords[0]}")
        words = np.r_[lines.header, lines.firsts]
        if words.size != 1 and (headers := [p for p in self.parts if p.keyword in keywords]):
            self.tokens.fail(
                words[1] if words.size else headers[0].header[0], f"{keywords[0]} needs one word"
            )
        return words

    def _sense(self) -> None:
        self.model.maximize = self.tokens.data.startswith(b"*SENSE:Maximize")  # as PuLP says it
        for token in self._one_word("OBJSENSE", "OBJSENS"):
            if (word := self.tokens.word(token).upper()) not in _SENSES:
                self.tokens.fail(token, "OBJSENSE must be MIN or MAX, not {word!r}")
            self.model.maximize = _SENSES[word]

    def _rows(self) -> Any:
        """Returns their kinds: N, E, L or G."""
        tokens, lines = self.tokens, self._lines(*ROWS)
        kinds = self._keywords(lines.firsts)
        several = lines.firsts[(lines.counts == 6) & (kinds == "N")]
        tokens.refuse(several, "several objectives are not supported")
        self._expect(
            lines, (lines.counts == 2) & np.isin(kinds, [*"NELG"]), "N, E, L or G, and a row"
        )
        self.rows = lines.firsts + 1
        tokens.refuse(tokens.repeated(self.rows), "the row {word} stands twice")
        self.model.row_names, free = tokens.words(self.rows), np.flatnonzero(kinds == "N")
        if (name := self._one_word("OBJNAME")).size:
            free = free[tokens.index("row of type N", self.rows[free], name)]
        elif free.size > 1:
            self.model.note("the first row of type N is the objective; the others are left out")
        self.objective = free[0] if free.size else OBJECTIVE
        if (is_cut := np.isin(lines.firsts, self._lines("USERCUTS").firsts)).any():
            self.model.note_user_cuts()
        return np.where(is_cut, "N", kinds)

    def _pairs(self, lines: Section) -> tuple[Indices, Indices]:
        """Lines end in one or two names with their values. Returns each name's line and token."""
        owners, places = places_in_runs(lines.counts // 2)
        return owners, (lines.firsts + lines.counts % 2)[owners] + 2 * places

    def _columns(self) -> Mask:
        """Returns which stand between the markers INTORG and INTEND."""
        tokens, model, lines = self.tokens, self.model, self._lines("COLUMNS")
        self._expect(lines, np.isin(lines.counts, (3, 5)), "a column, and rows with their values")
        quoted = np.flatnonzero(tokens.letters[tokens.starts[lines.firsts + 1]] == ord("'"))
        markers = quoted[self._keywords(lines.firsts[quoted] + 1) == "'MARKER'"]
        words = self._keywords(places := lines.firsts[markers] + 2)
        fits = np.isin(words, ("'INTORG'", "'INTEND'")) & (lines.counts[markers] == 3)
        tokens.refuse(places[~fits], "the marker {rest} is not supported")
        lines = lines.where(~np.isin(np.arange(lines.firsts.size), markers))
        numbers, self.columns = tokens.numbered(lines.firsts)
        apart = lines.firsts[1:][np.diff(numbers) < 0]
        tokens.refuse(apart, "the lines of the column {word} must follow each other")
        owners, names = self._pairs(lines)
        rows, columns = tokens.index("row", self.rows, names), numbers[owners]
        twice = names[_repeats(columns * self.rows.size + rows)]
        tokens.refuse(twice, "this column has two entries in the row {word}")
        model.column_names, values = tokens.words(self.columns), tokens.coefficients(names + 1)
        model.add_linear(np.where(rows == self.objective, OBJECTIVE, rows), columns, values)
        return np.r_[False, words == "'INTORG'"][np.searchsorted(places, self.columns)]

    def _in_first_set(self, keyword: str, names: Indices, is_named: Mask) -> Mask:
        """A line that names none belongs to it."""
        (numbers, firsts), is_first = self.tokens.numbered(names[is_named]), ~is_named
        if firsts.size > 1:
            first = self.tokens.word(firsts[0])
            self.model.note(f"of several {keyword} sets, only the first is read: {first}")
        is_first[is_named] = numbers == 0
        return is_first

    def _assigned(
        self, size: int, places: Indices, values: Array, tokens: Indices, what: str
    ) -> Array:
        """NaN where nothing is given."""
        vector = np.full(size, np.nan)
        vector[places[::-1]] = values[::-1]
        self.tokens.refuse(tokens[vector[places] != values], f"{{word}} has two different {what}")
        return vector

    def _by_row(self, keyword: str) -> Array:
        lines = self._lines(keyword)
        self._expect(lines, np.isin(lines.counts, range(2, 6)), "a set, and rows with their values")
        owners, names = self._pairs(lines)
        rows, values = self.tokens.index("row", self.rows, names), self.tokens.numbers(names + 1)
        own = self._in_first_set(keyword, lines.firsts, lines.counts % 2 == 1)[owners]
        return self._assigned(
            self.rows.size, rows[own], values[own], names[own], f"{keyword} values"
        )

    def _sides(self, kinds: Any) -> None:
        model, b, ranges = self.model, self._by_row("RHS"), self._by_row("RANGES")
        b[np.isnan(b)] = 0.0
        width = np.where(np.isnan(ranges), np.where(kinds == "E", 0.0, np.inf), np.abs(ranges))
        is_below = (kinds == "L") | ((kinds == "E") & (ranges < 0.0))
        with np.errstate(invalid="ignore"):
            lower, upper = np.where(is_below, b - width, b), np.where(is_below, b, b + width)
        model.row_lower = np.where((kinds == "N") | np.isnan(lower), -np.inf, lower)
        model.row_upper = np.where((kinds == "N") | np.isnan(upper), np.inf, upper)
        constant = b[self.objective] if self.objective != OBJECTIVE else 0.0
        if is_by_glpk := _BY_GLPK.match(self.tokens.data):
            sign = ", and the constant has GLPK's sign" * bool(constant)
            model.note(f"GLPK writes no objective sense, so check it{sign}")
        model.offset = constant if is_by_glpk else 0.0 - constant

    def _bounds(self, is_marked: Mask) -> None:
        """A line may lack the set, and have a value that its kind does not need."""
        tokens, model, lines = self.tokens, self.model, self._lines("BOUNDS")
        kinds, lasts = self._keywords(lines.firsts), lines.firsts + lines.counts - 1
        semi = lines.firsts[np.isin(kinds, ("SC", "SI"))]
        tokens.refuse(semi, "semi-continuous variables are not supported")
        has_value = np.isin(kinds, _VALUED)
        fits = (
            np.isin(kinds, [*_LOWER, *_UPPER]) & (lines.counts > 1 + has_value) & (lines.counts < 5)
        )
        self._expect(lines, fits, "a kind of bound, a set, a column and a value")
        has_value |= lines.counts == 4
        if (unsure := np.flatnonzero(~has_value & (lines.counts == 3))).size:
            is_number = ~np.isnan(tokens.values[lasts[unsure]])
            has_value[unsure] = is_number & (tokens.found_among(self.columns, lasts[unsure]) < 0)
        names, values = lasts - has_value, tokens.values[lasts]
        tokens.numbers(lasts[has_value])
        columns, sides = tokens.index("column", self.columns, names), []
        is_read = self._in_first_set("BOUNDS", lines.firsts + 1, names > lines.firsts + 1)
        for side, setting in (("lower", _LOWER), ("upper", _UPPER)):
            own, given = is_read & np.isin(kinds, list(setting)), values.copy()
            for kind, constant in setting.items():
                given[(kinds == kind) & (constant is not None)] = constant
            data = columns[own], given[own], names[own]
            sides.append(self._assigned(self.columns.size, *data, f"{side} bounds"))
        lower, upper = sides
        tokens.refuse(
            names[(np.isnan(lower) & (upper < 0.0))[columns]],
            "{word} has a negative UP bound and no lower one, which some readers take as 0 and "
            "others as minus infinity; add an MI or LO line",
        )
        if (is_binary := is_marked & np.isnan(lower) & np.isnan(upper)).any():
            model.note("integer variables without any bound are taken as binary")
        model.lower = np.where(np.isnan(lower), 0.0, lower)
        model.upper = np.where(np.isnan(upper), np.where(is_binary, 1.0, np.inf), upper)
        model.has_integers = bool(
            is_marked.any() or np.isin(kinds[is_read], ("LI", "UI", "BV")).any()
        )

    def _squares(self) -> None:
        """QCMATRIX gives x'Qx, and the others x'Qx / 2. A ...MATRIX holds both triangles."""
        tokens, parts = self.tokens, [part for part in self.parts if part.keyword in _QUADRATIC]
        if not parts:
            return
        keywords, heads = (
            np.array([p.keyword for p in parts]),
            np.array([p.header[0] for p in parts]),
        )
        counts, rows = np.array([p.header.size for p in parts]), np.full(len(parts), self.objective)
        tokens.refuse(heads[counts > 2], "expected one row's name, but found {rest!r}")
        rows[counts == 2] = tokens.index("row", self.rows, heads[counts == 2] + 1)
        rows[rows == self.objective] = OBJECTIVE
        tokens.refuse(
            heads[(keywords == "QCMATRIX") & (rows == OBJECTIVE)], "{word} must name a constraint"
        )
        tokens.refuse(heads[_repeats(rows)], "{word} gives a second matrix for one row")
        lines = self._lines(*_QUADRATIC)
        self._expect(lines, np.isin(lines.counts, (3, 5)), "two columns and a value")
        owners, names = self._pairs(lines)
        i, j = (tokens.index("column", self.columns, own) for own in (lines.firsts[owners], names))
        part, values = np.searchsorted(heads, names) - 1, tokens.coefficients(names + 1)
        is_full = np.isin(keywords, ("QMATRIX", "QCMATRIX"))[part]
        pairs = np.unique(
            np.minimum(i, j) * self.columns.size + np.maximum(i, j), return_inverse=True
        )[1]
        entries = np.unique(pairs * len(parts) + part, return_inverse=True)[1]
        skew = np.bincount(entries, values * np.sign(i - j) * is_full)[entries]
        tokens.refuse(
            names[np.abs(skew) > 1e-6 * np.abs(values)], "the matrix is not symmetric here"
        )
        if _repeats(2 * entries + (is_full & (i > j))).size:
            self.model.note("a quadratic term is given twice; the values are added")
        is_whole = (keywords == "QCMATRIX")[part] | (~is_full & (i != j))
        self.model.products = rows[part], i, j, np.where(is_whole, values, 0.5 * values)

    def _cone(self, part: Section) -> None:
        tokens = self.tokens
        if part.header.size < 3 or (kind := tokens.word(part.header[-1]).upper()) not in _CONES:
            tokens.fail(part.header[0], "only the cones QUAD and RQUAD are supported, not {rest!r}")
        self._expect(part, part.counts == 1, "one column")
        if part.firsts.size < _CONES[kind][1]:
            tokens.fail(part.header[1], "the cone {word} has too few columns")
        self.model.cones.append((tokens.word(part.header[1]), _CONES[kind][0], part.firsts.size))


def _repeats(keys: Indices) -> Indices:
    """The places of those that came before."""
    order = np.argsort(keys, kind="stable")
    return order[1:][np.diff(keys[order]) == 0]
