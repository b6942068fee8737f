"""A user's function in another language: what its file declares, and which files it may call."""

import inspect
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from socbench.engines.languages import LANGUAGES
from socbench.errors import InputError
from socbench.files import decoded

_NAME = r"[^\W\d]\w*"
_TEXT = r"'(?:[^']|'')*'" + r'|"(?:[^"\\]|""|\\.)*"'
_DEFAULT = re.compile(rf"({_NAME})\s*=\s*({_TEXT}|\[[^\]]*\]|[^\s,;]+)[\s,;]*")
_MATLAB_HEAD = re.compile(
    r"^[ \t]*function\b\s*(?:(\[[^\]]*\]|\w+)\s*=)?\s*\w+[ \t]*(\([^)]*\))?", re.MULTILINE
)
_WORDS = {"true": True, "false": False, "[]": None, "nothing": None}
_RESERVED = ("tol", "x0", "y0", "time_limit", "problem", "solver", "seed", "engine", "callback")


class Script:
    """Its subclasses are called like a solver or a generator that is written in Python."""

    def __init__(self, path: Path, code: bytes) -> None:
        self.path, self.language = path, LANGUAGES[path.suffix]
        text = "\n".join(decoded(code, str(path)).splitlines())
        self.inputs, self.outputs = self._head(text)
        self.__doc__ = inspect.cleandoc("\n".join(self._help(text)))
        self.declared = dict(self._defaults(text))  # name -> (default, annotation)
        if len(names := tuple(program.name for program in self.language.programs)) > 1:
            self.declared["engine"] = None, Literal[names] | None

    @property
    def is_solver(self) -> bool:
        """A generator takes only its options."""
        return len(self.inputs) > 1 or self.inputs[:1] in (["p"], ["problem"])

    def _head(self, text: str) -> tuple[list[str], list[str]]:
        """The names of the function's arguments and, in MATLAB, of its results."""
        if self.path.suffix == ".jl":
            names = rf"(?:{re.escape(self.path.stem)}|solve|generate)"
            if head := re.search(rf"(?m)^(?:function\s+)?{names}\(([^);]*)", text):
                return re.findall(rf"(?:^|,)\s*({_NAME})", head[1]), []
            raise InputError(f"{self.path} defines no function {self.path.stem}() or solve()")
        if not re.fullmatch(r"[A-Za-z]\w*", self.path.stem, re.ASCII):
            raise InputError(
                f"{self.path}: MATLAB calls a function by its file's name, which must be a letter "
                "followed by letters, digits and underscores"
            )
        code = re.sub(r"(?ms)^\s*%\{\s*$.*?^\s*%\}\s*$", "", text)
        head = _MATLAB_HEAD.search(re.sub(r"\.\.\..*\n", " ", re.sub("%.*", "", code)))
        if not head or not head[1]:
            raise InputError(
                f"{self.path} must be a function that returns its answer, as in "
                f"`function [x, info] = {self.path.stem}(p, opts)`"
            )
        return re.findall(r"\w+|~", head[2] or ""), re.findall(r"\w+", head[1])

    def _help(self, text: str) -> Iterator[str]:
        """The first block of comments."""
        block = re.search(rf"(?m)(^[ \t]*{self.language.comment}.*\n?)+", text)
        for line in block[0].splitlines() if block else ():
            if not re.match(r"\W*defaults\s*:", line, re.IGNORECASE):
                yield line.strip().lstrip(self.language.comment).removeprefix(" ")

    def _defaults(self, text: str) -> Iterator[tuple[str, tuple[Any, Any]]]:
        comment = self.language.comment
        for number, line in enumerate(text.split("\n"), 1):
            if not (start := re.match(rf"\s*{comment}+\s*defaults\s*:\s*", line, re.IGNORECASE)):
                continue
            at, place = start.end(), f"{self.path}, line {number}"
            while at < len(line) and line[at] != comment:
                if not (default := _DEFAULT.match(line, at)):
                    raise InputError(f"{place}: expected name=value, found {line[at:]!r}")
                if default[1] in _RESERVED:
                    raise InputError(
                        f"{place}: {default[1]} is a setting of every run, and cannot be a "
                        "parameter; a solver finds p.tol, p.x0 and p.time_limit"
                    )
                yield default[1], _typed(default[2], place, self.path.suffix == ".jl")
                at = default.end()


def _typed(text: str, place: str, has_escapes: bool) -> tuple[Any, Any]:
    """The value, and what may replace it. A whole number says nothing of its type in MATLAB."""
    if re.fullmatch(_TEXT, text):
        inner = text[1:-1].replace(2 * text[0], text[0])
        return re.sub(r'\\([\\"$])', r"\1", inner) if has_escapes else inner, str
    if text in _WORDS:
        return _WORDS[text], Any if _WORDS[text] is None else bool
    try:
        if text.startswith("["):
            rows = [
                list(map(_number, row.replace(",", " ").split())) for row in text[1:-1].split(";")
            ]
            return rows if len(rows) > 1 else rows[0], list
        number = _number(text)
    except ValueError:
        raise InputError(
            f"{place}: the default {text} must be a number, true, false, text in quotes, "
            "or numbers in brackets"
        ) from None
    return number, float if isinstance(number, float) else int | float


def _number(text: str) -> int | float:
    return int(text) if re.fullmatch(r"[-+]?[\d_]+", text) else float(text)


def sources(path: Path) -> list[Path]:
    """The file, and the code in its folder that it may call, directly or not.

    That is each file whose name is a word in the code, there or in a subfolder that is named so,
    such as lib or +tools. MATLAB also searches `private`, and with genpath every subfolder.
    """
    endings, found, count = LANGUAGES[path.suffix].code, [path], 0
    while len(found) > count:
        words, count = words_in(found), len(found)
        found += [file for file in _named(path.parent, words, endings) if file not in found]
    return found


def words_in(files: list[Path]) -> set[str]:
    return set().union(*(_words(file.read_bytes()) for file in files if file.suffix in LANGUAGES))


@lru_cache(256)
def _words(code: bytes) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", code.decode(errors="replace")))


def _named(folder: Path, words: set[str], endings: tuple[str, ...]) -> Iterator[Path]:
    for entry in sorted(folder.glob("[!.]*")):
        is_named = words.issuperset(re.findall(r"\w+", entry.stem)) or folder.name[:1] == "@"
        if entry.suffix in endings or entry.suffix[:4] == ".mex" in endings:
            yield from [entry] * (is_named and entry.is_file())
        elif (is_named or entry.name == "private" or "genpath" in words) and entry.is_dir():
            leads_back = folder.resolve().is_relative_to(entry.resolve())
            yield from () if leads_back else _named(entry, words, endings)
