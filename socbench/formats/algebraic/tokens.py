"""A file's tokens as arrays, so that a whole section is checked and read at once."""

from typing import Any, NoReturn

import numpy as np

from socbench.errors import InputError
from socbench.files import plain_text
from socbench.formats.algebraic.scanner import Scanner
from socbench.types import Array, Indices


class LineError(InputError):
    def __init__(self, line: int, fault: str) -> None:
        super().__init__(f"line {line}: {fault}")
        self.line = line


class Tokens:
    def __init__(self, data: bytes, style: int) -> None:
        self.data, scanner = data, Scanner(data, style)
        self.kinds, self.values = np.asarray(scanner.kinds), np.asarray(scanner.values)
        self.starts, self.ends = np.asarray(scanner.starts), np.asarray(scanner.ends)
        self.lines, self.numbered = np.asarray(scanner.lines), scanner.numbered
        self.letters = np.frombuffer(data + b"\n", np.uint8)

    def word(self, token: int) -> str:
        return self.words(np.array([token]))[0]

    def words(self, tokens: Indices) -> list[str]:
        lengths = self.ends[tokens] - self.starts[tokens] + 1
        owners, places = places_in_runs(lengths)
        letters = self.letters[self.starts[tokens][owners] + places]
        letters[np.cumsum(lengths) - 1] = ord("\n")
        joined = letters[:-1].tobytes()
        return plain_text(joined.replace(BLANK, b" ")).split("\n") if tokens.size else []

    def like(self, tokens: Indices, initials: bytes, longest: int) -> list[int]:
        """The places of those that begin with one of these letters, in either case."""
        starts = self.starts[tokens]
        begins = np.isin(self.letters[starts] | 32, list(initials))
        return np.flatnonzero(begins & (self.ends[tokens] - starts <= longest)).tolist()

    def is_unindented(self, tokens: Any) -> Any:
        return self.letters[self.starts[tokens] - 1] == ord("\n")

    def rest_of_line(self, token: int) -> str:
        start = self.starts[token]
        text = self.data[start : start + 60].partition(b"\n")[0].replace(BLANK, b" ")
        return " ".join(plain_text(text).split())

    def fail(self, token: int, fault: str) -> NoReturn:
        """`fault` may hold {word} and {rest}, the text from that token on."""
        text = fault.format(word=self.word(token)[:40], rest=self.rest_of_line(token))
        raise LineError(int(self.lines[token]), text)

    def refuse(self, tokens: Indices, fault: str) -> None:
        """If there are any."""
        if tokens.size:
            self.fail(int(tokens.min()), fault)

    def numbers(self, tokens: Indices) -> Array:
        self.refuse(tokens[np.isnan(values := self.values[tokens])], "{word!r} is not a number")
        return values

    def coefficients(self, tokens: Indices) -> Array:
        self.refuse(tokens[np.isinf(values := self.numbers(tokens))], "{word} is infinite")
        return values

    def found_among(self, known: Indices, tokens: Indices) -> Indices:
        """The place of each word among the known ones, which differ; or -1."""
        numbers = self.numbered(np.r_[known, tokens])[0][known.size :]
        return np.where(numbers < known.size, numbers, -1)

    def index(self, what: str, known: Indices, tokens: Indices) -> Indices:
        places = self.found_among(known, tokens)
        self.refuse(tokens[places < 0], f"there is no {what} {{word!r}}")
        return places

    def repeated(self, tokens: Indices) -> Indices:
        numbers, firsts = self.numbered(tokens)
        return tokens[firsts[numbers] != tokens]


BLANK = b"\x7f"  # stands for one inside a name


def places_in_runs(lengths: Indices) -> tuple[Indices, Indices]:
    """For runs of these lengths, end to end: the run of each item, and its place in that."""
    runs = np.repeat(np.arange(lengths.size), lengths)
    return runs, np.arange(runs.size) - (np.cumsum(lengths) - lengths)[runs]
