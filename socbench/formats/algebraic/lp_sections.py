"""Finds the headers of an LP file, although a variable may be called gen, st or end."""

import re
from typing import NamedTuple

import numpy as np

from socbench.errors import InputError
from socbench.formats.algebraic.tokens import Tokens
from socbench.types import Indices, Mask

START = re.compile(rb"(?:\s*+\\.*+)*+\s*+(min|max)(imi[sz]e|imum)?\s", re.IGNORECASE)
REFUSED = {
    "general": "general constraints",
    "semi": "semi-continuous variables",
    "sos": "special ordered sets",
    "pwl": "piecewise linear objectives",
    "scenarios": "scenarios",
}
_HEADERS = {
    "rows": r"subject +to|such +that|s\.t\.?|st\.?",
    "lazy": r"lazy +constraints(?: +[1-3](?= *\n))?",
    "cuts": r"user +cuts",
    "general": r"general +constraints?|gencons",
    "bounds": r"bounds?",
    "integers": r"gen(?:erals?)?|integers?",
    "binaries": r"bin(?:ary|aries)?",
    "semi": r"semi-continuous|semis?",
    "sos": r"sos",
    "pwl": r"pwlobj",
    "scenarios": r"scenario",
    "end": r"end",
}
_ANY = "|".join(f"(?P<{name}>{words})" for name, words in _HEADERS.items())
_HEADER = re.compile(rf"(?:{_ANY})(?![^\s\\])".replace(" ", r"[ \t]").encode(), re.IGNORECASE)
_BEGINNING = re.compile(rb"(?i)su|s\.?t|lazy|user|gen|bound|int|bin|s[eoc]|pwl|end")
_FREE = re.compile(rb"[ \t]+free(?!\S)", re.IGNORECASE)
_WITHIN_A_LINE = ("rows", "bounds", "end")  # as in: min x st x >= 1 end


class Section(NamedTuple):
    name: str
    start: int  # its tokens, without the header
    end: int


def sections(tokens: Tokens, words: Indices, numbers: Indices, firsts: Indices) -> list[Section]:
    """`words` are the tokens that are words; the rest is what `numbered` gives for them."""
    is_like = np.zeros(firsts.size, bool)
    for k in tokens.like(firsts, b"begilpsu", len("semi-continuous")):
        is_like[k] = bool(_BEGINNING.match(tokens.data, tokens.starts[firsts[k]]))
    own, number = words[is_like[numbers]], numbers[is_like[numbers]]
    is_operand = _is_operand(tokens, own)
    is_variable = np.isin(number, number[is_operand])
    found, start = [Section("objective", 1, 0)], 1
    for token, is_known in zip(own[~is_operand].tolist(), is_variable[~is_operand], strict=True):
        match = _HEADER.match(tokens.data, tokens.starts[token])
        if token < start or not match or _FREE.match(tokens.data, match.end()):
            continue
        name, after = str(match.lastgroup), int(np.searchsorted(tokens.starts, match.end()))
        is_first = tokens.lines[token - 1] != tokens.lines[token]
        is_last = after == tokens.lines.size or tokens.lines[after] != tokens.lines[token]
        is_in_a_sum = (
            not is_last and tokens.kinds[after] == ord("s") and found[-1].name != "objective"
        )
        is_alone = is_last and tokens.is_unindented(token)
        is_possible = (is_first or name in _WITHIN_A_LINE) and not (is_known or is_in_a_sum)
        if is_alone or after > token + 1 or is_possible:
            found[-1] = found[-1]._replace(end=token)
            found.append(Section(name, start := after, tokens.lines.size))
            if name == "end":
                return found
    raise InputError("the line END is missing; is the file truncated?")


def _is_operand(tokens: Tokens, words: Indices) -> Mask:
    """It follows a sign or its coefficient, or on its line comes before a relation or a product."""
    kinds, lines = np.r_[tokens.kinds, 0, 0, 0], np.r_[tokens.lines, 0]

    def is_at(offset: int, letters: bytes) -> Mask:
        return np.isin(kinds[words + offset], list(letters))

    follows_side = is_at(-2, b"<>=/") | (is_at(-2, b"s") & is_at(-3, b"<>="))
    has_factor = is_at(-1, b"n") & ~follows_side & (lines[words - 1] == lines[words])
    has_operator = is_at(1, b"<>=*^") & (lines[words + 1] == lines[words])
    return is_at(-1, b"s*[<>=") | has_factor | has_operator
