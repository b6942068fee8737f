"""Cuts the bytes of an MPS or LP file into tokens, and tells which words are equal."""

import numpy as np
from cython import NULL, address, cast, cclass, cfunc, declare, exceptval, final, p_char, size_t
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.math import NAN
from cython.cimports.libc.stdlib import strtod
from cython.cimports.libc.string import memcmp

from socbench.types import Flag, Flags, Idx, Index, Vec

# MPS has words alone. LP has operators too, which Gurobi always parts from a name by a blank.
MPS_TEXT = 0
LP_TEXT = 1
GUROBI_TEXT = 2


@final
@cclass
class Scanner:
    """A token's kind is a letter: v for a word, n a number, s a sign, L a label, or the operator.

    In MPS a word may be a name and a number at once, so all are v, and have a value or NaN.
    """

    kinds = declare(Flags, visibility="readonly")
    values = declare(Vec, visibility="readonly")  # in LP 1 but for numbers, times the signs before
    starts = declare(Idx, visibility="readonly")
    ends = declare(Idx, visibility="readonly")
    lines = declare(Idx, visibility="readonly")
    text: Flags
    style: Index
    _kind: Index  # of the token last seen
    _value: float

    def __init__(self, data: bytes, style: Index) -> None:
        self.text, self.style = bytearray(data + b"\n" * 10), style  # room to look ahead
        room = len(data) // (3 if style else 8)
        if (count := self._scan(room)) > room:
            self._scan(count)
        self.kinds, self.values, self.lines = (
            self.kinds[:count],
            self.values[:count],
            self.lines[:count],
        )
        self.starts, self.ends = self.starts[:count], self.ends[:count]

    @cfunc
    @exceptval(-1)
    def _scan(self, room: Index) -> Index:
        """Counts the tokens, and keeps as many as there is room for."""
        self.kinds, self.values = np.empty(room, np.uint8), np.empty(room)
        self.starts, self.ends, self.lines = np.empty((3, room), np.int64)
        at: Index = 0
        count: Index = 0
        line: Index = 1
        sign = 1.0
        while at < len(self.text):
            if self.text[at] <= 32 or (self._kind == ord("L") and self.text[at] == ord(":")):
                self._kind = 0 if self.text[at] == ord(":") else self._kind
                line, at = line + (self.text[at] == 10), at + 1
            elif self._begins_comment(at):
                while self.text[at] != 10:
                    at += 1
            else:
                end = self._lp_token(at) if self.style else self._mps_token(at)
                if count < room:
                    self.kinds[count], self.values[count] = self._kind, sign * self._value
                    self.starts[count], self.ends[count], self.lines[count] = at, end, line
                sign = sign * self._value if self._kind == ord("s") else 1.0
                at, count = end, count + 1
                if count % 65536 == 0:
                    PyErr_CheckSignals()
        return count

    @cfunc
    def _begins_comment(self, at: Index) -> Flag:
        if self.style:
            return self.text[at] == ord("\\")
        return self.text[at] == ord("*") and (at == 0 or self.text[at - 1] == 10)

    @cfunc
    @exceptval(-1)
    def _mps_token(self, at: Index) -> Index:
        end: Index = at
        while self.text[end] > 32:
            end += 1
        self._kind, self._value = ord("v"), NAN
        digits: Index = at + (self.text[at] in b"+-")
        if digits < end and self._number_end(digits) == end:
            self._value = self._number(digits, end) * (-1.0 if self.text[at] == ord("-") else 1.0)
        return end

    @cfunc
    @exceptval(-1)
    def _lp_token(self, at: Index) -> Index:
        letter = self.text[at]
        self._kind, self._value = letter, 1.0
        if letter in b"+-":
            self._kind, self._value = ord("s"), -1.0 if letter == ord("-") else 1.0
            return at + 1
        if letter in b"<>=":
            other = self.text[at + 1]
            self._kind = other if letter == ord("=") and other in b"<>" else letter
            return at + 1 + (other in b"<>" if letter == ord("=") else other == ord("="))
        if letter in b"[]*^:" or (letter == ord("/") and self._follows_bracket(at)):
            return at + 1
        end, word_end = self._number_end(at), self._word_end(at)
        colon: Index = word_end
        while self.text[colon] in b" \t":
            colon += 1
        if self.text[colon] == ord(":"):
            self._kind = ord("L")
            return word_end
        is_digit: Flag = letter in b"0123456789."
        if end > at and (end >= word_end or (is_digit and self.style == 1)):
            self._kind, self._value = ord("n"), self._number(at, end)
            return end
        self._kind = ord("?") if is_digit and self.style == 1 else ord("v")
        return word_end

    @cfunc
    def _follows_bracket(self, at: Index) -> Flag:
        at -= 1
        while at > 0 and self.text[at] <= 32:
            at -= 1
        return at >= 0 and self.text[at] == ord("]")

    @cfunc
    def _word_end(self, at: Index) -> Index:
        """An index in brackets, as in x[-1], is part of the name."""
        while self.text[at] > 32 and self.text[at] not in b":\\":
            if self.style == 1 and self.text[at] == ord("["):
                close: Index = at + 1
                while self.text[close] > 32 and self.text[close] not in b"[]^*":
                    close += 1
                if self.text[close] != ord("]"):
                    break
                at = close
            elif self.style == 1 and self.text[at] in b"+-<>=]*^":
                break
            at += 1
        return at

    @cfunc
    def _number_end(self, start: Index) -> Index:
        """`start` itself if no number begins there. MPS allows Fortran's exponent D."""
        at: Index = 0
        while at < 8 and self.text[start + at] | 32 == cast(p_char, b"infinity")[at]:
            at += 1
        if at >= 3:
            return start + (8 if at == 8 else 3)
        at = self._digits_end(start)
        has_point: Flag = self.text[at] == ord(".")
        at = self._digits_end(at + has_point)
        if at == start + has_point:
            return start
        if self.text[at] in b"eE" or (self.text[at] in b"dD" and not self.style):
            digits: Index = at + 1 + (self.text[at + 1] in b"+-")
            return self._digits_end(digits) if self._digits_end(digits) > digits else at
        return at

    @cfunc
    def _digits_end(self, at: Index) -> Index:
        while ord("0") <= self.text[at] <= ord("9"):
            at += 1
        return at

    @cfunc
    @exceptval(-1.0)
    def _number(self, start: Index, end: Index) -> float:
        """C's is the quicker, but it follows the locale and knows no D."""
        first, last = cast(p_char, address(self.text[start])), declare(p_char, NULL)
        value = strtod(first, address(last))
        if last == first + (end - start):
            return value
        return float(first[: end - start].lower().replace(b"d", b"e"))

    def numbered(self, tokens: Idx) -> tuple[np.ndarray, np.ndarray]:
        """Equal words get one number, in the order of appearance; and each number's first token."""
        mask: size_t = (1 << (2 * len(tokens)).bit_length()) - 1
        table: Idx = np.zeros(mask + 1, np.int64)
        numbers: Idx = np.empty(len(tokens), np.int64)
        firsts: Idx = np.empty(len(tokens), np.int64)
        count: Index = 0
        for k in range(len(tokens)):
            place: size_t = self._hash(tokens[k]) & mask
            while table[place] and not self._is_same(firsts[table[place] - 1], tokens[k]):
                place = (place + 1) & mask
            if not table[place]:
                firsts[count], table[place], count = tokens[k], count + 1, count + 1
            numbers[k] = table[place] - 1
        return np.asarray(numbers), np.asarray(firsts)[:count].copy()

    @cfunc
    def _hash(self, token: Index) -> size_t:
        """Fowler, Noll and Vo's."""
        value: size_t = 0xCBF29CE484222325
        for at in range(self.starts[token], self.ends[token]):
            value = (value ^ self.text[at]) * cast(size_t, 0x100000001B3)
        return value ^ (value >> 32)

    @cfunc
    def _is_same(self, one: Index, other: Index) -> Flag:
        size, a, b = self.ends[one] - self.starts[one], self.starts[one], self.starts[other]
        if size != self.ends[other] - b:
            return False
        return memcmp(address(self.text[a]), address(self.text[b]), size) == 0
